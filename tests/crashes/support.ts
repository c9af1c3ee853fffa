// Runs a program that is meant to crash, and takes its report apart.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { buildLibrary } from "../support/compile.ts";
import { commandFor as commandWith, run } from "../support/process.ts";
import { quoted, writeProgram as writeWith } from "../support/programs.ts";
import { root, runtime, testUnless } from "../support/runtime.ts";

const noReport = process.platform !== "linux" && "only Linux has the report";
export const crashTest = (name, body, lack) => testUnless(noReport || lack, name, body);

let bundle = "";

/** A hundred programs start much sooner from a bundle, which lies where the package has its own. */
function head() {
  if (!bundle) {
    bundle = join(root, ".build", "crashes", `${runtime}-${process.pid}`, "dist", "mod.js");
    const esbuild = join(root, "node_modules", "@esbuild", readdirSync(join(root, "node_modules", "@esbuild"))[0]);
    const options = ["--bundle", "--format=esm", "--target=es2022", "--log-level=error", `--outfile=${bundle}`];
    run([join(esbuild, "bin", "esbuild"), join(root, "mod.ts"), ...options]);
  }
  return `import { arg, bind, dlopen, read } from ${quoted(pathToFileURL(bundle))};`;
}

export const writeProgram = (code) => writeWith(code, head());
export const commandFor = (code) => commandWith(code, head());

export const bugs = () =>
  buildLibrary(new URL("bugs.c", import.meta.url), { flags: ["-O2", "-w", "-fno-stack-protector"] });

const UNARY = "bad_address tail_call bad_call aborts asserts divides traps overflows smashes holds_malloc frees_twice";
export const DECLARATIONS =
  `${UNARY.replace(/\w+/g, "int $&(int);")} int on_thread(int (*)(int)); int on_fibre(int (*)(int)); ` +
  "int apply(int (*)(int), int); typedef struct { double x, y; } Point; int by_value(Point); int variadic(int, ...);";

/** One line of a program, which makes `c`. */
export const openBugs = (options = {}) =>
  `const c = dlopen(${quoted(bugs())}, ${quoted(DECLARATIONS)}, ${quoted(options)}).symbols;`;

/** Runs a command with no core dump. A hang ends in SIGKILL, which no test expects. */
export function ending(command, env = {}, limit = "ulimit -c 0", cwd) {
  const { status, signal, stdout, stderr } = spawnSync("sh", ["-c", `${limit}; exec "$@"`, "sh", ...command], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, NO_COLOR: "1", ...env },
    timeout: 100_000,
    killSignal: "SIGKILL",
  });
  return { status, signal, stdout, stderr };
}

/** The first line of `code` is the program's second. */
export const runToEnd = (code, env) => ending(commandFor(code), env);

/** The one report of a program that must end by `signal`. */
export function reportIn({ signal: actual, stdout, stderr }, signal) {
  assert.equal(actual, signal, stdout + stderr);
  const headings = [...stderr.matchAll(/^eightbyte: (.* crashed: .*)$/gm)];
  assert.equal(headings.length, 1, stderr);
  assert.doesNotMatch(stderr, /bug in Bun|panic|Fatal/);
  const [text, kept = ""] = stderr.slice(headings[0].index).split(/^(?=That address)/m);
  return {
    heading: headings[0][1],
    functions: [...text.matchAll(/^ {4}in ([^ .]+)\S* \(.+\+0x[\da-f]+\)$/gm)].map(([, name]) => name),
    /** Such as "main:3", for the first frame of JavaScript. */
    line: /^ {4}at (\w+) \(.*program-\d+\.mjs(:\d+):\d+\)$/
      .exec(/^ {4}at .*/m.exec(text)?.[0])
      ?.slice(1)
      .join(""),
    text,
    kept,
    stdout,
  };
}

export const reportOf = (code, signal, env) => reportIn(runToEnd(code, env), signal);
