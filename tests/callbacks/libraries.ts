import assert from "node:assert/strict";
import { buildLibrary } from "../support/compile.ts";
import { runScript } from "../support/runtime.ts";

export const fixture = (name, options) => buildLibrary(new URL(`fixtures/${name}.c`, import.meta.url), options);

/** Runs one of scripts/ in a process of its own. A hang shows as a signal. */
export function run(name, args, options) {
  const result = runScript(new URL(`scripts/${name}.ts`, import.meta.url), { args, timeout: 60_000, ...options });
  assert.equal(result.signal, null, result.stderr);
  return result;
}

/** What a script prints, which must end well and without a warning. */
export function outputOf(name, args, options) {
  const { status, stdout, stderr } = run(name, args, options);
  assert.deepEqual({ status, stderr }, { status: 0, stderr: "" });
  return stdout;
}
