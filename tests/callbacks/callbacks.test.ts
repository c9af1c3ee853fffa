import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { bind, callback, dlopen, read } from "../../mod.ts";
import { coldAndHot, GCC_ABIS, isArm, isEmulated, testOnce, testUnless } from "../support/runtime.ts";
import { fixture } from "./libraries.ts";
import { Big, CALLERS, returning, UNARY } from "./tables.ts";

const path = fixture("callers");
const c = dlopen(path, CALLERS).symbols;
const results = () => [0, 1, 2].map((index) => c.result_at(index));

function fail(message) {
  throw new Error(message);
}

test("a callback, its pointer and a plain function all reach C", () => {
  using twice = callback(UNARY, (x) => 2 * x);
  coldAndHot(
    (count) => assert.equal(c.apply(twice, count), 2 * count + 1000),
    () => {
      for (const f of [twice, twice.pointer, (x) => 2 * x]) assert.equal(c.apply(f, -4), 992);
      assert.equal(bind(twice.pointer, UNARY)(21), 42);
    },
  );
});

for (const abi of GCC_ABIS) {
  test(`structs go in and out of a ${abi} callback, in registers and through a hidden pointer`, () => {
    const mix = (a, n, b) => ({ x: a.x * n + b.x, y: a.y * n + b.y });
    const times = (n, { words }) => ({ words: words.map((word) => word * BigInt(n)) });
    using big = callback({ ...returning(Big, "int", Big), abi }, times);
    coldAndHot(
      () => c[`${abi}_big`](big),
      () => {
        assert.deepEqual(c[`${abi}_vec`](mix), { x: 7, y: 11 });
        assert.deepEqual(c[`${abi}_big`](big), { words: [7n, 14n, 21n, 28n, 35n, 42n] });
      },
    );
  });

  test(`a ${abi} callback that fails halfway through its result leaves zeros behind the hidden pointer`, () => {
    assert.equal(
      c[`${abi}_zeroes`](() => ({ words: [1, 2, 3, 4, 5, 6] })),
      0,
    );
    assert.throws(() => c[`${abi}_zeroes`](() => ({ words: [1, 2, 3, "4", 5, 6] })), /result\.words\[3\] must be/);
    assert.equal(c.result_at(0), 1);
  });
}

test("C gets zero from a callback that throws and carries on, and the outer call throws the first error", () => {
  let shouldThrow = false;
  using f = callback(UNARY, (x) => (shouldThrow && x < 3 ? fail(`error ${x}`) : 10 * x));
  const call = () => c.apply_thrice(f);
  coldAndHot(call, () => {
    shouldThrow = true;
    assert.throws(call, { message: "error 1" });
    assert.deepEqual(results(), [0, 0, 30]);
    shouldThrow = false;
    call();
    assert.deepEqual(results(), [10, 20, 30]);
  });
});

test("whatever is thrown arrives unchanged", () => {
  for (const thrown of [undefined, null, 0, "text", new Error("error")]) {
    const throwIt = () => {
      throw thrown;
    };
    assert.throws(
      () => c.apply(throwIt, 0),
      (error) => error === thrown,
    );
  }
});

test("a wrong result gives C zero and names the callback", () => {
  const cases = [
    [undefined, TypeError],
    ["1", TypeError],
    [Promise.resolve(1), TypeError],
    [0.5, RangeError],
    [2 ** 32, RangeError],
  ];
  for (const [value, type] of cases) {
    using f = callback({ ...UNARY, name: "wrong" }, (x) => (x === 2 ? value : x));
    assert.throws(() => c.apply_thrice(f), {
      name: type.name,
      message: /^callback\(wrong\): the callback's result must be/,
    });
    assert.deepEqual(results(), [1, 0, 3]);
  }
  assert.throws(() => c.apply(() => null, 0), /apply\(\): argument 1: the callback's result must be .*, got null/);
});

test("an error belongs to the call that led to it, not to one made in a later callback", () => {
  const inner = [];
  function f(x) {
    if (x === 1) fail("outer");
    inner.push(c.apply((y) => y, x));
    assert.throws(() => c.apply(() => fail("inner"), 0), { message: "inner" });
    return x;
  }
  assert.throws(() => c.apply_thrice(f), { message: "outer" });
  assert.deepEqual(inner, [1002, 1003]);
  assert.deepEqual(results(), [0, 2, 3]);
});

test("a callback leaves its caller's errno alone", () => {
  const { fail_with } = dlopen(fixture("threads"), { fail_with: UNARY }).symbols;
  const EDOM = 33;
  assert.equal(
    c.errno_around(() => fail_with(5)),
    EDOM,
  );
});

test("a closed callback gives C zero and the call throws", () => {
  const f = callback(UNARY, (x) => x);
  c.store(f);
  assert.equal(c.apply_stored(5), 5);
  f.close();
  f.close();
  using _next = callback(UNARY, () => 99);
  assert.throws(() => c.apply_stored(5), /called a callback after its close\(\), and got zero/);
  assert.equal(c.result_at(0), 0);
  assert.throws(() => c.apply(f, 5), /apply\(\): argument 1 must be an open callback, got a closed one/);
});

test("a plain function is closed when its call returns", () => {
  c.store((x) => x);
  assert.throws(() => c.apply_stored(5), /use callback\(\) for one that C keeps/);
});

test("a callback can close itself, and that call's result still arrives", () => {
  const f = callback(UNARY, () => {
    f.close();
    return 7;
  });
  assert.throws(() => c.apply_thrice(f), /after its close/);
  assert.deepEqual(results(), [7, 0, 0]);
});

test("a callback can close the library that is calling it", () => {
  const library = dlopen(fixture("callers", { flags: ["-O1"] }), CALLERS);
  const close = (x) => {
    library.close();
    return x;
  };
  assert.equal(library.symbols.apply(close, 1), 1001);
  assert.throws(() => library.symbols.apply(close, 1), /the library is closed/);
});

test("a callback can return strings, alone or in a struct", () => {
  assert.equal(
    c.total_length(
      () => "aaa",
      () => "bbbb",
    ),
    7,
  );
  assert.equal(
    c.total_length(
      () => null,
      () => "",
    ),
    1000,
  );
  assert.equal(
    c.name_of((id) => ({ name: `número ${id}`, id })),
    "número 5",
  );
  assert.throws(
    () =>
      c.total_length(
        () => "a\0",
        () => "",
      ),
    /the callback's result must be a string without NUL/,
  );
});

test("the address of a closed callback is not reused before 16,384 others have been closed", () => {
  const first = callback(UNARY, () => 1);
  first.close();
  for (let count = 0; count < 16_384; count++) {
    using other = callback(UNARY, () => 2);
    assert.notEqual(other.pointer, first.pointer);
  }
});

testOnce("100,000 callbacks can be open at once", () => {
  const all = Array.from({ length: 100_000 }, (_, index) => callback(UNARY, (x) => x + index));
  assert.equal(all.filter((f, index) => c.apply(f, 1) === index + 1001).length, 100_000);
  for (const f of all) f.close();
});

testUnless(
  (process.platform !== "linux" && "needs /proc") || (isEmulated && "qemu leaves some mappings out of /proc"),
  "the pages that callbacks use are never both writable and executable",
  () => {
    const all = Array.from({ length: 3000 }, () => callback(UNARY, (x) => x));
    const mappings = [...readFileSync("/proc/self/maps", "utf8").matchAll(/^(\w+)-(\w+) (...).*$/gm)].map(
      ([line, start, end, access]) => ({ line, start: BigInt(`0x${start}`), end: BigInt(`0x${end}`), access }),
    );
    const accessAt = (address) => mappings.find(({ start, end }) => start <= address && address < end).access;
    assert.deepEqual(new Set(all.map((f) => accessAt(f.pointer))), new Set(["r-x"]));
    // Each trampoline starts by taking the address of its data: `lea displacement(%rip), %r11` ends at byte 11.
    // abi/aarch64/machine.test.ts follows arm64's.
    const dataOf = ({ pointer }) => pointer + 11n + BigInt(read("i32", pointer, 7));
    if (!isArm) assert.deepEqual(new Set(all.map((f) => accessAt(dataOf(f)))), new Set(["rw-"]));
    const shim = mappings.filter(({ line }) => /memfd:eightbyte|\/shim-\w+\.so/.test(line)).map(({ access }) => access);
    assert.ok(shim.includes("r-x") && !shim.includes("rwx"), `${shim}`);
    for (const f of all) f.close();
  },
);

test("callback() refuses bad input", () => {
  assert.throws(() => callback(UNARY, 1), /the implementation must be a function, got 1/);
  assert.throws(() => callback(UNARY, () => 0, { keepalive: true }), /Did you mean "keepAlive"/);
  assert.throws(() => callback(UNARY, () => 0, { keepAlive: 1 }), /"keepAlive" must be a boolean/);
});
