// How Bun coerces a value for each of its types, and what it makes of one from C.
import type { Conversion, Conversions, Convert } from "../common/adapter.ts";
import { checkObject, refusal } from "../common/refusal.ts";
import { addressOfView, bigIntFrom, isBuffer, isSmall, numberIfSafe, unchanged, WRAP } from "../common/values.ts";
import { NAMES } from "./type-codes.ts";

/** Bun takes all that `Number` does, except text. */
function toNumber(value: unknown, site: string): number {
  if (typeof value === "string" || typeof value === "symbol") throw refusal(site, "a number", value);
  return Number(value);
}

function toLowBits(value: unknown, site: string): number {
  return typeof value === "bigint" ? Number(BigInt.asIntN(32, value)) : toNumber(value, site);
}

const toDouble = (value: unknown, site: string): number => (typeof value === "number" ? value : toNumber(value, site));

function toBigInt(value: unknown, site: string): bigint {
  if (typeof value === "bigint") return value;
  if (typeof value !== "number") throw refusal(site, "a number or a bigint", value);
  return Number.isFinite(value) ? BigInt(Math.trunc(value)) : 0n;
}

const toSigned: Convert = (value, site) => (isSmall(value) ? value : BigInt.asIntN(64, toBigInt(value, site)));
const toUnsigned: Convert = (value, site) => (isSmall(value) ? value : BigInt.asUintN(64, toBigInt(value, site)));

/** What Bun passes for a number that is no 64-bit integer. */
const INDEFINITE = 2n ** 63n;

function addressFrom(value: number | bigint): bigint {
  if (typeof value === "bigint") return BigInt.asUintN(64, value);
  return Math.abs(value) < 2 ** 63 ? BigInt(Math.trunc(value)) : INDEFINITE;
}

/** Marks a `JSCallback`, whose `ptr` is null once it is closed. */
export const IS_CALLBACK: unique symbol = Symbol("JSCallback");

function toOtherPointer(value: unknown, site: string): unknown {
  if (value === null || value === undefined) return null;
  if (ArrayBuffer.isView(value)) return value.byteLength > 0 ? value : addressOfView(value);
  const address = Object(value) === value ? (value as { ptr?: unknown }).ptr : value;
  if (typeof address === "number" || typeof address === "bigint") return addressFrom(address);
  if (isBuffer(value)) return value;
  if (IS_CALLBACK in Object(value)) throw new TypeError(`${site} must be an open JSCallback, got a closed one`);
  throw refusal(site, "a pointer, a buffer, a JSCallback or null", value);
}

const toPointer: Convert = (value, site) =>
  Number.isSafeInteger(value) ? bigIntFrom(value as number) : toOtherPointer(value, site);

const fromPointer: Convert = (value) => (value === null ? null : numberIfSafe(value as bigint));

function toFunction(value: unknown, site: string): unknown {
  if (value === null || value === undefined) throw refusal(site, "a JSCallback or a pointer", value);
  return toPointer(value, site);
}

/** eightbyte refuses a NUL or half a surrogate pair in a string, and a buffer that holds no NUL. Bun takes all three. */
function toText(value: unknown, site: string): unknown {
  if (typeof value === "string")
    return value.isWellFormed() && !value.includes("\0") ? value : new TextEncoder().encode(`${value}\0`);
  // What `new CString()` gives.
  if (value instanceof String) return toText(value.valueOf(), site);
  if (isBuffer(value)) return addressOfView(new Uint8Array(value));
  return ArrayBuffer.isView(value) ? addressOfView(value) : toPointer(value, site);
}

function checkView(value: unknown, site: string): ArrayBufferView {
  if (!ArrayBuffer.isView(value)) throw refusal(site, "a typed array or a DataView", value);
  return value;
}

function toView(value: unknown, site: string): unknown {
  const view = checkView(value, site);
  return view.byteLength > 0 ? view : addressOfView(view);
}

const fromSignedFast: Convert = (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);

/** Bun stops one short of the largest safe integer. */
function fromUnsignedFast(value: unknown): unknown {
  const small = numberIfSafe(value as bigint);
  return small === Number.MAX_SAFE_INTEGER ? value : small;
}

type Label = (typeof NAMES)[number][0];
type Row = Omit<Conversion, "label">;

const row = (type: string, toC: Convert, fromC: Convert = unchanged): Row => ({ type, toC, fromC });

function integer(type: keyof typeof WRAP): Row {
  const wrap = WRAP[type];
  return row(type, (value, site) => wrap(typeof value === "number" ? value : toLowBits(value, site)));
}

const ROWS: Partial<Record<Label, Row>> = {
  char: integer("i8"),
  i8: integer("i8"),
  u8: integer("u8"),
  i16: integer("i16"),
  u16: integer("u16"),
  i32: integer("i32"),
  u32: integer("u32"),
  i64: row("i64", toSigned),
  u64: row("u64", toUnsigned),
  i64_fast: row("i64", toSigned, fromSignedFast),
  u64_fast: row("u64", toUnsigned, fromUnsignedFast),
  f64: row("f64", toDouble),
  f32: row("f32", (value, site) => Math.fround(toDouble(value, site))),
  bool: row("bool", (value) => Boolean(value)),
  void: row("void", () => undefined),
  ptr: row("pointer", toPointer, fromPointer),
  function: row("pointer", toFunction, fromPointer),
  buffer: row("pointer", toView, fromPointer),
  buffer_length: row("u64", (value, site) => checkView(value, site).byteLength),
  cstring: { ...row("cstring", toText), losesOwner: true },
};

/** Bun knows `size_t` in a signature, though not in `FFIType`. */
const LABELS = new Map<unknown, Label>([
  ...NAMES.flatMap((names, code) => [code, ...names].map((key) => [key, names[0]] as const)),
  ["size_t", "u64"],
]);

function conversionOf(site: string, type: unknown, refused: readonly string[]): Conversion {
  const label = LABELS.get(type);
  if (label === undefined) throw refusal(site, "an FFIType or the name of one", type);
  const found = ROWS[label];
  if (!found) throw new TypeError(`${site} is ${label}, which works only in Bun's own cc(). Use a Node-API module.`);
  if (refused.includes(label)) throw new TypeError(`${site} cannot be ${label}`);
  return { label, ...found };
}

/** Checks a definition, `{ args, returns }`. */
export function conversionsOf(site: string, definition: unknown, isCallback = false): Conversions {
  const { args = [], returns } = checkObject(`${site}: the definition`, definition);
  if (!Array.isArray(args)) throw refusal(`${site}: args`, "an array", args);
  const refused = isCallback ? ["void", "buffer_length"] : ["void"];
  return {
    parameters: args.map((type, index) => conversionOf(`${site}: the type of argument ${index + 1}`, type, refused)),
    result: conversionOf(`${site}: the type of the result`, returns ?? "void", ["buffer", "buffer_length"]),
  };
}
