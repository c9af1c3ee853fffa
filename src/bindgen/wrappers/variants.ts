// Builds a macro once for each kind of literal that its untyped parameters may be, so that a call can choose by value.
import type { KIND_TYPES } from "../../calls/macro-variants.ts";
import type { Job } from "../options/options.ts";
import { isWide, type Probed, probeAll } from "./probe.ts";
import type { Wrapper } from "./source.ts";

type Kind = keyof typeof KIND_TYPES;

/** A literal of 64 bits is a `long` wherever that is wide enough, and `%ld` or `_Generic` can tell. */
const SPELLINGS: Readonly<Record<Kind, string>> = { i: "int", l: "__INT64_TYPE__", u: "__UINT64_TYPE__", d: "double" };

function product(letters: string, count: number): string[] {
  return count === 0 ? [""] : product(letters, count - 1).flatMap((start) => [...letters].map((last) => start + last));
}

export const MOST_FULLY_MIXED = 3;

/** Every mix for up to three parameters. Beyond that there are too many, so only the likeliest. */
function mixesOf(count: number): string[] {
  if (count <= MOST_FULLY_MIXED) return product("ilud", count);
  const alike = [..."ilud"].map((kind) => kind.repeat(count));
  const oneOdd = [..."lud"].flatMap((kind) =>
    [...alike[0]].map((_, at) => `${"i".repeat(at)}${kind}`.padEnd(count, "i")),
  );
  return [...new Set([...alike, ...oneOdd, ...(count <= 5 ? [...product("il", count), ...product("id", count)] : [])])];
}

/** The wrapper with these kinds for its untyped parameters. It may convert them to others before the macro sees them. */
export function withKinds(wrapper: Wrapper, kinds: string, seenAs = kinds): Wrapper {
  const { untyped = [] } = wrapper;
  const spell = (letters: string, index: number): string | undefined =>
    SPELLINGS[letters[untyped.indexOf(index)] as Kind];
  const parameters = wrapper.parameters.map((parameter, index) => ({
    ...parameter,
    type: spell(kinds, index) ?? parameter.type,
  }));
  const values = parameters.map(({ name }, index) =>
    spell(kinds, index) === spell(seenAs, index) ? name : `((${spell(seenAs, index)})${name})`,
  );
  return { ...wrapper, parameters, body: `${wrapper.name}(${values.join(", ")})` };
}

/** What a C programmer would write where an integer does not compile: `1L` for `%ld`, and `1.0` for `isnan`. */
function widened(kinds: string): string[] {
  return [kinds, kinds.replaceAll("i", "l"), kinds.replace(/[il]/g, "u"), "d".repeat(kinds.length)];
}

/** One JavaScript function has one kind of result, so only a number may differ from the macro's first wrapper. */
function resultFor(base: Probed, variant: Probed): string | undefined {
  // Without its typedef a size arrives whole, so the chooser is the one to refuse what a number cannot hold.
  if (base.givesNumber && isWide(variant)) return variant.plainResult;
  if (variant.plainResult === base.plainResult) return base.result;
  return base.givesNumber && variant.givesNumber ? variant.plainResult : undefined;
}

/** Each wrapper, followed by its variants. */
export function withVariants(job: Job, wrappers: readonly Probed[]): Wrapper[] {
  const drafts = wrappers.map((base) =>
    (base.untyped?.length ? mixesOf(base.untyped.length) : []).map((kinds) => ({
      ...withKinds(base, kinds),
      kinds,
      result: undefined,
    })),
  );
  const outcomes = probeAll(job, drafts.flat());
  return wrappers.flatMap((base, index) => {
    const sound = new Map(drafts[index].map((draft) => [draft.kinds, outcomes.get(draft) as Probed | string]));
    const variants = [...sound.keys()].flatMap((kinds) => {
      const seenAs = widened(kinds).find((other) => typeof sound.get(other) === "object");
      const variant = sound.get(seenAs ?? "") as Probed | undefined;
      const result = variant && resultFor(base, variant);
      return result ? { ...withKinds(base, kinds, seenAs), kinds, result, layouts: undefined } : [];
    });
    return [base, ...variants];
  });
}
