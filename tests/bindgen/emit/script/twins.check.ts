// The first program of eight libraries from Debian, in C and line for line in TypeScript. Both must print the same.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { root, runScript } from "../../../support/runtime.ts";
import { createWorkspace } from "../../workspace.ts";
import { testTypes } from "./support.ts";

const TWINS = "tests/bindgen/emit/script/twins";
const PACKAGES = {
  lmdb: "lmdb",
  zstd: "libzstd",
  cairo: "cairo",
  uv: "libuv",
  ncurses: "ncurses",
  gmp: "gmp",
  zmq: "libzmq",
  evp: "libcrypto",
};
const TERMINAL = { TERM: "xterm", LINES: "12", COLUMNS: "40" };

const workspace = createWorkspace("twins");
for (const name of Object.keys(PACKAGES)) workspace.addProgram(`${TWINS}/${name}.ts`);
const emptyFolder = () => mkdtempSync(workspace.path("run-"));

function outputInC(name) {
  const flags = execFileSync("pkg-config", ["--cflags", "--libs", PACKAGES[name]], { encoding: "utf8" }).match(/\S+/g);
  execFileSync("gcc", [join(root, TWINS, `${name}.c`), "-o", workspace.path(name), ...flags]);
  const env = { ...process.env, ...TERMINAL };
  return execFileSync(workspace.path(name), { cwd: emptyFolder(), env, encoding: "utf8", timeout: 30_000 });
}

for (const name of Object.keys(PACKAGES)) {
  test(`${name}: TypeScript prints what C does`, () => {
    const expected = outputInC(name);
    assert.ok(expected.length > 40, expected);
    for (const route of ["auto", "shim"]) {
      const options = { cwd: emptyFolder(), env: { ...TERMINAL, EIGHTBYTE_ROUTE: route }, timeout: 30_000 };
      const { status, stdout, stderr } = runScript(workspace.path(`${name}.ts`), options);
      assert.equal(status, 0, stderr);
      assert.equal(stdout, expected);
    }
  });
}

testTypes("they pass strict type checking, with no assertion and no conversion", () => {
  workspace.typeCheck({ declaration: true, skipLibCheck: false });
  for (const name of Object.keys(PACKAGES)) {
    const code = workspace.read(`${name}.ts`).replace(/^(import|\/\/) .*|"[^"\n]*"/gm, "");
    assert.doesNotMatch(code, /[\w)\]]!(?! ?=)|\bas\b|\bany\b|Number\(|BigInt\(|@ts-/, name);
  }
});
