// What could go wrong where structs travel as scalars, or in the frame that calls share.
import assert from "node:assert/strict";
import { test } from "node:test";
import { alloc, at, callback, dlopen, errno, fn, pointer, struct } from "../../../mod.ts";
import { targetOf } from "../../../src/calls/function.ts";
import { routeFor } from "../../../src/calls/routes/choose.ts";
import { buildLibrary } from "../../support/compile.ts";
import { coldAndHot, isNodeApi, isShimForced, isWindows, testUnless } from "../../support/runtime.ts";

const Vec = struct({ x: "double", y: "double" });
const Point = struct({ x: "float", y: "float" });
const Tagged = struct({ id: "int", weight: "float" });
const Gapped = struct({ small: "u8", large: "int" });
const Line = struct({ from: Point, to: Point });

const c = dlopen(buildLibrary(new URL("routes.c", import.meta.url)), {
  dot: { parameters: [Vec, Vec], result: "double" },
  point_add: { parameters: [Point, Point], result: Point },
  line_sum: { parameters: [Line], result: "float" },
  slice_last: { parameters: [struct({ text: pointer("char"), length: "u64" })], result: "int" },
  after_callback: { parameters: [Point, fn({ result: "int" })], result: Point },
  failing: { parameters: [Point], result: Point, errno: true },
  point_bits: { parameters: [Point], result: "u64" },
  point_from: { parameters: ["u64"], result: Point },
  tagged_bits: { parameters: [Tagged], result: "u64" },
  tagged_from: { parameters: ["u64"], result: Tagged },
  gapped_bits: { parameters: [Gapped], result: "u64" },
}).symbols;

const ONE = 0x3f800000n;
/** Floats that are NaN. As the high half of a double, most make that a NaN too, whose bits an engine may change. */
const NANS = [0x7fc00000n, 0x7fffffffn, 0xffffffffn, 0xfff7ffffn, 0x7ff00000n, 0x7f800001n];
const point = (x, y = 0) => ({ x, y });
const other = () => c.point_add(point(50, 60), point(70, 80)).x + c.dot(point(1, 1), point(2, 2));

testUnless(
  isWindows && "it lists the routes of Linux and macOS, and Win64 passes Vec by address",
  "structs that fit in registers need no frame of their own",
  () => {
    const routes = [c.dot, c.point_add, c.failing].map((call) => routeFor(targetOf(call)).name);
    assert.deepEqual(
      routes,
      isShimForced ? Array(3).fill("frame") : [isNodeApi ? "register" : "native", "register", "register"],
    );
  },
);

test("a NaN of any payload leaves the float or the integer beside it alone, cold and hot", () => {
  const check = (nan) => {
    assert.deepEqual(c.point_from((nan << 32n) | ONE), point(1, Number.NaN));
    assert.deepEqual(c.tagged_from((nan << 32n) | 7n), { id: 7, weight: Number.NaN });
    const [y] = new Float32Array(Uint32Array.of(Number(nan)).buffer);
    const [bits, tagged] = [c.point_bits(point(1, y)), c.tagged_bits({ id: -1, weight: y })];
    assert.deepEqual([bits & 0xffffffffn, tagged & 0xffffffffn], [ONE, 0xffffffffn]);
    assert.ok(Number.isNaN(c.point_from(bits).y) && Number.isNaN(c.tagged_from(tagged).weight));
  };
  const warm = (count) => c.point_bits(c.point_from(ONE)) + c.tagged_bits(c.tagged_from(BigInt(count)));
  coldAndHot(warm, () => NANS.forEach(check));
});

test("a live object goes bit for bit, also inside a plain one and once the plain way is hot", () => {
  coldAndHot(
    (count) => c.point_bits(point(count)) + BigInt(c.line_sum({ from: point(1), to: point(2) })),
    () => {
      for (const bits of NANS.map((nan) => (nan << 32n) | nan))
        assert.equal(c.point_bits(at(Point, BigUint64Array.of(bits))), bits);
      assert.equal(c.line_sum({ from: point(1, 2), to: alloc(Point, point(3, 4)) }), 10);
      assert.equal(c.dot(alloc(Vec, point(1, 2)), point(3, 4)), 11);
    },
  );
});

test("padding holds nothing of an earlier call", () => {
  c.tagged_bits({ id: -1, weight: -1 });
  assert.equal(c.gapped_bits({ small: 1, large: -2 }), 0xfffffffe00000001n);
});

test("getters and callbacks may make calls of their own, and each getter runs once", () => {
  let reads = 0;
  const busy = {
    x: 3,
    get y() {
      reads++;
      return other() - 120;
    },
  };
  using inner = callback({ result: "int" }, other);
  const check = () => {
    reads = 0;
    assert.deepEqual([c.point_add(point(1, 2), busy), c.dot(point(1, 2), busy), reads], [point(4, 6), 11, 2]);
    const line = {
      get from() {
        reads++;
        return point(1, 2);
      },
      to: alloc(Point, point(3, 4)),
    };
    assert.deepEqual([c.line_sum(line), reads], [10, 3]);
    assert.deepEqual(c.after_callback(point(1, 2), inner), point(125, 2));
  };
  coldAndHot(() => c.point_add(busy, busy), check);
});

test("a struct's pointer takes a string or a buffer, and errno is captured", () => {
  const check = () => {
    assert.equal(c.slice_last({ text: "é".repeat(50), length: 100 }), 0xa9);
    assert.equal(c.slice_last({ text: Uint8Array.of(1, 2), length: 2n }), 2);
    assert.deepEqual([c.failing(point(9, 1)), errno()], [point(9, 1), 9]);
  };
  coldAndHot(() => c.slice_last({ text: "é".repeat(50), length: 1 }), check);
});

test("a mistake names the argument and the field, cold and hot", () => {
  coldAndHot(
    () => c.line_sum({ from: point(1), to: point(2) }),
    () => {
      assert.throws(
        () => c.line_sum({ from: point(1), to: point("2") }),
        /line_sum\(\): argument 1.to.x must be a number/,
      );
      assert.throws(
        () => c.line_sum({ from: point(1) }),
        /line_sum\(\): argument 1.to must be an object, got undefined/,
      );
      assert.throws(() => c.dot(point(1), null), /dot\(\): argument 2 must be an object, got null/);
      assert.throws(() => c.dot(point(1)), /dot\(\) takes 2 arguments, got 1/);
    },
  );
});
