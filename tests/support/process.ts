/* Runs one job as a C program and as a script, so that the first can be the oracle for the second. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { writeProgram } from "./programs.ts";
import { executable, runtime } from "./runtime.ts";

const FLAGS = { bun: [], deno: ["run", "--allow-all"], node: ["--disable-warning=ExperimentalWarning"] }[runtime];

/** The words that run `code` on this runtime. */
export const commandFor = (code, head) => [executable, ...FLAGS, writeProgram(code, head)];

/** All that a command printed. It must end well. */
export function run([command, ...args], env = {}) {
  const options = { encoding: "utf8", env: { ...process.env, NO_COLOR: "1", ...env }, timeout: 60_000 };
  const { status, signal, stdout, stderr } = spawnSync(command, args, { ...options, killSignal: "SIGKILL" });
  assert.deepEqual([status, signal], [0, null], stdout + stderr);
  return (stdout + stderr).trimEnd();
}

export function inFolder(use) {
  const folder = mkdtempSync(join(tmpdir(), "eightbyte-"));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** What a C program prints. `around` may put its path into a longer command. */
export function outputOfC(source, flags = [], around = (program) => [program]) {
  return inFolder((folder) => {
    const program = join(folder, "oracle");
    const args = ["-w", "-xc", "-", "-xnone", "-o", program, ...flags];
    const { status, stderr } = spawnSync("gcc", args, { input: source, encoding: "utf8" });
    assert.equal(status, 0, stderr);
    return run(around(program));
  });
}

/** The path of a file among the system's libraries. */
export function systemFile(name) {
  const path = run(["gcc", `-print-file-name=${name}`]);
  assert.ok(existsSync(path), `${name} is not installed`);
  return path;
}
