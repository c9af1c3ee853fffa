// --target, and the options whose values can be meant for some targets only, as in `--library win32=zlib1`.
import { UsageError } from "../failure.ts";
import { allTargets, type Target, thisMachine } from "../model/target.ts";

/** A target's whole name means that one. Else each word must be in the name, as `linux` and `musl` are. */
function targetsCalled(prefix: string): Target[] {
  const all = allTargets();
  const exact = all.filter(({ name }) => name === prefix);
  const hasWords = ({ name }: Target): boolean => prefix.split("-").every((word) => name.split("-").includes(word));
  return exact.length > 0 ? exact : all.filter(hasWords);
}

const namesOf = (targets: readonly Target[]): string => targets.map(({ name }) => name).join(", ");

/** The same targets give the same module, in whatever order they are named. */
export function chooseTargets(given: readonly string[] | undefined): Target[] {
  if (!given) return [thisMachine()];
  const words = given.flatMap((list) => list.split(",").map((word) => word.trim()));
  const chosen = words.flatMap((word) => {
    const found = word === "all" ? allTargets() : targetsCalled(word);
    if (found.length > 0) return found.map(({ name }) => name);
    throw new UsageError(`--target ${JSON.stringify(word)} is unknown. Give all, or some of ${namesOf(allTargets())}.`);
  });
  return allTargets().filter(({ name }) => chosen.includes(name));
}

/** The values of one option. */
export class ByTarget {
  readonly #entries: { readonly value: string; readonly only?: readonly string[] }[];

  /** With no `targets`, --target is not given, and a value such as `a=b.so` is a file's name. */
  constructor(option: string, values: readonly string[], targets: readonly Target[] | undefined) {
    this.#entries = values.map((text) => {
      const [, prefix, value] = /^([\w-]+)=(.*)$/s.exec(text) ?? [];
      const only = prefix ? targetsCalled(prefix).map(({ name }) => name) : [];
      if (!prefix || (!targets && only.length === 0)) return { value: text };
      const fail = (problem: string): UsageError => new UsageError(`${option} ${JSON.stringify(text)}: ${problem}`);
      if (only.length === 0) throw fail(`${prefix} is no target, nor a part of one: ${namesOf(allTargets())}`);
      if (value === "") throw fail("it needs a value after the =");
      return { value, only };
    });
  }

  /** Those with a prefix that fits, and then those with none. */
  all(target: Target): string[] {
    return [...this.#prefixed(target), ...this.#plain()];
  }

  /** Those with a prefix that fits, or else those with none. */
  best(target: Target): string[] {
    const own = this.#prefixed(target);
    return own.length > 0 ? own : this.#plain();
  }

  /** The prefix that fits the fewest targets comes first. */
  #prefixed({ name }: Target): string[] {
    const fitting = this.#entries.flatMap(({ value, only }) => (only?.includes(name) ? { value, only } : []));
    return fitting.sort((a, b) => a.only.length - b.only.length).map(({ value }) => value);
  }

  #plain(): string[] {
    return this.#entries.flatMap(({ value, only }) => (only ? [] : value));
  }
}
