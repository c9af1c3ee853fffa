/* Random layouts against the compiler: each side writes one field, and the whole memory must come out the same. */
import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { addressOf, at, dlopen } from "../../mod.ts";
import { hostModel } from "../../src/system/host.ts";
import { targetOf } from "../abi/generator/cases.ts";
import { isDisputed } from "../abi/generator/disagreements.ts";
import { Random } from "../abi/generator/random.ts";
import { ShapeSource } from "../abi/generator/random-shapes.ts";
import { definitionsOf, partsOf } from "../abi/generator/shapes.ts";
import { randomValue } from "../abi/generator/values.ts";
import { buildLibrary, notGnu } from "../support/compile.ts";
import { HOST_ABI, isArm, WARM_UP } from "../support/runtime.ts";

const COUNT = Number(process.env.EIGHTBYTE_LAYOUTS ?? 600);
const MARGIN = 128;

/** Each scalar of a drawn value, as the keys that lead to it, its value, and the C statement that stores it. */
function scalarsOf({ value, leaves }) {
  return leaves.flatMap(({ path, literal, bits }) => {
    if (literal === undefined) return [];
    const keys = path.match(/\w+/g);
    const found = keys.reduce((parent, key) => parent[key], value);
    const target = `(*p)${path}`;
    const part = (key, place, text) => ({
      keys: [...keys, key],
      value: found[key],
      store: `${place} = ${text};`,
      bits,
    });
    if (Array.isArray(found))
      return literal
        .slice(1, -1)
        .split(",")
        .map((lane, index) => part(index, `${target}[${index}]`, lane));
    if (found?.re !== undefined) {
      const [re, im] = literal.slice("COMPLEX(".length, -1).split(", ");
      return [part("re", `__real__ ${target}`, re), part("im", `__imag__ ${target}`, im)];
    }
    const store =
      typeof found === "string"
        ? `__builtin_strncpy(${target}, ${literal}, sizeof ${target});`
        : `${target} = ${literal};`;
    return [{ keys, value: found, store, bits }];
  });
}

function drawCase(seed) {
  const random = new Random(seed);
  const target = targetOf({ widestVector: 16 });
  const source = new ShapeSource(random, `live${seed}`, target);
  const differs = (shape) => notGnu() && isDisputed(target, { shape, role: "fixed", abi: HOST_ABI, before: [] });
  let shape = source.value();
  while (!shape.fields || differs(shape)) shape = source.value();
  return { seed, random, shape, scalars: scalarsOf(randomValue(random, shape)) };
}

const cases = Array.from({ length: COUNT }, (_, seed) => drawCase(seed));
const text = cases.flatMap(({ seed, shape, scalars }) => [
  ...definitionsOf([shape]),
  `void store${seed}(${shape.c} *p, int which) { switch (which) {`,
  ...scalars.map(({ store }, index) => `case ${index}: ${store} break;`),
  "} }",
]);
const table = Object.fromEntries(cases.map(({ seed }) => [`store${seed}`, { parameters: ["pointer", "int"] }]));
const { symbols } = dlopen(buildLibrary(text.join("\n"), { flags: ["-O0", "-w"] }), table);

function alignedBytes(size) {
  const whole = new Uint8Array(size + 3 * MARGIN);
  const start = MARGIN - Number(addressOf(whole) % BigInt(MARGIN));
  return whole.subarray(start, start + size + 2 * MARGIN);
}

function checkScalar({ seed, random, shape }, { keys, value, store, bits }, index) {
  const [byC, byUs] = [0, 1].map(() => alignedBytes(shape.size));
  for (let byte = 0; byte < byC.length; byte++) byC[byte] = byUs[byte] = random.word();
  const before = byC.slice();
  // In C's memory for one half of the seeds, and in a buffer for the other.
  const parentIn = (bytes) =>
    keys.slice(0, -1).reduce((parent, key) => parent[key], at(shape.type, seed % 2 ? bytes : addressOf(bytes), MARGIN));
  const [key, where] = [keys.at(-1), `seed ${seed}: ${store} in\n${definitionsOf([shape]).join("\n")}`];
  symbols[`store${seed}`](byC.subarray(MARGIN), index);
  assert.equal(parentIn(byC)[key], value, where);
  parentIn(byUs)[key] = value;
  if (bits === 80 && typeof value === "number") {
    // The last six bytes of an x87 number are its own padding, which either side may or may not clear.
    const parent = parentIn(byUs);
    const end = Number(addressOf(parent, /^\d/.test(key) ? Number(key) : key) - addressOf(byUs)) + 16;
    for (const bytes of [byC, byUs]) bytes.set(before.subarray(end - 6, end), end - 6);
  }
  assert.deepEqual(byUs, byC, where);
  return [parentIn(byUs), key];
}

test("C writes a field and JavaScript reads it live, and the reverse, and no other bit changes", () => {
  let count = 0;
  for (const testCase of cases) {
    for (const [index, scalar] of testCase.scalars.entries()) {
      const [parent, key] = checkScalar(testCase, scalar, index);
      if (++count % 97 !== 0 || /^\d/.test(key) || typeof scalar.value === "string") continue;
      new Function("parent", "value", `for (let i = 0; i < ${WARM_UP}; i++) parent.${key} = parent.${key} ?? value;`)(
        parent,
        scalar.value,
      );
      checkScalar(testCase, scalar, index);
    }
  }
  assert.ok(count > COUNT);
});

test("the layouts include both kinds of bit-field, packing and unions", () => {
  const parts = cases.flatMap(({ shape }) => partsOf(shape));
  const hasBits = (layout) => (part) => part.bitLayout === layout && part.fields.some(({ width }) => width > 0);
  for (const kind of [
    ...(isArm ? [hostModel.bitLayout] : ["gcc", "ms"]).map(hasBits),
    (part) => part.pack,
    (part) => part.packed,
    (part) => part.kind === "union",
  ])
    assert.ok(parts.filter(kind).length > 20);
});
