import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { root, runName, runScript } from "../support/runtime.ts";

export const CLI = join(root, "src/cli/main.ts");
/** The source, since the package's name leads to a build that may be stale. */
export const EIGHTBYTE = join(root, "mod.ts");

const NO_PROXY = { no_proxy: "*", NO_PROXY: "*", http_proxy: "", all_proxy: "", ALL_PROXY: "" };

/** An empty folder, in which to use bindgen as a user would. */
export function createWorkspace(name) {
  const folder = join(root, ".build", "bindgen", runName, name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const path = (file) => join(folder, file);

  function attempt(args, env = {}) {
    return runScript(CLI, { args: ["bindgen", "--import", EIGHTBYTE, ...args], cwd: folder, env });
  }
  function bindgen(args) {
    const outcome = attempt(args);
    assert.equal(outcome.status, 0, outcome.stderr);
    return outcome;
  }
  function write(file, text) {
    mkdirSync(dirname(path(file)), { recursive: true });
    writeFileSync(path(file), text);
  }
  /** Copies a program in, and runs the command at its top. */
  function addProgram(program) {
    const source = readFileSync(join(root, program), "utf8");
    write(basename(program), source.replace('"eightbyte"', JSON.stringify(EIGHTBYTE)));
    const command = /^\/\/ First: eightbyte bindgen (.*)/m.exec(source)?.[1];
    if (command) bindgen(command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", "")));
  }
  /** The program's output, which must be the same on both routes. */
  function outputOf(program) {
    const [first, second] = ["auto", "shim"].map((route) => {
      const env = { ...NO_PROXY, EIGHTBYTE_ROUTE: route };
      const { status, stdout, stderr } = runScript(path(program), { env, timeout: 30_000 });
      assert.equal(status, 0, stderr);
      return stdout;
    });
    assert.equal(second, first);
    return first;
  }
  /** A package of bindings has TypeScript write its declarations, which fails for a type that is too long. */
  function typeCheck(compilerOptions = { declaration: true }) {
    write("tsconfig.json", JSON.stringify({ extends: join(root, "tsconfig.json"), compilerOptions, include: ["."] }));
    const tsc = join(root, "node_modules/typescript/bin/tsc");
    const { status, stdout, stderr } = spawnSync("node", [tsc, "-p", folder], {
      encoding: "utf8",
      env: { ...process.env, NODE_OPTIONS: "" },
    });
    assert.equal(status, 0, stdout + stderr);
  }
  return {
    folder,
    path,
    attempt,
    addProgram,
    outputOf,
    bindgen,
    write,
    typeCheck,
    read: (file) => readFileSync(path(file), "utf8"),
    load: (file) => import(pathToFileURL(path(file)).href),
  };
}

/** What a module's last comment says of a name. */
export function reasonFor(text, name) {
  const groups = text.slice(text.indexOf("Skipped, by reason")).split(" *\n");
  return (
    groups.find((group) => group.split("\n").slice(1).join(" ").split(/\s+/).includes(name)) ?? `${name} is not listed`
  );
}
