import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { root, runScript, runtime } from "../support/runtime.ts";

export const CLI = join(root, "src/cli/main.ts");
/** The source, since the package's name leads to a build that may be stale. */
export const EIGHTBYTE = join(root, "mod.ts");

/** An empty folder, in which to use bindgen as a user would. */
export function createWorkspace(name) {
  const folder = join(root, ".build", "bindgen", runtime, name);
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
  function typeCheck() {
    // A package of bindings has TypeScript write its declarations, which fails for a type that is too long.
    const compilerOptions = { declaration: true };
    write("tsconfig.json", JSON.stringify({ extends: join(root, "tsconfig.json"), compilerOptions, include: ["."] }));
    const tsc = join(root, "node_modules/typescript/bin/tsc");
    const { status, stdout, stderr } = spawnSync("node", [tsc, "-p", folder], { encoding: "utf8" });
    assert.equal(status, 0, stdout + stderr);
  }
  return {
    folder,
    path,
    attempt,
    bindgen,
    write,
    typeCheck,
    read: (file) => readFileSync(path(file), "utf8"),
    load: (file) => import(pathToFileURL(path(file)).href),
  };
}
