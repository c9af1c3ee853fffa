// Gives each declaration one name on every target.
import type { Alias, Constant, Declared } from "../../model/model.ts";
import { isAggregate, isAlias } from "../../model/model.ts";
import { layoutOf } from "../../model/problems.ts";
import { Names } from "../names.ts";
import type { Exports } from "./exports.ts";

type Item = Constant | Declared;

/** C keeps tags apart from other names, and a macro can hide a type. */
const keyOf = (item: Item): string => `${"value" in item ? "constant" : item.isTag ? "tag" : "type"} ${item.name}`;

/** Types of one sort have one form in the declaration file. */
function sortOf(type: Declared): "alias" | "struct" | "opaque" {
  if (isAlias(type)) return "alias";
  return isAggregate(type) && typeof layoutOf(type) !== "string" ? "struct" : "opaque";
}

/** Windows has a typedef for `struct sockaddr`, and Linux has none. The first target to have a tag names it. */
function renameByTag(all: readonly Exports[]): void {
  const first = new Map<string, Declared>();
  const names = all.map(({ types }) => new Set(types.map(keyOf)));
  const isShared = (type: Declared): boolean => names.filter((own) => own.has(keyOf(type))).length === all.length;
  for (const [index, { types }] of all.entries()) {
    for (const type of types) {
      const named = type.tag && first.get(type.tag);
      if (!named && type.tag) first.set(type.tag, type);
      if (named && !isShared(type) && !names[index].has(keyOf(named)))
        Object.assign(type, { name: named.name, isTag: named.isTag });
    }
  }
}

/** Where a name is a struct on one target and something else on another, it becomes a typedef on all. */
function separateSorts(all: readonly Exports[]): void {
  const byKey = Map.groupBy(
    all.flatMap((exports) => exports.types.map((type) => ({ exports, type }))),
    ({ type }) => keyOf(type),
  );
  for (const group of byKey.values()) {
    const isOneEach = new Set(group.map(({ exports }) => exports)).size === group.length;
    if (!isOneEach || new Set(group.map(({ type }) => sortOf(type))).size === 1) continue;
    for (const { exports, type } of group.filter(({ type }) => !isAlias(type))) {
      const { name, comment, isTag } = type;
      const alias: Alias = { kind: "typedef", name, comment, isTag, target: type, constants: [] };
      Object.assign(type, { name: `${name}_${sortOf(type)}`, isTag: true });
      exports.types.push(alias);
      exports.rounds[0].push(alias);
    }
  }
}

/** A target may have two things of one name, such as a macro and the enum constant that it hides. */
function withKeys(items: readonly Item[]): Map<Item, string> {
  const groups = Map.groupBy(new Set(items), keyOf);
  return new Map([...groups].flatMap(([key, same]) => same.map((item, index) => [item, `${index} ${key}`] as const)));
}

export function nameExports(all: readonly Exports[]): Names {
  renameByTag(all);
  separateSorts(all);
  const names = new Names("js");
  const keys = new Map(all.flatMap(({ rounds }) => [...withKeys(rounds.flat())]));
  const leaders = new Map<string | undefined, Item>();
  for (const round of all[0].rounds.keys()) {
    const items = all.flatMap(({ rounds }) => rounds[round]);
    for (const item of items) if (!leaders.has(keys.get(item))) leaders.set(keys.get(item), item);
    names.assign(items.filter((item) => leaders.get(keys.get(item)) === item));
    for (const item of items) names.share(item, leaders.get(keys.get(item)) as Item);
  }
  return names;
}
