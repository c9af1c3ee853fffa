// The functions and callbacks of `bun:ffi`, over eightbyte.
//   memory.ts       its pointers and strings
//   conversions.ts  its coercions
//   type-codes.ts   `FFIType`
//   typing.ts       what exists only for TypeScript
import { bind, callback, type Library, dlopen as open } from "../../../mod.ts";
import {
  type Adapt,
  type AnyFunction,
  adaptBound,
  adaptCallback,
  adaptSymbol,
  type Conversions,
  signatureOf,
} from "../common/adapter.ts";
import { checkObject, refusal } from "../common/refusal.ts";
import { lazySymbols } from "../common/symbols.ts";
import { conversionsOf, IS_CALLBACK } from "./conversions.ts";

type Native = AnyFunction & { readonly pointer: bigint };

interface Entry {
  readonly name: string;
  readonly conversions: Conversions;
  readonly ptr: unknown;
}

function entryOf(name: string, definition: unknown): Entry {
  return { name, conversions: conversionsOf(`${name}()`, definition), ptr: (definition as { ptr?: unknown }).ptr };
}

function entriesOf(site: string, table: unknown): Entry[] {
  const entries = Object.entries(checkObject(`${site}: the symbols`, table));
  if (entries.length === 0) throw new TypeError(`${site}: the symbols must name at least one function`);
  return entries.map(([name, definition]) => entryOf(name, definition));
}

function createFunction({ name, conversions }: Entry, native: Native, adapt: Adapt): AnyFunction {
  const created = adapt(name, conversions, native);
  return Object.defineProperties(created, { ptr: { value: Number(native.pointer) }, native: { value: created } });
}

/** Checks the entry's `ptr` at once, and binds it later. */
function binderOf(entry: Entry, adapt: Adapt): () => AnyFunction {
  const { name, conversions, ptr } = entry;
  const isAddress = (Number.isSafeInteger(ptr) || typeof ptr === "bigint") && (ptr as number) > 0;
  if (!isAddress) throw refusal(`${name}(): ptr`, "the function's address", ptr);
  return () => createFunction(entry, bind(BigInt(ptr as number), signatureOf(conversions, name)), adapt);
}

/** Bun looks for a bare name in the working directory too. */
function filesFor(path: unknown): (string | URL)[] {
  if (path instanceof URL) return [path];
  if (typeof path !== "string" || path === "") throw refusal("dlopen(): the library", "a name, a path or a URL", path);
  if (path.startsWith("file:")) return [new URL(path)];
  return /[\\/]/.test(path) ? [path] : [path, `./${path}`];
}

function openNative(path: unknown, entries: readonly Entry[]): Library<Record<string, Native>> {
  const files = filesFor(path);
  const table = Object.fromEntries(entries.map(({ name, conversions }) => [name, signatureOf(conversions, name)]));
  try {
    return open(files, table) as unknown as Library<Record<string, Native>>;
  } catch (error) {
    // eightbyte's advice to mark a symbol as optional is of no use here.
    const [missing] = /^.* has no symbol .*"/.exec((error as Error).message) ?? [];
    throw missing ? new TypeError(missing) : Object.assign(error as Error, { code: "ERR_DLOPEN_FAILED" });
  }
}

export function dlopen(path: unknown, table: unknown): object {
  const entries = entriesOf("dlopen()", table);
  const makers = entries.map((entry) => {
    const find = (): AnyFunction => createFunction(entry, symbols[entry.name], adaptSymbol);
    return [entry.name, entry.ptr ? binderOf(entry, adaptSymbol) : find] as const;
  });
  const named = entries.filter(({ ptr }) => !ptr);
  const { symbols, close } = openNative(path, named);
  return { symbols: lazySymbols(makers), close };
}

export function linkSymbols(table: unknown): object {
  const entries = entriesOf("linkSymbols()", table);
  return { symbols: lazySymbols(entries.map((entry) => [entry.name, binderOf(entry, adaptSymbol)])), close() {} };
}

export function CFunction(definition: unknown): AnyFunction {
  return Object.assign(binderOf(entryOf("CFunction", definition), adaptBound)(), { close() {} });
}

/** As on Bun, C gets zero, and the function runs later, even if C called it on this thread. */
function adaptThreadsafe({ parameters, result }: Conversions, target: AnyFunction): AnyFunction {
  const { setImmediate } = process.getBuiltinModule("node:timers");
  const later: AnyFunction = (...values) => setImmediate(() => target(...values));
  const zero = result.label === "void" ? undefined : result.toC(0, "");
  return adaptCallback("JSCallback", { parameters, result: { ...result, backToC: () => zero } }, later);
}

export class JSCallback {
  #native: { readonly pointer: bigint; close(): void };
  #ptr: number | null;
  readonly #threadsafe: boolean;

  constructor(target: AnyFunction, definition: { readonly threadsafe?: unknown }) {
    if (typeof target !== "function") throw refusal("JSCallback: the callback", "a function", target);
    const conversions = conversionsOf("JSCallback", definition, true);
    this.#threadsafe = Boolean(definition.threadsafe);
    const adapted = this.#threadsafe
      ? adaptThreadsafe(conversions, target)
      : adaptCallback("JSCallback", conversions, target);
    this.#native = callback(signatureOf(conversions, target.name), adapted);
    this.#ptr = Number(this.#native.pointer);
  }

  get ptr(): number | null {
    return this.#ptr;
  }

  get threadsafe(): boolean {
    return this.#threadsafe;
  }

  get [IS_CALLBACK](): true {
    return true;
  }

  close(): void {
    this.#ptr = null;
    this.#native.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  [Symbol.toPrimitive](): number {
    return this.#ptr ?? 0;
  }
}

export function cc(): never {
  throw new Error("cc() needs the C compiler inside Bun. Compile the source to a shared library, and dlopen() that.");
}

export function viewSource(): never {
  throw new Error("viewSource() shows the C that Bun generates, and there is none on this runtime.");
}
