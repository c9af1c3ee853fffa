/* Writes short programs that use eightbyte, and runs each in a process of its own. */
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { root, runScript, runtime } from "./runtime.ts";

export const notLinux = process.platform !== "linux" && "it is about Linux's loader";

const folder = join(root, ".build", "loading", `${runtime}-${process.pid}`);
let count = 0;

const NAMES = "alloc, arg, bind, callback, dlopen, errno, read, ref, struct, syscall";
const IMPORT = `import { ${NAMES} } from ${JSON.stringify(pathToFileURL(join(root, "mod.ts")))};`;

/** Writes `code` as a program with eightbyte's exports in scope, and gives its path. Its first line is the file's second. */
export function writeProgram(code, head = IMPORT) {
  mkdirSync(folder, { recursive: true });
  const path = join(folder, `program-${count++}.mjs`);
  writeFileSync(path, `${head}\n${code}`);
  return path;
}

/** Runs such a program in a new process. */
export function runProgram(code, options) {
  return runScript(writeProgram(code), options);
}

/** All that the program printed, if it ended well. */
export function outputOf(code, options) {
  const { status, signal, stdout, stderr } = runProgram(code, options);
  assert.deepEqual([status, signal], [0, null], stdout + stderr);
  return (stdout + stderr).trimEnd();
}

export const quoted = JSON.stringify;
