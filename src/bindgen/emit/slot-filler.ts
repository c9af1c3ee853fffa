// Writes the part of a .ts module that fills its wrappers' slots, as api/modules/wrappers.ts does for a .js one.
import { SLOT_TABLE } from "../model/model.ts";
import type { Names } from "./names.ts";
import { list, literal } from "./text.ts";

interface SlotFiller {
  readonly imports: string[];
  readonly statements: string[];
  /** What to call in place of `dlopen`. */
  readonly open: string;
}

/** `libraries` are the expressions that name the libraries to look in, in order. */
export function emitSlotFiller(slots: readonly string[], libraries: readonly string[], names: Names): SlotFiller {
  const [open, addressOf, view] = ["openWithSlots", "addressOf", "view"].map((name) => names.take(name));
  const imports = Object.entries({ addressOf, view }).map(([name, local]) =>
    name === local ? name : `${name} as ${local}`,
  );
  const statement = `/** The wrappers import nothing. Each reaches what it uses through a slot, which is filled here. */
const ${open} = ((image: globalThis.Uint8Array, entries: {}) => {
  const slots = ${list(slots.map(literal)).replaceAll("\n", "\n  ")};
  const wanted = Object.fromEntries(slots.map((name) => [name, { type: "u8", optional: true } as const]));
  const sources = [${libraries.join(", ")}].map((name) => dlopen(name, wanted));
  const addresses = slots.map((name) => {
    const found = sources.map(({ symbols }) => symbols[name]).find((symbol) => symbol);
    if (!found) throw new globalThis.Error(\`The macros need \${name}, which the library lacks\`);
    return ${addressOf}(found);
  });
  sources[0]?.close();
  // Equal bytes are one library, whose slots may be taken. Padding makes another.
  for (let padding = 0; ; padding++) {
    const padded = new globalThis.Uint8Array(image.length + padding);
    padded.set(image);
    const opened = dlopen(padded, { ...entries, ${SLOT_TABLE}: { type: "u8" } });
    const filled = new globalThis.BigUint64Array(${view}(${addressOf}(opened.symbols.${SLOT_TABLE}), 8 * slots.length));
    if (filled.every((address) => address === 0n)) filled.set(addresses);
    if (filled.every((address, index) => address === addresses[index])) return opened;
    opened.close();
  }
}) as unknown as typeof dlopen;`;
  return { imports, statements: [statement], open };
}
