// The options of `eightbyte bindgen`, and what it says when something is wrong.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync } from "node:fs";
import { test } from "node:test";
import { RUNTIMES } from "../../scripts/lib/tools.mjs";
import { buildLibrary } from "../support/compile.ts";
import { CLI, createWorkspace } from "./workspace.ts";

const workspace = createWorkspace("options");
workspace.write("other/other.h", "struct Other { int x; };\nstruct Unused { int y; };\nint other(void);\n");
workspace.write("own/part.h", "#define PART 1\nint part(void);\n");
const MAIN = `#include <other.h>
#include "part.h"
/** Größe. */
#define LIMIT 8
enum Mode { QUICK, SLOW };
/** The first.
 * More. */
int main_first(struct Other *);
int main_second(void);
`;
workspace.write("own/main.h", MAIN);

function declared(...options) {
  const { stdout } = workspace.bindgen(["own/main.h", "-l", "c", ...options, "--", "-Iother"]);
  return [...stdout.matchAll(/^export const (?!library|symbols)(\w+)|^ {2}(\w+): \{/gm)]
    .map(([, a, b]) => a ?? b)
    .sort();
}

test("a header is bound with its own parts, and with the types that it needs from others", () => {
  assert.deepEqual(declared(), [
    "LIMIT",
    "Mode",
    "Other",
    "PART",
    "QUICK",
    "SLOW",
    "main_first",
    "main_second",
    "part",
  ]);
});

test("filters choose by name and by file", () => {
  assert.deepEqual(declared("--only", "main_*", "--only", "SL?W", "--exclude", "*second"), [
    "Other",
    "SLOW",
    "main_first",
  ]);
  assert.deepEqual(declared("--file", "other/*.h"), ["Other", "Unused", "other"]);
});

test("the output is the same under Bun, Deno and Node, and from any folder", () => {
  const outputs = Object.values(RUNTIMES).map(({ path, run }, index) => {
    const header = new URL("fixtures/tricky.h", import.meta.url).pathname;
    const cwd = [workspace.folder, workspace.path("own"), "/"][index];
    return spawnSync(path, [...run, CLI, "bindgen", header, "-l", "c"], { cwd, encoding: "utf8" }).stdout;
  });
  assert.match(outputs[0], /^import .* from "eightbyte";$|^\} from "eightbyte";$/m);
  assert.deepEqual(outputs, [outputs[0], outputs[0], outputs[0]]);
});

test("a byte-order mark and CRLF change nothing", () => {
  const args = ["-l", "c", "--", "-Iother", "-Iown"];
  workspace.write("windows/main.h", `\ufeff${MAIN.replaceAll("\n", "\r\n")}`);
  assert.equal(
    workspace.bindgen(["windows/main.h", ...args]).stdout,
    workspace.bindgen(["own/main.h", ...args]).stdout,
  );
});

test("--preload loads what a library needs, and relative paths lead from the module", async () => {
  workspace.write("a #1/user.h", "int doubled(void);\nint later(void);\n");
  copyFileSync(buildLibrary("int provided = 21;"), workspace.path("a #1/provider.so"));
  const user = buildLibrary("extern int provided; int doubled(void) { return 2 * provided; } void later(void) {}");
  copyFileSync(user, workspace.path("a #1/user.so"));
  const args = ["a #1/user.h", "-l", "./nowhere.so", "-l", "a #1/user.so", "-o", "out/user.ts"];
  assert.match(workspace.bindgen(args).stderr, /every symbol is marked optional.*undefined symbol: provided/s);

  const { stderr } = workspace.bindgen([...args, "--preload", "a #1/provider.so", "--optional", "lat*"]);
  assert.doesNotMatch(stderr, /warning/);
  assert.deepEqual(workspace.read("out/user.ts").match(/(?<=^ {2})\w+(?=: .*optional: true)/gm), ["later"]);
  assert.equal((await workspace.load("out/user.ts")).symbols.doubled(), 42);
});

test("--declare takes a variadic function with a variadic callback", () => {
  workspace.write("hook.h", "int hook(void *log, ...);\n");
  const prototype = "int hook(void (*log)(const char *, ...), ...)";
  const { stdout } = workspace.bindgen(["hook.h", "-l", "c", "--declare", prototype]);
  assert.match(stdout, /hook: \{\s+parameters: \[fn\(.*variadic: true.*\],\s+result: "int",\s+variadic: true/);
});

test("a layout that eightbyte cannot reproduce is left opaque, with a warning", () => {
  workspace.write("far.h", "struct Far { char a; _Alignas(8192) char b; };\nint abs(struct Far);\n");
  const { stdout, stderr } = workspace.bindgen(["far.h", "-l", "c"]);
  assert.match(stderr, /warning: Far is left opaque/);
  assert.match(stdout, /Far = opaque\("Far"\)/);
  assert.doesNotMatch(stdout, /abs: /);
});

test("bad input ends with status 1, a reason, no stack trace and no file", () => {
  workspace.write("broken.h", "int fine(void);\nmystery_t broken(void);\n");
  for (const [args, message] of [
    [["nowhere.h"], /'nowhere\.h' file not found/],
    [["broken.h"], /broken\.h:2:1: unknown type name 'mystery_t'/],
    [["own/part.h", "--only", "prat"], /--only "prat" matches nothing/],
    [["own/part.h", "--guarded", "prat"], /--guarded "prat" matches nothing/],
    [["own/part.h", "--", "--no-such-flag"], /--no-such-flag/],
    [["own/part.h", "--", "-m32"], /cannot write bindings for i386/],
    [["own/part.h", "-o", "own"], /cannot write own/],
  ]) {
    const { status, stderr } = workspace.attempt(["-l", "c", "-o", "failed.ts", ...args]);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /^\s+at /m);
    assert.deepEqual([status, existsSync(workspace.path("failed.ts"))], [1, false]);
  }
});

test("a module that Node would take for CommonJS gets a warning", () => {
  workspace.write("older/package.json", '{ "type": "commonjs" }');
  workspace.write("older/one.h", "int abs(int);");
  const warns = (output) =>
    /"type": "commonjs"/.test(workspace.bindgen(["older/one.h", "-l", "c", "-o", output]).stderr);
  assert.deepEqual(["older/lib/one.js", "older/one.mjs", "one.js"].map(warns), [true, false, false]);
});
