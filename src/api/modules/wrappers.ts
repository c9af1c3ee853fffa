// Loads a module's wrappers. They import nothing: each reaches what it calls through a slot, which is filled here.
import { backend } from "../../backends/select.ts";
import { type LoadedLibrary, loader } from "../../loading/loader.ts";
import { openLibrary } from "../../loading/search.ts";
import type { WrappersData } from "./format.ts";

function decode(base64: string, padding: number): Uint8Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length + padding);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export function openWrappers({ table, slots, bytes }: WrappersData, find: (name: string) => number): LoadedLibrary {
  const addresses = (slots.match(/\S+/g) ?? []).map((name) => BigInt(find(name)));
  // Where bytes load from a cached file, equal ones are one library, whose slots may be taken. Padding makes another.
  for (let padding = 0; ; padding++) {
    const loaded = openLibrary(decode(bytes, padding));
    if (addresses.length === 0) return loaded;
    const filled = new BigUint64Array(backend.memoryAt(loader.find(loaded.handle, table), 8 * addresses.length));
    if (filled.every((address) => address === 0n)) filled.set(addresses);
    if (filled.every((address, index) => address === addresses[index])) return loaded;
    loaded.close();
  }
}
