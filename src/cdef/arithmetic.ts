/* The types that C spells with several words in any order, such as `long unsigned int`. */
import { complexType } from "../abi/derived.ts";
import type { Type } from "../abi/types.ts";
import type { Declared } from "./declared.ts";
import type { Namespace } from "./namespace.ts";
import { type Located, located, quoted, Refusal } from "./refusal.ts";

const INTEGERS = {
  char: ["char", "__int8"],
  short: ["short", "int short", "__int16"],
  int: ["", "int", "__int32"],
  long: ["long", "int long"],
  "long long": ["long long", "int long long", "__int64"],
  __int128: ["__int128"],
};

function sorted(words: readonly string[]): string {
  return [...words].sort().join(" ").trim();
}

/** From sorted words to the name in the data model. */
const NAMES = new Map([
  ...["void", "_Bool", "float", "double", "long double"].map((name) => [sorted(name.split(" ")), name] as const),
  ...Object.entries(INTEGERS).flatMap(([name, spellings]) =>
    spellings.flatMap((spelling) =>
      ["", "signed", "unsigned"].map(
        (sign) => [sorted([sign, ...spelling.split(" ")]), sign === "unsigned" ? `unsigned ${name}` : name] as const,
      ),
    ),
  ),
]);

/** `named` is a typedef among the words. Only `_Complex` can go with one, as in `_Complex _Float16`. */
export function arithmeticType(
  namespace: Namespace,
  where: Located,
  words: readonly string[],
  named?: Declared,
): Declared {
  const isComplex = words.includes("_Complex");
  const spelling = sorted(words.filter((word) => word !== "_Complex"));
  const name = isComplex && spelling === "" ? "double" : NAMES.get(spelling);
  if (name === undefined || (named && spelling !== "")) {
    throw new Refusal(where, `${quoted(words.join(" "))} ${named ? "cannot go with another type" : "is not a type"}`);
  }
  // Whether plain char has a sign is up to the data model.
  const type = named
    ? namespace.values.of(where, named)
    : (namespace.model.names.get(spelling === "char signed" ? "signed char" : name) as Type);
  if (isComplex) return namespace.shapes.basic(located(where, () => complexType(type)));
  return namespace.shapes.basic(type, spelling === "char" ? "cstring" : undefined);
}
