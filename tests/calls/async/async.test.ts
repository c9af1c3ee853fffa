import assert from "node:assert/strict";
import { test } from "node:test";
import { addressOf, arg, bind, callback, dlopen, errno, read, ref } from "../../../mod.ts";
import { fixture, outputOf } from "../../callbacks/libraries.ts";
import { sleep, THREADS, UNARY, until } from "../../callbacks/tables.ts";
import { hidesThreads, noResizable, testOnce, testUnless } from "../../support/runtime.ts";

const path = fixture("threads");
const c = dlopen(path, THREADS).symbols;

/** Runs `body` while calls that reach the gate have to wait there. */
async function withGateShut(body) {
  c.set_gate(0);
  try {
    await body();
  } finally {
    c.set_gate(1);
  }
}

const useAfterGate = (bytes, f = (x) => x) => c.use_after_gate.async("aa", bytes, 0, ref("int"), { x: 0, y: 0 }, f);

test("async works for scalars, strings, structs, wide types, C++ objects, varargs and both conventions", async () => {
  const reverse = ({ words }, text) => ({ words: words.toReversed().with(0, text.length) });
  using twice = callback(UNARY, (x) => 2 * x);
  const vec = new Float64Array([1, 2]);
  const calls = [
    [c.add.async(2, 3), 5],
    [c.length.async("héllo"), 6],
    [c.length.async("x".repeat(2 << 20)), 2 << 20],
    [c.scale.async({ x: 1, y: 2 }, 1.5), { x: 1.5, y: 3 }],
    [c.relay_big.async(reverse, { words: [1, 2, 3, 4, 5, 6] }), { words: [7n, 5n, 4n, 3n, 2n, 1n] }],
    [c.add_doubles.async(2, arg("double", 1), arg("float", 0.5)), 1.5],
    [c.add_doubles.with("double").async(1, 4), 4],
    [c.add_win64.async(1, 2, { x: 3, y: 4 }), 10],
    [c.halve_wide.async(Number, 1n << 100n), 2 ** 99],
    [c.construct.async(addressOf(vec)).then(({ pointer }) => read("double", pointer, 8)), 4],
    [c.set_gate.async(1), undefined],
    [bind(twice.pointer, UNARY).async(4), 8],
  ];
  assert.deepEqual(
    await Promise.all(calls.map(([promise]) => promise)),
    calls.map(([, expected]) => expected),
  );
});

test("bad arguments reject before C runs", async () => {
  await assert.rejects(c.add.async(1), /add\(\) takes 2 arguments, got 1/);
  await assert.rejects(c.add.async(1, "2"), /add\(\): argument 2 must be/);
  await assert.rejects(c.add_doubles.async(1, 2), /argument 2 is the bare number 2/);
  await assert.rejects(c.scale.async({ x: 1 }, 1), /scale\(\): argument 1\.y must be/);
});

test("each call has its own errno, and errno() is left alone", async () => {
  c.fail_with(99);
  let calls = null;
  await withGateShut(async () => {
    calls = [1, 2, 3].map((code) => c.pass_gate.async(code));
    await until(() => c.count_at_gate() === 3);
  });
  assert.deepEqual(
    (await Promise.all(calls)).map(({ result, errno }) => [result, errno]),
    [
      [1, 1],
      [2, 2],
      [3, 3],
    ],
  );
  assert.equal((await c.fail_with.async(0)).errno, 0);
  assert.equal(errno(), 99);
});

test("32 calls run at once with the event loop free, and the rest wait their turn", async () => {
  let calls = null;
  await withGateShut(async () => {
    calls = Array.from({ length: 50 }, (_, code) => c.pass_gate.async(code));
    await until(() => c.count_at_gate() >= 32);
    await sleep(50);
    assert.equal(c.count_at_gate(), 32);
  });
  assert.deepEqual(
    (await Promise.all(calls)).map(({ result }) => result),
    [...calls.keys()],
  );
});

test("C writes to the caller's own buffers and refs, and a callback closed meanwhile still works", async () => {
  const bytes = new Uint8Array([0, 1, 2, 3]);
  const number = ref("int", 10);
  const f = callback(UNARY, () => 1000);
  let call = null;
  await withGateShut(() => {
    call = c.use_after_gate.async("aa", bytes.subarray(1), 3, number, { x: 0, y: 100 }, f);
    f.close();
  });
  assert.equal(await call, 1118);
  assert.deepEqual([...bytes, number.value], [0, 2, 3, 4, 11]);
  assert.throws(() => c.apply(f.pointer, 1), /after its close/);
});

test("arguments that nothing else refers to stay alive and in place until the call settles", () => {
  assert.equal(outputOf("scenarios", [path, "temporaries"]), "5206 5206 5206\n");
});

testUnless(noResizable, "resizable and growable buffers are refused", async () => {
  for (const Buffer of [ArrayBuffer, SharedArrayBuffer]) {
    const buffer = new Buffer(8, { maxByteLength: 16 });
    for (const bytes of [buffer, new Uint8Array(buffer), new DataView(buffer, 0, 4)]) {
      await assert.rejects(useAfterGate(bytes), /argument 2 must be a buffer of fixed length in an async call/);
    }
    assert.equal(await useAfterGate(new Buffer(8)), 3);
  }
});

test("a call whose buffer is transferred rejects", async () => {
  const transferred = /argument 2 must stay attached until the async call settles/;
  const during = new ArrayBuffer(8);
  await assert.rejects(
    useAfterGate(during, () => during.transfer().byteLength),
    transferred,
  );

  const before = new ArrayBuffer(8);
  const vec = {
    x: 0,
    get y() {
      return before.transfer().byteLength;
    },
  };
  let calls = 0;
  await assert.rejects(
    c.use_after_gate.async("", before, 0, ref("int"), vec, () => ++calls),
    transferred,
  );
  assert.equal(calls, 0);
});

testUnless(hidesThreads, "close() with calls in flight unloads the library only after they finish", async () => {
  const own = fixture("threads", { flags: ["-O1"] });
  const visit = () => {
    using library = dlopen(own, THREADS);
    return library.symbols.visit();
  };
  const library = dlopen(own, THREADS);
  const { pass_gate, apply } = library.symbols;
  assert.equal(library.symbols.visit(), 1);
  const calls = [pass_gate.async(1).then(({ result }) => result), apply.async((x) => x, 2)];
  library.close();
  await assert.rejects(pass_gate.async(3), /pass_gate\(\): the library is closed/);
  await sleep(20);
  assert.equal(visit(), 2);
  {
    using again = dlopen(own, THREADS);
    again.symbols.set_gate(1);
  }
  assert.deepEqual(await Promise.all(calls), [1, 2]);
  assert.equal(visit(), 1);
});

testOnce("10,000 concurrent async calls are all right", () => {
  assert.equal(outputOf("figures", [path, "async"]), "10000 right\n");
});
