// Shares out the names of a module's top level, so that none clashes with another or with JavaScript's.
import type { Constant, Declared } from "../model/model.ts";

/** What a module cannot declare as a constant or a type, and what the generated code uses itself. */
const RESERVED = `
  any arguments as await bigint boolean break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function globalThis if implements import in infer instanceof interface intrinsic
  keyof let never new null number object package private protected public readonly return static string super switch
  symbol this throw true try typeof undefined unique unknown var void while with yield Infinity NaN Object Symbol URL
  array bits chars complex dlopen fn member opaque pointer struct union vector Handle Output library symbols
`
  .trim()
  .split(/\s+/);

const IDENTIFIER_PART = /[$\p{ID_Continue}]/u;

function asIdentifier(name: string): string {
  const kept = [...name].map((character) => (IDENTIFIER_PART.test(character) ? character : "_")).join("");
  return /^[$_\p{ID_Start}]/u.test(kept) ? kept : `_${kept}`;
}

/** Shares out the names of a module's top level. */
export class Names {
  readonly #taken = new Set(RESERVED);
  readonly #given = new Map<Constant | Declared, string>();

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

  of(item: Constant | Declared): string {
    return this.#given.get(item) as string;
  }
}
