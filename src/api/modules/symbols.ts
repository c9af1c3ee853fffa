// A module's `symbols`. Each stays text until it is read, so a table of thousands costs little.
import { suggest, wrongType } from "../../abi/errors.ts";
import { closedError } from "../../calls/target.ts";
import { ADDRESS_OF_GLOBAL } from "../memory.ts";
import type { FunctionDescription, SymbolDescription } from "./format.ts";
import { functionFor, refuseAssignment } from "./functions.ts";
import { type Access, findGlobal, globalFor } from "./globals.ts";
import type { Instance } from "./instance.ts";
import type { ModuleTypes } from "./types.ts";

/** Where each symbol's description starts. */
function indexOf(text: string): Map<string, number> {
  const starts = new Map<string, number>();
  for (let line = 0, space = text.indexOf(" "); space >= 0; space = text.indexOf(" ", line)) {
    starts.set(text.slice(text.lastIndexOf("\n", space) + 1, space), space + 1);
    line = text.indexOf("\n", space);
  }
  return starts;
}

/** `open` gives the library, or nothing once it is closed. */
export function createSymbols(text: string, types: ModuleTypes, open: () => Instance | undefined): object {
  // Such an object is a hash table from the start, and does not take a new shape for each key.
  const symbols = Object.setPrototypeOf(Object.create(null), Object.prototype);
  const starts = indexOf(text);
  const prepared = new Map<string, Access>();

  /** Null if only other targets have it. */
  function describe(key: string): SymbolDescription | null {
    const start = starts.get(key) as number;
    return JSON.parse(text.slice(start, text.indexOf("\n", start)));
  }

  function openFor(site: string): Instance {
    const instance = open();
    if (!instance) throw closedError(site);
    return instance;
  }

  function prepare(key: string): Access {
    const described = describe(key);
    if (!described) return { get: () => null };
    const [type, options = {}] = described;
    const instance = openFor(key);
    if (options.kind === "variable" || options.kind === "constant")
      return globalFor(instance, types, key, type, options);
    const value = functionFor(instance, types, key, type as FunctionDescription, options);
    if (options.kind === "getter") return { get: value ?? (() => null), set: () => refuseAssignment(key, options) };
    // This fails, harmlessly, if the user has frozen the table.
    Reflect.defineProperty(symbols, key, { value, writable: false });
    return { get: () => value };
  }

  const accessTo = (key: string): Access => prepared.get(key) ?? (prepared.set(key, prepare(key)).get(key) as Access);

  function assign(key: string, value: unknown): void {
    const { set } = accessTo(key);
    if (!set) throw new TypeError(`${key} is read-only`);
    set(value);
  }

  function addressOfGlobal(key: unknown): bigint {
    if (typeof key !== "string") throw wrongType("addressOf(): the global's name", "a string", key);
    const described = starts.has(key) ? describe(key) : [];
    if (!described) return 0n;
    const [, options = {}] = described;
    if (options.kind === "variable" || options.kind === "constant")
      return BigInt(findGlobal(openFor(key), key, options));
    const functionHint = options.kind ? " It is a macro." : ` For the function's address, use its .pointer.`;
    const hint = starts.has(key) ? functionHint : suggest(key, starts.keys());
    throw new TypeError(`addressOf(): the module has no global ${JSON.stringify(key)}.${hint}`);
  }

  for (const key of starts.keys()) {
    const [get, set] = [() => accessTo(key).get(), (value: unknown) => assign(key, value)];
    Object.defineProperty(symbols, key, { get, set, enumerable: true, configurable: true });
  }
  // Assigning to a misspelt global then throws.
  return Object.preventExtensions(Object.defineProperty(symbols, ADDRESS_OF_GLOBAL, { value: addressOfGlobal }));
}
