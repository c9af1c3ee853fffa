// Shares out the names of a module's top level, so that none clashes with another or with JavaScript's.
import type { Constant, Declared } from "../model/model.ts";

const words = (text: string): string[] => text.trim().split(/\s+/);

/** What a module cannot declare as a constant or a type. */
const RESERVED = words(`
  any arguments as await bigint boolean break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function globalThis if implements import in infer instanceof interface intrinsic
  keyof let never new null number object package private protected public readonly return static string super switch
  symbol this throw true try typeof undefined unique unknown var void while with yield Infinity NaN
`);

/** What the generated code of each form uses itself. */
const USED = {
  ts: words(
    `Object Symbol URL array bits chars complex dlopen fn member opaque pointer struct union vector Handle Output library symbols`,
  ),
  js: words("URL library openLibrary symbols"),
};

/** Of those reserved, the names that a parameter may have. */
const TYPE_WORDS = words(
  "any as bigint boolean infer intrinsic keyof never number object readonly string symbol unique unknown",
);

const IDENTIFIER_PART = /[$\p{ID_Continue}]/u;

function asIdentifier(name: string): string {
  const kept = [...name].map((character) => (IDENTIFIER_PART.test(character) ? character : "_")).join("");
  return /^[$_\p{ID_Start}]/u.test(kept) ? kept : `_${kept}`;
}

/** The header's names of a function's parameters, as TypeScript takes them. One that has none is named by its place. */
export function parameterLabels(names: readonly string[]): string[] {
  const taken = new Set(RESERVED.filter((word) => !TYPE_WORDS.includes(word)));
  return names.map((name, index) => {
    let label = asIdentifier(name || `arg${index + 1}`);
    while (taken.has(label)) label += "_";
    taken.add(label);
    return label;
  });
}

/** Shares out the names of a module's top level. */
export class Names {
  readonly #taken: Set<string>;
  readonly #given = new Map<Constant | Declared, string>();

  constructor(form: keyof typeof USED = "ts") {
    this.#taken = new Set([...RESERVED, ...USED[form]]);
  }

  has(name: string): boolean {
    return this.#taken.has(name);
  }

  /** `wanted` if it is free, and else that with underscores. */
  take(wanted: string): string {
    let name = wanted;
    while (this.#taken.has(name)) name += "_";
    this.#taken.add(name);
    return name;
  }

  /** Gives each item that has none its name in C, if that is free. Tags give way to other names. */
  assign(items: readonly (Constant | Declared)[]): void {
    const isTag = (item: Constant | Declared): boolean => "isTag" in item && item.isTag;
    const ranked = [...items.filter((item) => !isTag(item)), ...items.filter(isTag)];
    for (const mayRename of [false, true]) {
      for (const item of ranked) {
        const name = asIdentifier(item.name);
        if (!this.#given.has(item) && (mayRename || !this.#taken.has(name))) this.#given.set(item, this.take(name));
      }
    }
  }

  /** Gives an item the name of the one that is the same declaration on another target. */
  share(item: Constant | Declared, same: Constant | Declared): void {
    this.#given.set(item, this.of(same));
  }

  of(item: Constant | Declared): string {
    return this.#given.get(item) as string;
  }
}
