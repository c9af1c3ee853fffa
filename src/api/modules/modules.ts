// Turns the data of a JavaScript module from bindgen into its exports. The entry of this folder.
//
//   format.ts     the data
//   target.ts     names the system and CPU that the data must be for
//   types.ts      builds the types, each put off by deferred.ts
//   symbols.ts    the table, whose entries come from functions.ts and globals.ts
//   instance.ts   an open library, with its wrappers from wrappers.ts
import { checkInteger, checkObject, checkOptions } from "../../abi/errors.ts";
import { parseLibraryOptions } from "../library.ts";
import type { Library } from "../typing/functions.ts";
import { FORMAT, type ModuleData, type TargetData } from "./format.ts";
import { Instance } from "./instance.ts";
import { createSymbols } from "./symbols.ts";
import { hostTarget } from "./target.ts";
import { ModuleTypes } from "./types.ts";

/** Those of `dlopen`, less the one for C source. */
const OPTIONS = ["global", "lazy", "deep", "serial", "guarded"];

function checkFormat(given: unknown): ModuleData {
  const data = checkObject("defineModule(): the data", given);
  const format = checkInteger("defineModule(): the format", data.format, 1, Number.MAX_SAFE_INTEGER);
  if (format <= FORMAT) return given as ModuleData;
  throw new Error(
    `This module has format ${format}, and this eightbyte reads up to ${FORMAT}. Install a newer eightbyte.`,
  );
}

function targetIn({ targets }: ModuleData): TargetData {
  const host = hostTarget();
  if (Object.hasOwn(targets, host)) return targets[host];
  const made = Object.keys(targets).join(", ");
  const remedy = `Run eightbyte bindgen again, with --target ${host} or --target all.`;
  throw new Error(`This module was made for ${made}, and this is ${host}. ${remedy}`);
}

/** The declarations of this machine. */
function declarationsIn({ types, symbols, differences = [] }: ModuleData) {
  const host = hostTarget();
  const own = differences.filter(({ targets }) => targets.split(" ").includes(host));
  const gather = <Value>(parts: readonly (Readonly<Record<string, Value>> | undefined)[]): Record<string, Value> =>
    Object.assign(Object.create(null), ...parts);
  return {
    described: gather([types, ...own.map((part) => part.types)]),
    constants: gather(own.map((part) => part.constants)),
    symbols: symbols + own.map((part) => part.symbols ?? "").join(""),
  };
}

function createLibrary(symbols: string, types: ModuleTypes, open: () => Instance, opened?: Instance): Library<object> {
  let [instance, isClosed] = [opened, false];
  function close(): void {
    isClosed = true;
    instance?.lifetime.close();
  }
  function current(): Instance | undefined {
    if (isClosed) return undefined;
    instance ??= open();
    return instance;
  }
  return { symbols: createSymbols(symbols, types, current), close, [Symbol.dispose]: close };
}

/**
 * Your program does not need this function. A module from `eightbyte bindgen -o NAME.js` calls it, to create its types,
 * `symbols`, `library` and `openLibrary`.
 *
 * ```ts
 * const targets = { [`${process.platform}-${process.arch}`]: { library: ["c"] } };
 * defineModule({ format: 1, targets, types: { flag: "int" }, symbols: "" }).flag; // "int"
 * ```
 */
export function defineModule(given: object): Readonly<Record<string, unknown>> {
  const data = checkFormat(given);
  const target = targetIn(data);
  const { described, constants: exported, symbols } = declarationsIn(data);
  const types = new ModuleTypes(described as ModuleData["types"]);
  for (const [name, description] of Object.entries(described)) {
    const isPlain = description === null || (typeof description === "string" && description[0] !== "@");
    exported[name] = isPlain ? description : types.named(name);
  }

  function openLibrary(name: unknown, given?: unknown): Library<object> {
    const options = parseLibraryOptions("openLibrary()", checkOptions("openLibrary()", given, OPTIONS));
    const instance = new Instance(target, name, options);
    return createLibrary(symbols, types, () => instance, instance);
  }
  const library = createLibrary(symbols, types, () => new Instance(target, target.library, {}));
  return Object.assign(exported, { symbols: library.symbols, library, openLibrary });
}
