// Writes the part of a module that holds the wrappers, and loads them when the first is read.
import { Buffer } from "node:buffer";
import type { LibrarySymbol, Wrappers } from "../model/model.ts";
import type { Names } from "./names.ts";
import { emitSlotFiller } from "./slot-filler.ts";
import { block, comment, literal, wrap } from "./text.ts";
import { emitByValue } from "./variant-chooser.ts";

interface WrapperTable {
  readonly symbols: readonly LibrarySymbol[];
  readonly entries: readonly string[];
  /** The expression that names the library. */
  readonly library: string;
  /** Those that name the libraries in which to look after it. */
  readonly others: readonly string[];
}

const ABOUT = `Macros and inline functions. This is the C source of the library below, which was compiled after the headers.`;

/** Returns what to import, the statements, and the end of the one that exports `symbols`. */
export function emitWrappers(
  { source, bytes, isLinked, slots }: Wrappers,
  table: WrapperTable,
  names: Names,
): { imports: string[]; statements: string[]; symbols: string } {
  // The table is in the scope of `bytes`, so that must hide no type.
  const [open, add, decode, array] = ["openWrappers", "addWrappers", "decodeBase64", "bytes"].map((name) =>
    names.take(name),
  );
  const byValue = emitByValue(table.symbols, names);
  const entries = block(table.entries).replaceAll("\n", "\n  ");
  const filler = slots?.length ? emitSlotFiller(slots, [table.library, ...table.others], names) : undefined;
  const share =
    isLinked || slots
      ? ""
      : `  // They find the library's symbols among the global ones.\n  dlopen(${table.library}, {}, { global: true }).close();\n`;
  const opening = `${comment(`${ABOUT}\n\n${source}`, "/*")}function ${open}() {
${share}  const ${array} = ${decode}("${Buffer.from(bytes).toString("base64")}");
  return ${filler?.open ?? "dlopen"}(${array}, ${byValue ? `${byValue.addVariants}(${entries})` : entries});
}`;
  const decoding = `function ${decode}(text: string): globalThis.Uint8Array {
  const { fromBase64 } = globalThis.Uint8Array as { fromBase64?: typeof ${decode} };
  return fromBase64?.(text) ?? globalThis.Uint8Array.from(globalThis.atob(text), (unit) => unit.charCodeAt(0));
}`;
  const adding = `/** The wrappers are loaded when the first is read, and closed with the library. */
function ${add}(names: string): never {
  const { symbols, close: closeLibrary } = library;
  let wrappers: { symbols: object; close(): void } | undefined;
  let isClosed = false;
  for (const name of names.trim().split(/\\s+/)) {
    const get = (): unknown => {
      if (isClosed && !wrappers) throw new globalThis.Error(\`\${name}() belongs to a library that has been closed\`);
      wrappers ??= ${open}();
      const value: unknown = ${byValue?.choose ?? "globalThis.Reflect.get"}(wrappers.symbols, name);
      globalThis.Reflect.defineProperty(symbols, name, { value });
      return value;
    };
    Object.defineProperty(symbols, name, { get, enumerable: true, configurable: true });
  }
  const close = (): void => {
    isClosed = true;
    wrappers?.close();
    closeLibrary();
  };
  Object.assign(library, { close, [Symbol.dispose]: close });
  return symbols as never;
}`;
  const type = `typeof library.symbols & (typeof ${open} extends () => { symbols: infer Wrapped } ? Wrapped : never)`;
  const lines = wrap([...new Set(table.symbols.map(({ name }) => name))])
    .split("\n")
    .map((line) => literal(line.slice(1)));
  return {
    imports: filler?.imports ?? [],
    statements: [opening, decoding, ...(filler?.statements ?? []), ...(byValue?.statements ?? []), adding],
    symbols: `: ${type} = ${add}(\n  ${lines.join(" +\n  ")},\n);`,
  };
}
