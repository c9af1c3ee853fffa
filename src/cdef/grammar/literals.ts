// Literals, each with the type that C gives it.
import type { DataModel } from "../../abi/model.ts";
import { type Fraction, precisionOf, timesPowerOfTwo } from "../constants/fractions.ts";
import { type Constant, fits, INT, type IntegerKind, wrap } from "../constants/integers.ts";
import { fromFraction, type Real } from "../constants/reals.ts";
import { needsBindgen, quoted, Refusal } from "../refusal.ts";
import type { Token } from "../tokens/lexer.ts";
import { integerNamed } from "../vocabulary/target.ts";

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?(?:ll?)?|ll?u)$/;
const DECIMAL_REAL = /^(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?([fl]?)$/;
const HEX_REAL = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([-+]?\d+)([fl]?)$/;
const MOST_EXPONENT = 21_000;
const CHARACTER = /\\([0-7]{1,3})|\\x([\da-fA-F]+)|\\u([\da-fA-F]{4})|\\U([\da-fA-F]{8})|\\(.)|./gsu;
const ESCAPES = new Map(
  Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, '"': 34, "'": 39, "?": 63, "\\": 92 }),
);

export function integerLiteral(model: DataModel, token: Token): Constant {
  const match = INTEGER.exec(token.text.toLowerCase().replaceAll("'", ""));
  if (!match) throw needsBindgen(token, `${quoted(token.text)} is not an integer`);
  const [, digits, suffix] = match;
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  if (value >> 64n) throw new Refusal(token, `${quoted(token.text)} does not fit in 64 bits`);
  const longSize = integerNamed(model, "long").size;
  const signs = suffix.includes("u") ? [false] : digits[0] === "0" ? [true, false] : [true];
  for (let size = suffix.includes("ll") ? 8 : suffix.includes("l") ? longSize : 4; ; size *= 2) {
    const signed = signs.find((signed) => fits(value, { size, signed }));
    if (signed !== undefined) return { value, kind: { size, signed } };
  }
}

export function isRealLiteral({ text }: Token): boolean {
  return (/^0x/i.test(text) ? /[.p]/i : /[.e]/i).test(text);
}

export function realLiteral(model: DataModel, token: Token): Real {
  const text = token.text.toLowerCase().replaceAll("'", "");
  const [decimal, hex] = [DECIMAL_REAL.exec(text), HEX_REAL.exec(text)];
  const suffix = (decimal ?? hex)?.at(-1);
  if (suffix === undefined) throw needsBindgen(token, `${quoted(token.text)} is not a number`);
  const kind = precisionOf(model.names.get(suffix === "l" ? "long double" : suffix === "f" ? "float" : "double"));
  const [, whole, fraction = "", written = "0"] = (decimal ?? hex) as string[];
  // Beyond this, any digits give zero or too much.
  const exponent = Math.min(Math.max(Number(written), -MOST_EXPONENT), MOST_EXPONENT);
  const digits = BigInt(`${hex ? "0x" : ""}${whole}${fraction}`);
  const scale = Math.min(Math.max(exponent - fraction.length, -MOST_EXPONENT / 3), MOST_EXPONENT / 3);
  const power = hex ? 1n : 10n ** BigInt(Math.abs(scale));
  const exact: Fraction = hex
    ? timesPowerOfTwo([digits, 1n], exponent - 4 * fraction.length)
    : scale < 0
      ? [digits, power]
      : [digits * power, 1n];
  const real = fromFraction(exact, kind);
  if (!real.exact) throw new Refusal(token, `${quoted(token.text)} is too large`);
  return real;
}

/** Adjacent string literals as one string. */
export function stringLiteral(model: DataModel, tokens: readonly Token[]): string {
  const prefixes = tokens.map(({ text }) => text.slice(0, text.indexOf('"')));
  const { size } = prefixedKind(model, prefixes.find(Boolean) ?? "");
  const units = tokens.flatMap((token, index) =>
    codeUnits(token, token.text.slice(prefixes[index].length + 1, -1), size),
  );
  if (units.every((unit) => unit <= (size === 1 ? 0xff : 0x10ffff))) {
    if (size > 1) return units.map((unit) => String.fromCodePoint(unit)).join("");
    const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(new Uint8Array(units));
    if (String(new TextEncoder().encode(text)) === String(units)) return text;
  }
  throw new Refusal(tokens[0], "this string is not valid Unicode");
}

function prefixedKind(model: DataModel, prefix: string): IntegerKind {
  if (prefix === "L") return integerNamed(model, "wchar_t");
  return { size: prefix === "U" ? 4 : prefix === "u" ? 2 : 1, signed: false };
}

function codeUnits(token: Token, text: string, unitSize: number): number[] {
  return [...text.matchAll(CHARACTER)].flatMap(([whole, octal, hex, short, long, escaped]) => {
    if (octal ?? hex) return octal ? Number.parseInt(octal, 8) : Number.parseInt(hex, 16);
    const universal = short ?? long;
    const code = escaped ? ESCAPES.get(escaped) : universal ? Number.parseInt(universal, 16) : whole.codePointAt(0);
    if (code === undefined || code > 0x10ffff) throw new Refusal(token, `${whole} is not an escape sequence`);
    return unitSize === 1 && code > 0x7f ? [...new TextEncoder().encode(String.fromCodePoint(code))] : code;
  });
}

export function characterLiteral(model: DataModel, token: Token): Constant {
  const start = token.text.indexOf("'");
  const prefix = token.text.slice(0, start);
  const kind = prefix ? prefixedKind(model, prefix) : integerNamed(model, "char");
  const units = codeUnits(token, token.text.slice(start + 1, -1), kind.size);
  if (units.length === 0 || units.length > (prefix ? 1 : 4) || units.some((unit) => unit >= 256 ** kind.size)) {
    throw new Refusal(token, `the character constant ${quoted(token.text)} does not fit its type`);
  }
  // Several characters, as in 'RIFF', are the bytes of an int, highest first.
  const value = units.reduce((sum, unit) => (sum << 8n) | BigInt(unit), 0n);
  return { value: wrap(value, units.length > 1 ? INT : kind), kind: prefix ? kind : INT };
}
