import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { outputOf, runProgram } from "../support/programs.ts";
import { testUnless } from "../support/runtime.ts";

const notLinux = process.platform !== "linux" && "it names one of Linux's system calls";
const LIBC = `const c = dlopen("c", "size_t strlen(const char *); int raise(int); void *memchr(const void *, int, size_t); void qsort(void *, size_t, size_t, int (*)(void *, void *));").symbols;`;

function traceOf(lines) {
  const { stderr, signal } = runProgram(`${LIBC}\n${lines.join("\n")}`, { env: { EIGHTBYTE_TRACE: "1" } });
  const trace = stderr
    .match(/(?<=^eightbyte: ).*/gm)
    .map((line) => line.replace(/ at [^;]*program-\d+\.mjs:(\d+)[^;]*/g, " at $1"));
  return { trace, signal };
}

testUnless(notLinux, "the last line names the call that crashed, and its line", () => {
  const { trace, signal } = traceOf([
    'c.strlen("x".repeat(1000));',
    "c.memchr(new Uint8Array(1000), 1, 0);",
    "try { c.raise({ get never() { throw 1; }, list: [1n] }); } catch {}",
    'await c.strlen.async("ab");',
    'syscall.raw("close", -1);',
    "c.raise(9);",
  ]);
  assert.equal(signal, "SIGKILL");
  assert.deepEqual(trace, [
    `strlen("${"x".repeat(60)}"… (1000 characters)) at 3`,
    "strlen returned 1000n",
    "memchr(Uint8Array(1000) [0, 0, 0, 0, 0, 0, 0, 0, … 992 more], 1, 0) at 4",
    "memchr returned null",
    "raise({ never: <getter>, list: [1n] }) at 5",
    'raise threw "raise(): argument 1 must be an integer from -2147483648 to 4"… (84 characters)',
    'strlen.async("ab") at 6',
    "strlen.async returned 2n",
    'syscall.raw("close", -1) at 7',
    "syscall.raw returned -9n",
    "raise(9) at 8",
  ]);
});

test("after a callback's own call, it names the call around it again", () => {
  const { trace } = traceOf([
    "c.qsort(new Uint8Array(2), 2, 1,",
    'function compare() { return Number(c.strlen("")); });',
  ]);
  const outer = "qsort(Uint8Array(2) [0, 0], 2, 1, <function compare>) at 3";
  assert.deepEqual(trace, [
    outer,
    '  strlen("") at 4',
    `  strlen returned 0n; back in ${outer}`,
    "qsort returned undefined",
  ]);
});

test("off, it prints nothing and wraps nothing, and a misspelt value is refused", () => {
  assert.equal(
    outputOf(`${LIBC} console.log(String(c.strlen).slice(0, 18));`, { env: { EIGHTBYTE_TRACE: "0" } }),
    "function generated",
  );
  assert.match(
    runProgram(`${LIBC} c.strlen("")`, { env: { EIGHTBYTE_TRACE: "yes" } }).stderr,
    /EIGHTBYTE_TRACE must be "1", "0" or unset/,
  );
});
