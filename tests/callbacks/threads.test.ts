import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { callback, dlopen } from "../../mod.ts";
import { runtime, testOnce } from "../support/runtime.ts";
import { fixture, outputOf, run } from "./libraries.ts";
import { THREADS, UNARY, until } from "./tables.ts";

const path = fixture("threads");
const c = dlopen(path, THREADS).symbols;
const scenario = (name, options) => outputOf("scenarios", [path, name], options);

test("a native thread waits while its callback runs on the event loop, and gets the result", async () => {
  let turns = 0;
  using f = callback(UNARY, (x) => x + c.add(turns, 0));
  c.start_thread(f, 40, 0);
  for (let count = 0; count < 100_000; count++) assert.equal(c.is_thread_done(), 0);
  turns = 2;
  await until(c.is_thread_done);
  assert.equal(c.join_thread(), 42);
});

testOnce("4 native threads make 10,000 callbacks each under forced garbage collection", () => {
  assert.equal(outputOf("figures", [path, "threads"]), "40000 calls, 40000 distinct, 40000 right\n");
});

test("timers run while threads call back without a pause", async () => {
  using f = callback(UNARY, () => 1);
  const running = c.start_pestering.async(f, 4);
  await until(() => c.answer_count() > 200);
  await running;
  assert.equal(c.zero_count(), 0);
  await c.stop_pestering.async();
});

test("a callback's error rejects the async call whose thread ran it, and no other", async () => {
  using f = callback(UNARY, (x) => (x === 2 ? "wrong" : x));
  const settled = await Promise.allSettled([1, 2, 3].map((x) => c.apply.async(f.pointer, x)));
  assert.deepEqual(
    settled.map(({ value, reason }) => value ?? reason.name),
    [1, "TypeError", 3],
  );
});

test("the first error on a library's own thread rejects the async call that was given the callback", async () => {
  let calls = 0;
  function fail() {
    throw new Error(`error ${++calls}`);
  }
  await assert.rejects(c.run_threads.async(fail, 2, 3), { message: "error 1" });
  assert.equal(calls, 6);
  assert.equal(await c.run_threads.async((x) => 2 * x + 1, 2, 3), 6);
});

test("an async call that meets a closed callback rejects", async () => {
  const f = callback(UNARY, (x) => x);
  const waiting = c.apply.async(f.pointer, 1);
  f.close();
  await assert.rejects(waiting, /called a callback after its close/);
  await assert.rejects(c.apply.async(f.pointer, 1), /called a callback after its close/);
});

test("with no call to throw it, a callback's error is uncaught and the thread gets zero", () => {
  assert.equal(scenario("uncaught"), "uncaught: from a thread\nC got 0\n");
});

testOnce("a callback's error is uncaught if C was entered through the runtime's own FFI", () => {
  assert.match(scenario("other FFI"), /^C got 0\nuncaught: .* got the string "wrong"\n3\n$/);
});

test("threads that call a closed callback get zero at once, with one warning", () => {
  const { status, stdout, stderr } = run("scenarios", [path, "closed"]);
  assert.deepEqual([status, stdout], [0, "0 0\n"]);
  assert.equal(stderr, "eightbyte: another thread called a callback after its close(); C got zero.\n");
});

test("closing a library just after its thread has called back does not unmap the code under it", () => {
  assert.equal(scenario("close under thread"), "survived\n");
});

testOnce("threads that wait for a blocked JavaScript thread print one warning, and go on when it is free", () => {
  const { status, stdout, stderr } = run("scenarios", [path, "blocked"]);
  assert.deepEqual([status, stdout], [0, "answered\n"]);
  assert.match(stderr, /^eightbyte: [^\n]*JavaScript thread is blocked[^\n]*\.async\(\)\.\n$/);
});

testOnce("keepAlive holds the event loop open until close(), and idle pool threads and other callbacks do not", () => {
  assert.equal(scenario("keep alive"), "3\ncalled\n");
});

// Elsewhere the shim is loaded from a file.
if (runtime === "deno" && process.platform === "linux") {
  testOnce("callbacks, threads and async calls need only --allow-ffi", () => {
    assert.equal(scenario("each kind", { permissions: ["--allow-ffi"] }), "2 3 8\n");
  });
}
