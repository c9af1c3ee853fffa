// The types that C spells with several words in any order, such as `long unsigned int`.
import { complexType } from "../../abi/derived.ts";
import type { Type } from "../../abi/types.ts";
import { type Located, located, quoted, Refusal } from "../refusal.ts";
import type { Namespace } from "../scope/namespace.ts";
import type { Declared } from "../scope/shapes.ts";

/** From sorted words to the name in the data model. An integer may also have one word for its sign. */
const INTEGERS: Readonly<Record<string, string>> = {
  char: "char",
  __int8: "char",
  short: "short",
  "int short": "short",
  __int16: "short",
  "": "int",
  int: "int",
  __int32: "int",
  long: "long",
  "int long": "long",
  "long long": "long long",
  "int long long": "long long",
  __int64: "long long",
  __int128: "__int128",
};
const OTHERS: Readonly<Record<string, string>> = {
  void: "void",
  _Bool: "_Bool",
  float: "float",
  double: "double",
  "double long": "long double",
};

/** `signed` and `unsigned` sort after the other words of an integer. */
function nameOf(spelling: string): string | undefined {
  // Whether plain char has a sign is up to the data model.
  if (spelling === "char signed") return "signed char";
  const integer = INTEGERS[spelling.replace(/ ?(un)?signed$/, "")];
  if (!integer) return OTHERS[spelling];
  return spelling.endsWith("unsigned") ? `unsigned ${integer}` : integer;
}

/** `named` is a typedef among the words. Only `_Complex` can go with one, as in `_Complex _Float16`. */
export function arithmeticType(
  namespace: Namespace,
  where: Located,
  words: readonly string[],
  named?: Declared,
): Declared {
  const isComplex = words.includes("_Complex");
  const spelling = words
    .filter((word) => word !== "_Complex")
    .sort()
    .join(" ");
  const name = isComplex && spelling === "" ? "double" : nameOf(spelling);
  if (name === undefined || (named && spelling !== "")) {
    throw new Refusal(where, `${quoted(words.join(" "))} ${named ? "cannot go with another type" : "is not a type"}`);
  }
  const type = named ? namespace.values.of(where, named) : (namespace.model.names.get(name) as Type);
  if (isComplex) return namespace.shapes.basic(located(where, () => complexType(type)));
  return namespace.shapes.basic(type, spelling === "char" ? "cstring" : undefined);
}
