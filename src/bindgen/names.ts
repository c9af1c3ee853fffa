import type { Constant, Declared } from "./model.ts";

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

/** Gives each item its name in C if that is free, and adds underscores if not. Tags give way to other names. */
export function assignNames(items: readonly (Constant | Declared)[]): Map<Constant | Declared, string> {
  const taken = new Set(RESERVED);
  const names = new Map<Constant | Declared, string>();
  const isTag = (item: Constant | Declared): boolean => "isTag" in item && item.isTag;
  const ranked = [...items.filter((item) => !isTag(item)), ...items.filter(isTag)];
  for (const mayRename of [false, true]) {
    for (const item of ranked) {
      let name = asIdentifier(item.name);
      while (mayRename && taken.has(name)) name += "_";
      if (names.has(item) || taken.has(name)) continue;
      taken.add(name);
      names.set(item, name);
    }
  }
  return names;
}
