// What the two scripts share. Each prints one line for each thing that it tries, in a form that no process changes.
import process from "node:process";
import { Random } from "../abi/generator/random.ts";
import { collectGarbage } from "../support/garbage.ts";
import { SEED } from "./signatures.ts";

/** `specifier` is the module that has the API, and `mode` is "cold", "hot" or "collecting". */
export const [specifier, path, mode] = process.argv.slice(2);
export const random = new Random(SEED);

export function show(value) {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "string") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`;
  if (value instanceof Error) return `returns ${value.name}`;
  if (value instanceof ArrayBuffer) return `ArrayBuffer(${new Uint8Array(value)})`;
  if (ArrayBuffer.isView(value)) return `${value.constructor.name}(${[...value]})`;
  return Object.is(value, -0) ? "-0" : String(value);
}

const lines = [];

/** Notes what `attempt` gives, or the class of what it throws or rejects with. Messages are each runtime's own. */
export async function observe(label, attempt) {
  if (mode === "collecting" && lines.length % 150 === 0) collectGarbage();
  try {
    lines.push(`${label}: ${show(await attempt())}`);
  } catch (error) {
    lines.push(`${label}: throws ${error.name}`);
  }
}

/** Each is labelled by its place, since runtimes print a function's source differently. */
export async function observeEach(label, attempts) {
  for (const [index, attempt] of attempts.entries()) await observe(`${label} #${index + 1}`, attempt);
}

export const finish = () => console.log(lines.join("\n"));

export function warm(step) {
  for (let count = mode === "hot" ? 30_000 : 0; count > 0; count--) step();
}

const powers = [7, 8, 15, 16, 31, 32, 53, 63, 64].map((exponent) => 2n ** BigInt(exponent));
const edges = [0n, ...powers].flatMap((edge) => [edge - 1n, edge, edge + 1n, -edge, -edge - 1n]);
const randomWord = () => random.bigint(64) >> BigInt(random.between(0, 63));
const randomNumber = () => (random.word() - 2 ** 31) * 2 ** random.between(-34, 40);

/** 64 bits for C to give. */
export const WORDS = [...edges, -(2n ** 53n) + 1n, ...Array.from({ length: 20 }, randomWord)].map((word) =>
  BigInt.asUintN(64, word),
);

const NUMBERS = [
  ...edges.map(Number),
  ...[0.5, -0.5, 1.5, -1.5, 1e40, -1e40, 1.5 * 2 ** 63, Number.NaN, Infinity, -Infinity],
  ...Array.from({ length: 20 }, randomNumber),
];

export const memory = new Uint8Array(2000);

/** Values of every kind, by a label. */
export const VALUES = new Map([
  ...[...NUMBERS, -0, ...edges, ...WORDS, undefined, null, true, false, "", "7", "x"].map((value) => [
    show(value),
    value,
  ]),
  ...Object.entries({
    "an object": {},
    "an object with valueOf": { valueOf: () => 9 },
    "an array": [3],
    "a symbol": Symbol("value"),
    "a function": () => {},
    "a view": memory,
    "part of a view": new Uint16Array(memory.buffer, 4, 2),
    "an empty part of a view": memory.subarray(6, 6),
    "a DataView": new DataView(memory.buffer, 8),
    "an ArrayBuffer": memory.buffer,
  }),
]);

/** The fixture's `bits`, through `declare(name, parameters, result)`. An address in `places` is shown by its name. */
export function bitsThrough(declare, places) {
  const set = declare("set_bits", ["u32", "u32"], "void");
  const [low, high] = ["low_bits", "high_bits"].map((name) => declare(name, [], "u32"));
  return {
    set: (word) => set(Number(word & 0xffffffffn), Number(word >> 32n)),
    get(type) {
      const word = (BigInt(high()) << 32n) | BigInt(low());
      const float = new (type === "f32" ? Float32Array : Float64Array)(BigUint64Array.of(word).buffer)[0];
      // Engines differ in the payload of a NaN.
      if ((type === "f32" || type === "f64") && Number.isNaN(float)) return float;
      const [name, start] = Object.entries(places).find(([, start]) => word >= start && word < start + 9n) ?? [];
      return name ? `${name} + ${word - start}` : word.toString(16);
    },
  };
}

/** A value that fits a scalar type. A pointer is a bigint. */
export function randomScalar(type) {
  if (type === "bool") return random.chance(50);
  if (type === "pointer") return randomWord();
  if (type[0] === "f") return randomNumber();
  const width = Number(type.slice(1));
  const value = (type[0] === "i" ? BigInt.asIntN : BigInt.asUintN)(width, random.bigint(width));
  return width === 64 ? value : Number(value);
}

export async function until(isDone) {
  while (!isDone()) await new Promise((resolve) => setTimeout(resolve, 1));
}
