// Conversions between numbers and the formats that JavaScript lacks, against the compiler's own.

import assert from "node:assert/strict";
import { test } from "node:test";
import { dlopen, read, write } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { hasF128, isArm } from "../support/runtime.ts";
import { Random } from "./generator/random.ts";

const WIDE = {
  ...(!isArm && { f80: ["long double", 10] }),
  ...(hasF128 && { f128: [isArm ? "long double" : "__float128", 16] }),
};
const FORMATS = { f16: ["_Float16", 2], ...WIDE };

const source = Object.entries(FORMATS).map(
  ([name, [c]]) => `
    void to_${name}(double x, void *out) { ${c} y = x; __builtin_memcpy(out, &y, sizeof y); }
    double from_${name}(const void *in) { ${c} y; __builtin_memcpy(&y, in, sizeof y); return y; }`,
);
const table = Object.keys(FORMATS).flatMap((name) => [
  [`to_${name}`, { parameters: ["f64", "pointer"] }],
  [`from_${name}`, { parameters: ["pointer"], result: "f64" }],
]);
const c = dlopen(buildLibrary(source.join("")), Object.fromEntries(table)).symbols;

const [ours, theirs] = [new Uint8Array(16), new Uint8Array(16)];
const words = new DataView(ours.buffer);

function checkStore(type, number) {
  write(type, ours, number);
  c[`to_${type}`](number, theirs);
  for (let at = 0; at < FORMATS[type][1]; at++) {
    if (ours[at] !== theirs[at]) assert.fail(`${number} as ${type} is ${ours}, the compiler's ${theirs}`);
  }
}

function checkLoad(type, bits) {
  words.setBigUint64(0, BigInt.asUintN(64, bits), true);
  words.setBigUint64(8, bits >> 64n, true);
  const [number, expected] = [read(type, ours), c[`from_${type}`](ours)];
  if (!Object.is(number, expected))
    assert.fail(`${type} 0x${bits.toString(16)} is ${number}, the compiler's ${expected}`);
  return number;
}

test("every f16 reads as the compiler converts it", () => {
  for (let bits = 0n; bits < 65536n; bits++) checkLoad("f16", bits);
});

test("numbers round to f16 as the compiler rounds them, at ties and on both sides", () => {
  for (let bits = 0n; bits < 0x7bffn; bits += bits < 0x440n ? 1n : 13n) {
    const tie = (checkLoad("f16", bits) + checkLoad("f16", bits + 1n)) / 2;
    for (const number of [tie, -tie, tie * (1 + 2 ** -52), tie * (1 - 2 ** -53)]) checkStore("f16", number);
  }
  for (const number of [0, -0, Number.MIN_VALUE, 65519.99, Infinity, -Infinity, Number.NaN]) checkStore("f16", number);
});

for (const [type, fractionBits, integerBit] of [
  ["f80", 63, 1n],
  ["f128", 112, 0n],
].filter(([type]) => type in WIDE)) {
  test(`numbers widen to ${type} exactly`, () => {
    const random = new Random(fractionBits);
    const edges = [0, -0, Number.MIN_VALUE, Number.MAX_VALUE, 2 ** -1022, Infinity, -Infinity, Number.NaN];
    for (const number of edges) checkStore(type, number);
    for (let count = 0; count < 3000; count++) {
      checkStore(
        type,
        Number(BigInt.asIntN(53, random.bigint(53))) * 2 ** random.pick([-1074, random.between(-1074, 970)]),
      );
    }
  });

  test(`${type} rounds to a number as the compiler rounds it, through ties, subnormals and overflow`, () => {
    const random = new Random(fractionBits);
    const width = BigInt(fractionBits);
    for (let count = 0; count < 6000; count++) {
      const power = random.pick([0, 1023, 1024, random.between(-1080, -1020), random.between(-16383, 16384), 16384]);
      const dropped = BigInt(Math.min(fractionBits - 52 + Math.max(0, -1022 - power), fractionBits));
      const half = 1n << (dropped - 1n);
      const kept = (random.pick([0n, -1n, random.bigint(fractionBits)]) >> dropped) << dropped;
      const fraction = BigInt.asUintN(fractionBits, kept | random.pick([0n, half, half - 1n, half + 1n]));
      const exponent = BigInt(power + 16383);
      const significand = fraction | (exponent > 0n ? integerBit << width : 0n);
      checkLoad(type, (((random.bigint(1) << 15n) | exponent) << (width + integerBit)) | significand);
    }
  });
}
