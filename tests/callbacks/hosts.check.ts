// Callbacks under C that owns the loop, the stack or the thread.
import assert from "node:assert/strict";
import { test } from "node:test";
import { callback, dlopen, fn, ref } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { quoted, runProgram } from "../support/programs.ts";
import { runtime } from "../support/runtime.ts";

const path = buildLibrary(`
  #include <pthread.h>
  #include <stdlib.h>
  #include <ucontext.h>
  #include <unistd.h>
  static int (*kept)(int), answer;
  static void fibre(void) { answer = kept(20); }
  int on_fibre(int (*f)(int)) {
    ucontext_t back, context;
    getcontext(&context);
    context.uc_stack = (stack_t){malloc(1 << 16), 0, 1 << 16};
    context.uc_link = &back;
    makecontext(&context, fibre, 0);
    kept = f;
    swapcontext(&back, &context);
    free(context.uc_stack.ss_sp);
    return answer;
  }
  int deep(int (*f)(int), int size) { volatile char room[size]; room[0] = 20; return f(room[0]) + room[0] - 20; }
  int leave(int leaves) { usleep(1000); if (leaves) pthread_exit(0); return 7; }`);

const unary = fn({ parameters: ["int"], result: "int" });
const TABLE = {
  on_fibre: { parameters: [unary], result: "int" },
  deep: { parameters: [unary, "int"], result: "int" },
  leave: { parameters: ["int"], result: "int" },
};
const plain = dlopen(path, TABLE).symbols;
const guarded = dlopen(path, TABLE, { guarded: true }).symbols;
const next = (x) => x + 1;
const FIBRE = /a stack of its own, such as a fibre's.*\.async\(\)/;

test("a callback from makecontext's stack is refused, and works with .async", async () => {
  for (const c of [plain, guarded]) {
    assert.throws(() => c.on_fibre(next), FIBRE);
    assert.equal(await c.on_fibre.async(next), 21);
    assert.equal(c.deep(next, 1), 21);
  }
});

test("so is one from OpenSSL's ASYNC_start_job", async () => {
  const job = { parameters: ["pointer"], result: "int" };
  const { ASYNC_start_job: start } = dlopen("libcrypto.so.3", {
    ASYNC_start_job: { parameters: ["pointer", "pointer", "pointer", fn(job), "pointer", "size_t"], result: "int" },
  }).symbols;
  using body = callback(job, () => 42);
  const result = ref("int");
  assert.throws(() => start(ref("pointer"), null, result, body, null, 0), FIBRE);
  const FINISHED = 3;
  assert.equal(await start.async(ref("pointer"), null, result, body, null, 0), FINISHED);
  assert.equal(result.value, 42);
});

test("the error for a callback from deep in C's stack names two remedies that work", async () => {
  const size = runtime === "bun" ? 6 << 20 : 1_100_000;
  assert.throws(() => plain.deep(next, size), { name: "RangeError", message: /\.async\(\).*guarded: true/ });
  assert.equal(await plain.deep.async(next, size), 21);
  assert.equal(guarded.deep(next, size), 21);
});

test("pthread_exit rejects an async call, and the calls behind it still run", async () => {
  for (const options of [{}, { guarded: true }, { serial: true }]) {
    using library = dlopen(path, TABLE, options);
    // More than the pool has threads.
    const leaves = Array.from({ length: 100 }, (_, index) => index % 2);
    const outcomes = await Promise.all(leaves.map((flag) => library.symbols.leave.async(flag).catch(String)));
    const ended = "Error: leave() never returned: C ended its thread, as pthread_exit() does";
    assert.deepEqual(
      outcomes,
      leaves.map((flag) => (flag ? ended : 7)),
    );
  }
});

/** A loop whose timer keeps firing. In the end the process leaves from inside it. */
function underLoop(handler, run) {
  return runProgram(`
    const uv = dlopen("libuv.so.1", \`int uv_loop_init(void *); int uv_timer_init(void *, void *); int uv_run(void *, int);
      int uv_timer_start(void *, void (*)(void *), uint64_t, uint64_t);\`).symbols;
    const { _exit } = dlopen("c", "void _exit(int);").symbols;
    const [loop, timer, last] = globalThis.kept = [0, 1, 2].map(() => new Uint8Array(2048));
    const tick = { parameters: ["pointer"], result: "void" };
    function failing() { throw new Error("no tick"); }
    uv.uv_loop_init(loop);
    uv.uv_timer_init(loop, timer);
    uv.uv_timer_init(loop, last);
    uv.uv_timer_start(timer, ${handler}, 1, 50);
    uv.uv_timer_start(last, callback(tick, () => _exit(3)), 2500, 0);
    await ${run}(loop, 0);`);
}

const HEADING = /^eightbyte: a callback failed, and C got zero\..*\n/gm;

for (const [what, handler, run, expected] of [
  ["an error", "callback(tick, failing)", "uv.uv_run", /Error: no tick\n\s+at failing \(.*program-\d+\.mjs:8:/],
  ["an error", "callback(tick, failing)", "uv.uv_run.async", /Error: no tick\n\s+at failing /],
  ["a plain function that C kept", "() => {}", "uv.uv_run", /use callback\(\) for one that C keeps[\s\S]*\.mjs:14:/],
]) {
  test(`${what} under ${run} is printed once, while the loop runs`, () => {
    const { status, stderr } = underLoop(handler, run);
    assert.equal(status, 3, stderr);
    assert.equal(stderr.match(HEADING)?.length, 1, stderr);
    assert.match(stderr, expected);
  });
}

test("an error that has been thrown is not printed", () => {
  const { status, stderr } = runProgram(`
    const { deep } = dlopen(${quoted(path)}, "int deep(int (*)(int), int);").symbols;
    const fail = () => { throw new Error("caught"); };
    await deep.async(fail, 1).catch(() => {});
    try { deep(() => deep(fail, 1), 1); } catch {}
    dlopen("c", "int usleep(unsigned);").symbols.usleep(1_300_000);`);
  assert.deepEqual([status, stderr], [0, ""]);
});
