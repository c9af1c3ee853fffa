import type { Backend, Link, NativeFunction, NativeType } from "./backend.ts";
import { fromProcess } from "./process.ts";
import { bigIntFromNumber, numberFromBigInt, unsignedBigInt } from "./words.ts";

interface NodeLibrary {
  getFunction(name: string, signature: { arguments: string[]; return: string }): NativeFunction;
  close(): void;
}

/** Declared here so that the sources check with any version of Node's types. */
interface NodeFfi {
  DynamicLibrary: new (path: string) => NodeLibrary;
  getRawPointer(source: ArrayBufferView): bigint;
  toArrayBuffer(address: bigint, byteLength: number, copy: boolean): ArrayBuffer;
  toString(address: bigint): string | null;
}

const NAMES: Partial<Record<NativeType, string>> = { word: "u64", string: "pointer" };

export function createNodeBackend(): Backend {
  const ffi = process.getBuiltinModule?.("node:ffi") as NodeFfi | undefined;
  if (!ffi)
    throw new Error(`eightbyte needs Bun, Deno, or Node 26 with node:ffi; this is Node ${process.versions.node}`);
  const nameOf = (type: NativeType): string => NAMES[type] ?? type;
  // getRawPointer is slow, and V8 never moves bytes whose address has been taken.
  const addresses = new WeakMap<ArrayBufferView, number>();
  // Node closes a library that has been collected.
  const open = new Set<NodeLibrary>();

  return {
    ...fromProcess(),
    linksAddresses: "never",
    // Node keeps a handle for every buffer argument until the event loop turns.
    passesViews: false,
    viewsMove: false,
    comparesBigIntsFast: false,
    needsHandleScope: true,

    link({ path = "", name = "" }, { parameters, result }): Link {
      const library = new ffi.DynamicLibrary(path);
      open.add(library);
      return {
        call: library.getFunction(name, { arguments: parameters.map(nameOf), return: nameOf(result) }),
        close() {
          open.delete(library);
          library.close();
        },
      };
    },

    wordFromNumber: bigIntFromNumber,
    wordFromBigInt: unsignedBigInt,

    addressOf(view) {
      let address = addresses.get(view);
      if (address === undefined) {
        address = numberFromBigInt(ffi.getRawPointer(view));
        addresses.set(view, address);
      }
      return address;
    },
    memoryAt: (address, byteLength) => ffi.toArrayBuffer(BigInt(address), byteLength, false),
    readString: (address) => ffi.toString(bigIntFromNumber(address)) as string,
    takeString: (result) => ffi.toString(result as bigint),
  };
}
