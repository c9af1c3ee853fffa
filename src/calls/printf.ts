// Reads a printf format for the types of a variadic call's extra arguments.
import { numberType } from "../abi/derived.ts";
import { BOOL, CSTRING, F64, I32, POINTER } from "../abi/scalars.ts";
import { isAddress, type Type } from "../abi/types.ts";
import { backend } from "../backends/select.ts";
import { hostModel, isWindows } from "../system/host.ts";

/** One argument that a format asks for. */
export interface Wanted {
  readonly type: Type;
  /** As it is written, such as `%-*ld`. */
  readonly conversion: string;
}

/** The width, the precision, the length modifier and the letter. In `%1$d` the letter is `$`, which nothing knows. */
const CONVERSION = /%[-+ #0']*(\*|\d*)(?:\.(\*|\d*))?(hh|ll|I64|I32|[hlqjztLI])?(.?)/gs;

const INTEGERS: Record<string, string> = {
  "": "int",
  hh: "int",
  h: "int",
  l: "long",
  ll: "long long",
  q: "long long",
  j: "long long",
  z: "long long",
  t: "long long",
};

/** To glibc, `I` is a flag and `64` a width. */
const WINDOWS_INTEGERS: Record<string, string> = { I: "long long", I32: "int", I64: "long long" };

const named = (name: string): Type => hostModel.names.get(name) as Type;

function typeFor(letter: string, length: string, isWide: boolean): Type | undefined {
  if (/[diouxX]/.test(letter)) {
    const name = INTEGERS[length] ?? (isWindows ? WINDOWS_INTEGERS[length] : undefined);
    // As asNumber, an unsigned type also takes -1 for all ones.
    return name === undefined ? undefined : /[di]/.test(letter) ? named(name) : numberType(named(`unsigned ${name}`));
  }
  if (/[aefg]/i.test(letter)) return length === "L" ? named("long double") : /^l?$/.test(length) ? F64 : undefined;
  switch (length + letter) {
    case "c":
    case "lc":
      return I32;
    case "s":
      // Microsoft's wide functions take wide text for it.
      return isWide && isWindows ? named("wstring") : CSTRING;
    case "ls":
      return named("wstring");
    case "p":
      return POINTER;
    default:
      return undefined;
  }
}

/** The arguments that `format` asks for, or the conversion that is not understood. */
export function readFormat(format: string, isWide: boolean): Wanted[] | string {
  const wanted: Wanted[] = [];
  for (const [conversion, width, precision, length = "", letter] of format.matchAll(CONVERSION)) {
    if (conversion === "%%" || (conversion === "%m" && backend.os === "linux")) continue;
    const type = typeFor(letter, length, isWide);
    if (!type) return conversion;
    for (const part of [width, precision]) if (part === "*") wanted.push({ type: I32, conversion });
    wanted.push({ type, conversion });
  }
  return wanted;
}

/** Whether an argument of a type of its own is, after C's promotions, what a conversion reads. */
export function promotesTo(given: Type, wanted: Type): boolean {
  if (wanted.kind === "integer")
    return (given === BOOL || given.kind === "integer") && Math.max(given.size, 4) === wanted.size;
  if (wanted.kind === "float") return given.kind === "float" && (given.bits === 32 ? 64 : given.bits) === wanted.bits;
  if (wanted.kind === "string" && given.kind === "string") return given.unitSize === wanted.unitSize;
  return isAddress(given);
}
