// A macro's parameter has no type, so its wrapper is built for several. This chooses one as C does by a literal.

type Call = (...values: unknown[]) => unknown;

/** The type of each kind of literal: `1`, `1LL` or 3000000000, one of 2^63 or more, and `0.5`. */
export const KIND_TYPES = { i: "int", l: "long long", u: "unsigned long long", d: "double" } as const;

/** "z" for -0, and "?" for what is no number of 64 bits, which no variant has. */
function kindOf(value: unknown): string {
  if (Object.is(value, -0)) return "z";
  if (typeof value === "number") return (value | 0) === value ? "i" : Number.isSafeInteger(value) ? "l" : "d";
  if (typeof value !== "bigint") return "?";
  return BigInt.asIntN(64, value) === value ? "l" : BigInt.asUintN(64, value) === value ? "u" : "?";
}

/**
 * A function like `base`, that calls the variant for the values at `positions`. `result` is how the result of `base`
 * arrives, and so how that of every variant must. bindgen/emit/variant-chooser.ts writes the same into a .ts module.
 */
export function chooseByValue<Base extends object>(
  name: string,
  base: Base,
  positions: readonly number[],
  result: "number" | "bigint" | "other",
  variant: (kinds: string) => object | undefined,
): Base {
  const known = new Map<string, object | undefined>();
  const remedy = "Give the macro its types with eightbyte bindgen --declare";
  // Only a double keeps the sign of -0, but where C takes none it is an int.
  const find = (kinds: string): object | undefined =>
    kinds.includes("z") ? (find(kinds.replace("z", "d")) ?? find(kinds.replace("z", "i"))) : variant(kinds);
  /** Turns the booleans among `values` into ints. */
  function choose(values: unknown[]): Call & Record<string, Call> {
    let kinds = "";
    for (const at of positions) {
      if (typeof values[at] === "boolean") values[at] = Number(values[at]);
      kinds += kindOf(values[at]);
    }
    const found = known.get(kinds) ?? known.set(kinds, find(kinds)).get(kinds);
    if (found) return found as Call & Record<string, Call>;
    const given = positions.map((at) => (/^(number|bigint)$/.test(typeof values[at]) ? values[at] : typeof values[at]));
    throw new TypeError(`${name}() is a macro that was not built for (${given.join(", ")}). ${remedy}`);
  }
  function convert(value: unknown): unknown {
    if (result === "other" || typeof value === result) return value;
    // An async call that captures errno gives both.
    if (typeof value === "object") return { ...value, result: convert((value as { result: unknown }).result) };
    if (result === "bigint" && Number.isInteger(value)) return BigInt(value as number);
    if (result === "number" && Number.isSafeInteger(Number(value))) return Number(value);
    throw new RangeError(`${name}() gave ${value}, which its result, a ${result}, cannot hold. ${remedy}`);
  }
  const call: Call = (...values) => convert(choose(values)(...values));
  const later: Call = async (...values) => convert(await choose(values).async(...values));
  const out: Call = (...values) => {
    const all = choose(values).out(...values) as unknown[];
    return result === "other" ? all : all.with(0, convert(all[0]));
  };
  // The rest, such as its address, is the base's.
  return Object.defineProperties(Object.setPrototypeOf(call, base), {
    name: { value: name },
    async: { value: later },
    ...("out" in base && { out: { value: out } }),
  });
}
