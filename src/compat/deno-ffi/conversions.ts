// What Deno takes for each of its types, and what it makes of a value from C.
// It checks an argument, but coerces a callback's result.
import type { Conversion, Conversions, Convert } from "../common/adapter.ts";
import { checkObject, refusal } from "../common/refusal.ts";
import { addressOfView, isBuffer, isSmall, unchanged, WRAP } from "../common/values.ts";
import { addressOfPointer, PointerObject, pointerTo } from "./pointer.ts";

type Row = Omit<Conversion, "label">;

function refuse(site: string, expected: string, value: unknown): never {
  throw refusal(site, expected, value);
}

/** A narrower type takes all that its 32-bit form does, and keeps the low bits. */
function integer(type: keyof typeof WRAP): Row {
  const wrap = WRAP[type];
  const signed: Convert = (value, site) =>
    typeof value === "number" && (value | 0) === value ? wrap(value) : refuse(site, "a 32-bit integer", value);
  const unsigned: Convert = (value, site) =>
    isSmall(value) ? wrap(value) : refuse(site, "an unsigned 32-bit integer", value);
  return { type, toC: type[0] === "i" ? signed : unsigned, fromC: unchanged, backToC: (value) => wrap(Number(value)) };
}

/** The nearest integer towards zero that is from `least` up to, but not including, `limit`. */
function saturate(value: number, least: number, limit: number): bigint {
  if (Number.isNaN(value)) return 0n;
  return value >= limit ? BigInt(limit) - 1n : BigInt(Math.trunc(Math.max(value, least)));
}

export function toBigInt(value: unknown, site: string): bigint {
  if (typeof value === "bigint") return value;
  if (typeof value !== "number") throw refusal(site, "a bigint or a number", value);
  return saturate(value, -(2 ** 63), 2 ** 63);
}

const toSigned: Convert = (value, site) => (isSmall(value) ? value : BigInt.asIntN(64, toBigInt(value, site)));
const toUnsigned: Convert = (value, site) => (isSmall(value) ? value : BigInt.asUintN(64, toBigInt(value, site)));

const I64: Row = {
  type: "i64",
  toC: toSigned,
  fromC: unchanged,
  backToC: (value, site) => toSigned(typeof value === "bigint" ? value : Number(value), site),
};

const U64: Row = {
  type: "u64",
  toC: toUnsigned,
  fromC: unchanged,
  backToC: (value) => (typeof value === "bigint" ? BigInt.asUintN(64, value) : saturate(Number(value), 0, 2 ** 64)),
};

const toDouble = (value: unknown, site: string): number =>
  typeof value === "number" ? value : refuse(site, "a number", value);

const POINTER: Row = {
  type: "pointer",
  toC: addressOfPointer,
  fromC: (address) => pointerTo(address as bigint | null),
  backToC: (value) => PointerObject.addressIn(value) ?? null,
  losesOwner: true,
};

/** A buffer with no bytes is NULL, but an empty part of a larger one is not. */
export function addressOrNull(view: ArrayBufferView): bigint | null {
  return view.byteLength > 0 || view.buffer.byteLength > 0 ? addressOfView(view) : null;
}

const UNSHARED = /^\[object ArrayBuffer\]$/;

/** Undefined for what is no buffer. */
function bytesIn(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return value.byteLength > 0 ? value : addressOrNull(value);
  if (isBuffer(value, UNSHARED)) return value.byteLength > 0 ? value : null;
  return value === null ? null : undefined;
}

function toBytes(value: unknown, site: string): unknown {
  const bytes = bytesIn(value);
  return bytes === undefined ? refuse(site, "an ArrayBuffer, a view or null", value) : bytes;
}

const ROWS: Readonly<Record<string, Row>> = {
  i8: integer("i8"),
  u8: integer("u8"),
  i16: integer("i16"),
  u16: integer("u16"),
  i32: integer("i32"),
  u32: integer("u32"),
  i64: I64,
  u64: U64,
  isize: I64,
  usize: U64,
  f32: {
    type: "f32",
    toC: (value, site) => Math.fround(toDouble(value, site)),
    fromC: unchanged,
    backToC: (value) => Math.fround(Number(value)),
  },
  f64: { type: "f64", toC: toDouble, fromC: unchanged, backToC: (value) => Number(value) },
  bool: {
    type: "bool",
    toC: (value, site) => (typeof value === "boolean" ? value : refuse(site, "a boolean", value)),
    fromC: unchanged,
    backToC: (value) => Boolean(value),
  },
  pointer: POINTER,
  function: POINTER,
  buffer: { type: "pointer", toC: toBytes, fromC: POINTER.fromC, backToC: (value) => bytesIn(value) ?? null },
};

const VOID: Conversion = { label: "void", type: "void", toC: () => undefined, fromC: unchanged };

export function conversionOf(site: string, type: unknown, outer: readonly unknown[] = []): Conversion {
  if (typeof type === "string" && Object.hasOwn(ROWS, type)) return { label: type, ...ROWS[type] };
  const fields = (type as { struct?: unknown } | null | undefined)?.struct;
  if (!Array.isArray(fields)) throw refusal(site, `{ struct: [...] } or one of ${Object.keys(ROWS).join(", ")}`, type);
  if (outer.includes(type)) throw new TypeError(`${site} is a struct that contains itself`);
  const inner = [...outer, type];
  const struct = fields.map((field, index) => conversionOf(`${site}, field ${index + 1},`, field, inner).type);
  return { label: "struct", type: { struct }, toC: unchanged, fromC: unchanged };
}

/** Checks a definition, `{ parameters, result }`. */
export function conversionsOf(site: string, definition: unknown): Conversions {
  const { parameters, result } = checkObject(`${site}: the definition`, definition);
  if (!Array.isArray(parameters)) throw refusal(`${site}: parameters`, "an array", parameters);
  return {
    parameters: parameters.map((type, index) => conversionOf(`${site}: the type of argument ${index + 1}`, type)),
    result: result === "void" ? VOID : conversionOf(`${site}: the type of the result`, result),
  };
}
