// The declarations of all targets, side by side.
import type { Constant, Declared, LibrarySymbol } from "../../model/model.ts";
import type { Names } from "../names.ts";
import type { Exports } from "./exports.ts";

/** One name of the module, and what it is on each target that has it. */
export interface Entry<Version> {
  readonly name: string;
  readonly versions: readonly Version[];
  /** The place of each version's target among the module's. */
  readonly places: readonly number[];
  /** Some target lacks it. */
  readonly isPartial: boolean;
}

export interface Merged {
  readonly types: readonly Entry<Declared>[];
  readonly constants: readonly Entry<Constant>[];
  readonly symbols: readonly Entry<LibrarySymbol>[];
}

/** Takes a list for each target. */
export function entriesOf<Version>(
  lists: readonly (readonly Version[])[],
  nameOf: (version: Version) => string,
): Entry<Version>[] {
  const all = lists.flatMap((list, place) => list.map((version) => ({ version, place })));
  return [...Map.groupBy(all, ({ version }) => nameOf(version))].map(([name, found]) => {
    const places = found.map(({ place }) => place);
    return {
      name,
      versions: found.map(({ version }) => version),
      places,
      isPartial: new Set(places).size < lists.length,
    };
  });
}

export function merge(all: readonly Exports[], tables: readonly (readonly LibrarySymbol[])[], names: Names): Merged {
  const nameOf = (item: Constant | Declared): string => names.of(item);
  return {
    types: entriesOf(
      all.map(({ types }) => types),
      nameOf,
    ),
    constants: entriesOf(
      all.map(({ constants }) => constants),
      nameOf,
    ),
    symbols: entriesOf(tables, ({ name }) => name),
  };
}
