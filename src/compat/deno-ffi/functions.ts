// Deno's libraries, function pointers and callbacks, over eightbyte.
//   memory.ts       `UnsafePointer` and `UnsafePointerView`
//   pointer.ts      its pointer objects
//   conversions.ts  what each type takes and gives
//   typing.ts       what exists only for TypeScript
import { bind, callback, dlopen as open, type Ref } from "../../../mod.ts";
import {
  type Adapt,
  type AnyFunction,
  adaptBound,
  adaptCallback,
  adaptSymbol,
  type Conversions,
  signatureOf,
} from "../common/adapter.ts";
import { keepUntilHere } from "../common/lifetime.ts";
import { checkObject, refusal } from "../common/refusal.ts";
import { lazySymbols } from "../common/symbols.ts";
import { unchanged } from "../common/values.ts";
import { conversionOf, conversionsOf } from "./conversions.ts";
import { addressOfPointer, type PointerObject, pointerTo } from "./pointer.ts";

type Definition = Readonly<Record<string, unknown>>;
type Native = AnyFunction & { readonly async: AnyFunction };

function createFunction(
  name: string,
  conversions: Conversions,
  nonblocking: unknown,
  native: Native,
  adapt: Adapt,
): AnyFunction {
  if (!nonblocking) return adapt(name, conversions, native);
  const { parameters, result } = conversions;
  const promise = { ...result, label: "promise", fromC: unchanged };
  const start = adapt(name, { parameters, result: promise }, native.async);
  return async (...values) => {
    const settled = await start(...values);
    keepUntilHere(values);
    return result.fromC(settled, name);
  };
}

/** One symbol's declaration for eightbyte, and what gives Deno's symbol from the table that eightbyte then has. */
interface Entry {
  readonly declaration: object;
  makerFrom(symbols: Readonly<Record<string, unknown>>): () => unknown;
}

/** A static is read as the library is opened. One of a pointer type is the symbol's own address. */
function staticEntry(key: string, { type, name, optional }: Definition): Entry {
  const conversion = conversionOf(`${key}: the type`, type);
  if (conversion.label === "struct") throw new TypeError(`${key}: a static cannot be a struct. Declare it "pointer".`);
  const isAddress = conversion.type === "pointer";
  return {
    declaration: { type: isAddress ? "u8" : conversion.type, name: name ?? key, optional },
    makerFrom(symbols) {
      const global = symbols[key] as Ref | null;
      const value = global && (isAddress ? pointerTo(global.pointer) : global.value);
      return () => value;
    },
  };
}

function functionEntry(key: string, definition: Definition): Entry {
  const { name, optional, nonblocking } = definition;
  const conversions = conversionsOf(`${key}()`, definition);
  return {
    declaration: { ...signatureOf(conversions, (name ?? key) as string), optional },
    makerFrom: (symbols) => () =>
      symbols[key] && createFunction(key, conversions, nonblocking, symbols[key] as Native, adaptSymbol),
  };
}

export function dlopen(path: unknown, table: unknown): object {
  const entries = Object.entries(checkObject("dlopen(): the symbols", table)).map(([key, given]) => {
    const definition = checkObject(`dlopen(): the declaration of ${key}`, given);
    return [key, ("type" in definition ? staticEntry : functionEntry)(key, definition)] as const;
  });
  // As the system's loader does, Deno takes an empty name for the process itself.
  const library = path instanceof URL ? path : String(path) || null;
  const { symbols, close } = open(library, Object.fromEntries(entries.map(([key, entry]) => [key, entry.declaration])));
  return { symbols: lazySymbols(entries.map(([key, entry]) => [key, entry.makerFrom(symbols)])), close };
}

export class UnsafeFnPointer {
  pointer: unknown;
  definition: Definition;
  /** Deno reads both fields at every call, so a program may assign to them. */
  #bound: { pointer: unknown; definition: Definition; call: AnyFunction } | undefined;

  constructor(pointer: unknown, definition: Definition) {
    this.pointer = pointer;
    this.definition = definition;
  }

  call(...values: unknown[]): unknown {
    const bound = this.#bound;
    const isCurrent = bound !== undefined && bound.pointer === this.pointer && bound.definition === this.definition;
    return (isCurrent ? bound.call : this.#bind())(...values);
  }

  #bind(): AnyFunction {
    const name = "UnsafeFnPointer.call";
    const { pointer, definition } = this;
    const address = addressOfPointer(pointer, `${name}(): the pointer`);
    if (address === 0n) throw refusal(`${name}(): the pointer`, "a function's address", pointer);
    const conversions = conversionsOf(`${name}()`, definition);
    const native = bind(address, signatureOf(conversions, name)) as unknown as Native;
    const call = createFunction(name, conversions, definition.nonblocking, native, adaptBound);
    this.#bound = { pointer, definition, call };
    return call;
  }
}

const LONGEST_DELAY = 2 ** 31 - 1;

export class UnsafeCallback {
  definition: Definition;
  callback: AnyFunction;
  pointer: PointerObject | null;
  readonly #native: { readonly pointer: bigint; close(): void };
  #references = 0;
  /** Holds the event loop open. */
  #timer: ReturnType<typeof setInterval> | undefined;

  constructor(definition: Definition, target: AnyFunction) {
    const conversions = conversionsOf("UnsafeCallback", definition);
    if (definition.nonblocking) throw new TypeError("UnsafeCallback: a callback cannot be nonblocking");
    if (typeof target !== "function") throw refusal("UnsafeCallback: the callback", "a function", target);
    const adapted = adaptCallback("UnsafeCallback", conversions, target);
    this.#native = callback(signatureOf(conversions, target.name), adapted);
    this.definition = definition;
    this.callback = target;
    this.pointer = pointerTo(this.#native.pointer);
  }

  static threadSafe(definition: Definition, target: AnyFunction): UnsafeCallback {
    const created = new UnsafeCallback(definition, target);
    created.ref();
    return created;
  }

  ref(): number {
    if (this.#references === 0) this.#timer = setInterval(() => {}, LONGEST_DELAY);
    return ++this.#references;
  }

  unref(): number {
    if (this.#references > 0 && --this.#references === 0) clearInterval(this.#timer);
    return this.#references;
  }

  close(): void {
    this.#references = 0;
    clearInterval(this.#timer);
    this.#native.close();
  }
}
