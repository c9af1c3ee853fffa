// Reads and writes a module's globals. Each is the one field of a live struct that lies where the global does.
import { recordType } from "../../abi/layout.ts";
import { isIncomplete } from "../../abi/types.ts";
import { liveAt } from "../../live/entry.ts";
import { loader } from "../../loading/loader.ts";
import { stringAt } from "../../marshal/text.ts";
import { regionAt } from "../../memory/region.ts";
import { hostModel } from "../../system/host.ts";
import type { Description, SymbolOptions } from "./format.ts";
import { missingSymbol } from "./functions.ts";
import type { Instance } from "./instance.ts";
import type { ModuleTypes } from "./types.ts";

export interface Access {
  get(): unknown;
  set?(value: unknown): void;
}

/** Zero if it is optional and missing. */
export function findGlobal(instance: Instance, key: string, { name = key, optional }: SymbolOptions): number {
  const address = loader.findVariable(instance.loaded.handle, name);
  if (address === 0 && !optional) throw missingSymbol(key, instance, name);
  return address;
}

export function globalFor(
  instance: Instance,
  types: ModuleTypes,
  key: string,
  description: Description,
  options: SymbolOptions,
): Access {
  const address = findGlobal(instance, key, options);
  const { lease } = instance.lifetime;
  if (address === 0) return { get: () => null };
  if (description[0] === "chars" && description.length === 1) {
    return {
      get() {
        lease.check(key);
        return stringAt(address, 1);
      },
    };
  }
  const type = types.build(description);
  if (isIncomplete(type))
    throw new TypeError(`${key} has no value, as ${type.name} is opaque. Use addressOf(symbols, "${key}").`);
  const holder = recordType("struct", [{ name: key, type }], { bitLayout: hostModel.bitLayout, name: "symbols" });
  const isReadOnly = options.kind === "constant";
  const region = regionAt(address, type.size).with({ lease, isReadOnly });
  const fields = liveAt(holder, region, address) as object as Record<string, unknown>;
  const set = (value: unknown): void => {
    fields[key] = value;
  };
  return { get: () => fields[key], set: isReadOnly ? undefined : set };
}
