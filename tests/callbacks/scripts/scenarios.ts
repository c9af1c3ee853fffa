// scenarios.ts LIBRARY NAME: cases that print to stderr, are uncaught, or decide when the process ends.
import process from "node:process";
import { array, callback, dlopen, ref } from "../../../mod.ts";
import { backend } from "../../../src/backends/select.ts";
import { collectAndOverwrite } from "../../support/garbage.ts";
import { sleep, THREADS, UNARY, until } from "../tables.ts";

const library = dlopen(process.argv[2], THREADS);
const c = library.symbols;

const block = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

const SCENARIOS = {
  async uncaught() {
    process.on("uncaughtException", (error) => console.log(`uncaught: ${error.message}`));
    using f = callback(UNARY, () => {
      throw new Error("from a thread");
    });
    c.start_thread(f, 1, 0);
    await until(c.is_thread_done);
    console.log(`C got ${c.join_thread()}`);
  },

  closed() {
    const f = callback(UNARY, (x) => 2 * x + 1);
    c.start_thread(f, 1, 0);
    block(50);
    f.close();
    console.log(c.join_thread(), c.run_threads(f.pointer, 2, 10));
  },

  async "close under thread"() {
    const { promise, resolve } = Promise.withResolvers();
    using f = callback(UNARY, () => resolve() ?? 0, { keepAlive: true });
    c.start_thread(f, 1, 20);
    await promise;
    library.close();
    await sleep(100);
    console.log("survived");
  },

  async blocked() {
    using f = callback(UNARY, () => 1);
    c.start_pestering(f, 3);
    block(4000);
    await until(() => c.answer_count() > 10);
    await c.stop_pestering.async();
    console.log("answered");
  },

  async "keep alive"() {
    const idle = callback(UNARY, (x) => x);
    console.log(await c.apply.async(idle, 3));
    const f = callback(
      UNARY,
      () => {
        console.log("called");
        f.close();
        return 0;
      },
      { keepAlive: true },
    );
    c.start_thread(f, 0, 200);
  },

  async temporaries() {
    const start = (bytes) =>
      c.use_after_gate.async("a".repeat(5000), bytes, 64, ref("int", 40), { x: 0, y: 100 }, (x) => 2 * x);
    const ones = (size) => new Uint8Array(size).fill(1);
    const calls = [start(ones(64)), start(ones(4096).buffer), start(ref(array("u8", 64), ones(64)))];
    await sleep(0);
    collectAndOverwrite();
    c.length("b".repeat(10_000));
    c.set_gate(1);
    console.log(...(await Promise.all(calls)).map(String));
  },

  async "other FFI"() {
    process.on("uncaughtException", (error) => console.log(`uncaught: ${error.message}`));
    using f = callback(UNARY, () => "wrong");
    const { call } = backend.link(
      { path: process.argv[2], name: "apply" },
      { parameters: ["word", "i32"], result: "i32" },
    );
    console.log(`C got ${call(backend.wordFromBigInt(f.pointer), 1)}`);
    await sleep(1);
    console.log(c.add(1, 2));
  },

  async "each kind"() {
    const f = (x) => 2 * x + 1;
    console.log(
      c.apply((x) => x + 1, 1),
      await c.apply.async(f, 1),
      await c.run_threads.async(f, 2, 4),
    );
  },
};

await SCENARIOS[process.argv[3]]();
