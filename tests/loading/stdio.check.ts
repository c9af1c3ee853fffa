/* What C writes arrives, as it does from a C program. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { buildLibrary } from "../support/compile.ts";
import { commandFor, inFolder, outputOfC, run } from "../support/process.ts";
import { quoted } from "../support/programs.ts";
import { runtime } from "../support/runtime.ts";

const path = buildLibrary(`#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
void chatter(int to) { for (int i = 0; i < 20000; i++) fprintf(to == 1 ? stdout : stderr, "line %d of many, and of some length\\n", i); }
static void last(void) { puts("handler"); }
void at_end(void) { atexit(last); }
void wait_for_input(void) { int ends[2]; pipe(ends); fgetc(fdopen(ends[0], "r")); }`);

const OPEN = `const library = dlopen(${quoted(path)}, "void chatter(int), at_end(void), wait_for_input(void);"), c = library.symbols;
  const libc = dlopen("c", "void *fopen(const char *, const char *), exit(int); int fputs(const char *, void *);").symbols;`;

/** The reader sleeps from the first byte on, so that the pipe is full by the time it reads again. */
const slowly = (to, command) => {
  const redirect = to === 1 ? "2>/dev/null" : "2>&1 >/dev/null";
  return ["sh", "-c", `"$@" ${redirect} | { head -c 1 >/dev/null; sleep 0.3; cksum; }`, "sh", ...command];
};

test("every line reaches a slow pipe, whenever the runtime opens its own stream", () => {
  const source = `int main(void) { write(1, "x", 1); chatter(1); }`;
  const expected = outputOfC(source, [path], (program) => slowly(1, [program]));
  for (const [to, stream] of [
    [1, "stdout"],
    [2, "stderr"],
  ]) {
    const write = `await new Promise((resolve) => process.${stream}.write("x", resolve));`;
    for (const code of [
      `${write} ${OPEN} c.chatter(${to});`,
      `${OPEN} const { chatter } = c; ${write} chatter(${to});`,
    ])
      assert.equal(run(slowly(to, commandFor(code))), expected, code);
  }
});

test("a stream that was never closed is flushed, however the script ends", () => {
  const endings = {
    "libc.fputs('text', file);": 0,
    "libc.fputs('text', file); process.exit(3);": 3,
    "libc.fputs('text', file); throw new Error('the end');": 1,
    "process.on('exit', () => libc.fputs('text', file));": 0,
  };
  for (const [ending, status] of Object.entries(endings)) {
    inFolder((folder) => {
      const file = join(folder, "file");
      const command = commandFor(`${OPEN} const file = libc.fopen(${quoted(file)}, "w"); ${ending}`);
      assert.equal(run(["sh", "-c", '"$@" 2>/dev/null; echo $?', "sh", ...command]), `${status}`);
      assert.equal(readFileSync(file, "utf8"), "text", ending);
    });
  }
});

test("the process ends while a thread holds a stream that it is reading", () => {
  const source = `#include <pthread.h>
    void *wait_for_input(void *);
    int main(void) { pthread_t thread; pthread_create(&thread, 0, wait_for_input, 0); usleep(50000); puts("ended"); }`;
  const code = `${OPEN} c.wait_for_input.async(); setTimeout(() => { console.log("ended"); process.exit(); }, 200);`;
  assert.equal(run(commandFor(code)), outputOfC(source, [path]));
});

test("closing a library runs its exit handlers on every runtime", () => {
  const expected = outputOfC("int main(void) { at_end(); }", [path]);
  assert.equal(run(commandFor(`${OPEN} c.at_end(); library.close();`)), expected);
});

test("so does C's exit in a listener, which keeps the status. Without it, only Bun skips them", () => {
  const ending = (code) => run(["sh", "-c", '"$@"; echo $?', "sh", ...commandFor(`${OPEN} c.at_end(); ${code}`)]);
  assert.equal(ending("process.exitCode = 3;"), runtime === "bun" ? "3" : "handler\n3");
  const remedy = 'if (process.versions.bun) process.on("exit", (code) => libc.exit(code));';
  assert.equal(ending(`process.exitCode = 3; ${remedy}`), "handler\n3");
});
