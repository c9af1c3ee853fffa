// Gives each declaration one name on every target.
import type { Alias, Constant, CType, Declared } from "../../model/model.ts";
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

function addAlias({ types, rounds }: Exports, { name, comment, isTag }: Declared, target: CType): void {
  const alias: Alias = { kind: "typedef", name, comment, isTag, target, constants: [] };
  types.push(alias);
  rounds[0].push(alias);
}

/** `time_t` belongs to time.h on one system, and to another file on the next. If one target exports it, all that use it do. */
function shareTypedefs(all: readonly Exports[]): void {
  const exported = new Map(all.flatMap(({ types }) => types.map((type) => [keyOf(type), type] as const)));
  for (const exports of all) {
    const own = new Set(exports.types.map(keyOf));
    for (const [key, type] of exported) {
      const scalar = !own.has(key) && !type.isTag && exports.unexported.get(type.name);
      if (scalar) addAlias(exports, type, scalar);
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
      addAlias(exports, type, type);
      Object.assign(type, { name: `${type.name}_${sortOf(type)}`, isTag: true });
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
  shareTypedefs(all);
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
