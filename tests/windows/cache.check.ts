import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { root, runScript, runtime, testUnless } from "../support/runtime.ts";
import { AWKWARD_NAME, newFolder } from "./support.ts";

/** Loads the shim both as a library and, for its callback, as a Node-API module. */
const SCRIPT = "examples/win32.ts";
const PERMISSIONS = ["--allow-ffi", "--allow-read", "--allow-write"];

function runWith(home, permissions = PERMISSIONS) {
  return runScript(SCRIPT, { env: { LOCALAPPDATA: home }, permissions });
}

function assertRuns(home) {
  const { status, stdout, stderr } = runWith(home);
  assert.equal(status, 0, stderr);
  assert.match(stdout, /ja-JP is a known locale/);
}

function onlyFileIn(home) {
  const names = readdirSync(join(home, "eightbyte"));
  assert.equal(names.length, 1, names.join(", "));
  return join(home, "eightbyte", names[0]);
}

test("the shim is cached in a folder outside ASCII, and written again if it is damaged", () => {
  const home = newFolder(AWKWARD_NAME);
  assertRuns(home);
  const intact = readFileSync(onlyFileIn(home));
  writeFileSync(onlyFileIn(home), Buffer.from(intact).fill(0xcc, 1024));
  assertRuns(home);
  assert.ok(readFileSync(onlyFileIn(home)).equals(intact));
});

test("processes that start at once all run, and leave one file", async () => {
  const home = newFolder();
  const args = runtime === "deno" ? ["run", ...PERMISSIONS, SCRIPT] : [SCRIPT];
  const options = { cwd: root, env: { ...process.env, LOCALAPPDATA: home }, stdio: "ignore" };
  const start = async () => (await once(spawn(process.execPath, args, options), "exit"))[0];
  assert.deepEqual(await Promise.all([start(), start(), start(), start()]), [0, 0, 0, 0]);
  onlyFileIn(home);
});

testUnless(runtime !== "deno" && "only Deno has permissions", "a missing permission is named", () => {
  const home = newFolder();
  assert.match(runWith(home, ["--allow-ffi", "--allow-read"]).stderr, /cannot load its native shim.*--allow-write/s);
  assertRuns(home);
  const { status, stderr } = runWith(home, ["--allow-ffi", `--allow-read=${home}`, `--allow-write=${home}`]);
  assert.equal(status, 0, stderr);
});

test("EIGHTBYTE_CACHE takes the place of a folder that cannot be made", () => {
  const [LOCALAPPDATA, EIGHTBYTE_CACHE] = ["Q:\\absent", join(newFolder(), "new", AWKWARD_NAME)];
  const permissions = ["--allow-ffi", `--allow-read=${EIGHTBYTE_CACHE}`, `--allow-write=${EIGHTBYTE_CACHE}`];
  // Deno has a cache of its own there.
  const env = { LOCALAPPDATA, EIGHTBYTE_CACHE, DENO_DIR: newFolder() };
  const { status, stderr } = runScript(SCRIPT, { env, permissions });
  assert.equal(status, 0, stderr);
  assert.match(readdirSync(EIGHTBYTE_CACHE).join(), /^shim-\w+\.dll$/);
});
