// The public `dlopen`. mod.ts exports it and the rest of this folder:
//   builders, structs       types
//   calls                   `bind`, `callback` and the other functions around calls
//   cdef                    C declarations
//   live, memory            live objects and their lifetimes; refs, `read` and `write`
//   locate, accessor-cache  what those two share, and their fast path
//   modules/                what a module from bindgen calls
//   typing/                 what exists only for TypeScript

import { booleanOption, checkObject, checkOptions, wrongType } from "../abi/errors.ts";
import { parseSignature } from "../abi/signature.ts";
import { type CheckedSignature, checkStorable, isFlexible, isRecord, type Type, TypeBase } from "../abi/types.ts";
import { createFunction } from "../calls/function.ts";
import { freeFor } from "../calls/function-pointers.ts";
import { requireGuard } from "../calls/guarded/failure.ts";
import { Lifetime, type Target } from "../calls/target.ts";
import { conventionOf } from "../cpu/all.ts";
import { startReport } from "../crashes/report.ts";
import { findClass } from "../live/entry.ts";
import { type LoadedLibrary, loader } from "../loading/loader.ts";
import { openLibrary } from "../loading/search.ts";
import { foreignRef } from "../marshal/refs.ts";
import { planCall } from "../shim/classify.ts";
import { hostModel } from "../system/host.ts";
import { typeOf } from "./builders.ts";
import { declarationsIn } from "./cdef.ts";
import type {
  DeclaredSymbols,
  Global,
  Library,
  LibraryName,
  LibraryOptions,
  Signature,
  Symbols,
  SymbolTable,
} from "./typing/functions.ts";
import type { FunctionSpec, OnlyKeys } from "./typing/values.ts";

const OPTIONS = ["global", "lazy", "deep", "serial", "live", "guarded"];

export function parseLibraryOptions(site: string, options: unknown): LibraryOptions {
  const checked = checkOptions(site, options, OPTIONS);
  const [global, lazy, deep, serial, live, guarded] = OPTIONS.map((key) => booleanOption(site, checked, key));
  return { global, lazy, deep: checked.deep === undefined ? undefined : deep, serial, live, guarded };
}

interface Entry {
  readonly key: string;
  readonly name: string;
  readonly optional: boolean;
  readonly declared: CheckedSignature | Type;
}

function parseGlobal(site: string, definition: Record<string, unknown>): Type {
  checkOptions(site, definition, ["type", "name", "optional"]);
  const type = typeOf(`${site}: the type`, definition.type);
  // These two have an address but no value.
  return type.kind === "opaque" || isFlexible(type) ? type : checkStorable(`${site}: the type`, type);
}

/** Only a wide vector needs it, alone or filling an aggregate. */
function mayNeedWideRegister(type: Type): boolean {
  if (type.size !== 32 && type.size !== 64) return false;
  if (isRecord(type)) return type.fields.some((field) => mayNeedWideRegister(field.type));
  return type.kind === "array" ? mayNeedWideRegister(type.element) : type.kind === "vector";
}

/** Functions are compiled on first use, but a CPU that cannot make a required call should be known at once. */
export function checkCpu({ key, optional, declared }: Entry): void {
  if (optional || !("parameters" in declared)) return;
  if (declared.guarded) requireGuard(`${key}()`);
  const isForeign =
    declared.abi !== hostModel.abi && conventionOf(declared.abi).cpu !== conventionOf(hostModel.abi).cpu;
  if (isForeign || mayNeedWideRegister(declared.result) || declared.parameters.some(mayNeedWideRegister))
    planCall(`${key}()`, declared);
}

export function parseEntry(key: string, given: unknown): Entry {
  // A function type, as made by fn() or a typedef, has a name of its own that is not the symbol's.
  if (given instanceof TypeBase)
    return { key, name: key, optional: false, declared: parseSignature(hostModel, `${key}()`, given) };
  const definition = checkObject(`dlopen(): the declaration of ${key}`, given);
  const isGlobal = "type" in definition;
  const site = isGlobal ? key : `${key}()`;
  const declared = isGlobal ? parseGlobal(site, definition) : parseSignature(hostModel, site, definition);
  const { name = key } = definition;
  if (typeof name !== "string" || name === "" || name.includes("\0"))
    throw wrongType(`${site}: the name`, "a symbol's name", name);
  return { key, name, optional: booleanOption(site, definition, "optional"), declared };
}

export function guardedByDefault(entry: Entry): Entry {
  const { declared } = entry;
  return "parameters" in declared ? { ...entry, declared: { ...declared, guarded: declared.guarded ?? true } } : entry;
}

export function createSymbol(
  { key, name, declared }: Entry,
  address: number,
  { path, handle }: LoadedLibrary,
  lifetime: Lifetime,
  free: Target["free"],
): unknown {
  if (!("parameters" in declared)) return foreignRef(declared, address, key, lifetime.lease);
  const replacement = loader.findReplacement(handle, name);
  const symbol =
    replacement === 0 && path !== undefined ? { path, name, address } : { address: replacement || address };
  return createFunction({ site: `${key}()`, signature: declared, symbol, lifetime, free }, key, findClass);
}

/** A large table costs little until its symbols are used. */
export function defineLazily(symbols: object, key: string, create: () => unknown): void {
  let value: unknown;
  function get(): unknown {
    value ??= create();
    // This fails, harmlessly, if the user has frozen the table.
    Reflect.defineProperty(symbols, key, { value, writable: false });
    return value;
  }
  Object.defineProperty(symbols, key, { get, enumerable: true, configurable: true });
}

function findSymbols(entries: readonly Entry[], loaded: LoadedLibrary, lifetime: Lifetime): object {
  // Such an object is a hash table from the start. A large one would end as that, after a new shape for each key.
  const symbols = entries.length > 128 ? Object.setPrototypeOf(Object.create(null), Object.prototype) : {};
  const missing: string[] = [];
  entries.forEach((entry) => {
    const { key, name, optional, declared } = entry;
    const isFunction = "parameters" in declared;
    const address = (isFunction ? loader.find : loader.findVariable)(loaded.handle, name);
    if (address === 0 && !optional) missing.push(JSON.stringify(name));
    const free =
      isFunction && declared.free && address !== 0 ? freeFor(`${key}()`, declared, loaded.handle) : undefined;
    defineLazily(symbols, key, () => (address === 0 ? null : createSymbol(entry, address, loaded, lifetime, free)));
  });
  if (missing.length === 0) return symbols;
  throw new Error(
    `dlopen(): ${loaded.name} has no symbol ${missing.join(", ")}. Mark with optional: true what may be missing.`,
  );
}

/** A name that C source had to leave out is not listed, and throws the reason when it is read. */
function copyRefusals(definitions: object, symbols: object): void {
  for (const name of Object.getOwnPropertyNames(definitions)) {
    const property = Object.hasOwn(symbols, name) ? undefined : Object.getOwnPropertyDescriptor(definitions, name);
    if (property?.get) Object.defineProperty(symbols, name, property);
  }
}

/**
 * Loads a library. Declare the functions and globals that you want, and get them back in `symbols`. The library stays
 * loaded until you close it.
 *
 * ```ts
 * using libm = dlopen("m", { hypot: { parameters: ["double", "double"], result: "double" } });
 * libm.symbols.hypot(3, 4); // 5
 * ```
 */
export function dlopen<const Table extends SymbolTable>(
  library: LibraryName,
  symbols: Table &
    NoInfer<{
      readonly [Name in keyof Table]: OnlyKeys<Table[Name], Signature & Global & FunctionSpec<unknown, unknown>>;
    }>,
  options?: LibraryOptions,
): Library<Symbols<Table>>;
/** Loads a library, and declares its functions and globals in C: `dlopen("m", "double hypot(double, double);")`. */
export function dlopen(library: LibraryName, declarations: string, options?: LibraryOptions): Library<DeclaredSymbols>;
export function dlopen(library: LibraryName, table: unknown, options?: LibraryOptions): Library<object> {
  const { global, lazy, deep, serial = false, live = false, guarded } = parseLibraryOptions("dlopen()", options);
  if (live && typeof table !== "string")
    throw new TypeError('dlopen(): option "live" is for C source. In a table, write pointer(type, { live: true }).');
  const given = typeof table === "string" ? declarationsIn("dlopen()", table, live).symbols : table;
  const definitions = checkObject("dlopen(): the symbols", given);
  let entries = Object.keys(definitions).map((key) => parseEntry(key, definitions[key]));
  if (guarded) entries = entries.map(guardedByDefault);
  entries.forEach(checkCpu);

  startReport();
  const loaded = openLibrary(library, { global, lazy, deep });
  const lifetime = new Lifetime(loaded.close, serial);
  const close = (): void => lifetime.close();
  try {
    const symbols = findSymbols(entries, loaded, lifetime);
    copyRefusals(definitions, symbols);
    return { symbols, close, [Symbol.dispose]: close };
  } catch (error) {
    close();
    throw error;
  }
}
