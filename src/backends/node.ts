import type { Backend, Link, NativeFunction, NativeType } from "./backend.ts";
import { PROGRAM } from "./platform.ts";
import { fromProcess } from "./process.ts";
import { requireVersion, unsupportedRuntime } from "./versions.ts";
import { bigIntFromNumber, numberFromBigInt, unsignedBigInt } from "./words.ts";

interface NodeLibrary {
  getFunction(name: string, signature: { arguments: string[]; return: string }): NativeFunction;
  close(): void;
}

/** Declared here so that the sources check with any version of Node's types. */
interface NodeFfi {
  DynamicLibrary: new (path: string | null) => NodeLibrary;
  getRawPointer(source: ArrayBufferView): bigint;
  toArrayBuffer(address: bigint, byteLength: number, copy: boolean): ArrayBuffer;
  toString(address: bigint): string | null;
}

const NAMES: Partial<Record<NativeType, string>> = { word: "u64", string: "pointer" };

/** Node frees its FFI functions as a thread ends, and crashes if V8 is still compiling a call to one. */
function finishCompiling(): void {
  const { setFlagsFromString } = process.getBuiltinModule("node:v8");
  setFlagsFromString("--allow-natives-syntax");
  try {
    new Function("%WaitForBackgroundOptimization()")();
  } catch {
    // Another version of V8 may lack it.
  }
  setFlagsFromString("--no-allow-natives-syntax");
}

export function createNodeBackend(): Backend {
  requireVersion("Node", process.versions.node);
  const ffi = process.getBuiltinModule("node:ffi") as NodeFfi | undefined;
  if (!ffi) throw unsupportedRuntime(`Node ${process.versions.node} without node:ffi`);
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
    longestViewThatMoves: 0,
    comparesBigIntsFast: false,
    declaresFieldsFast: false,
    needsHandleScope: true,

    link({ path = PROGRAM, name = "" }, { parameters, result }): Link {
      const library = new ffi.DynamicLibrary(path === PROGRAM ? null : path);
      // The C library is the first to be opened, and is never closed.
      if (open.size === 0) process.once("exit", finishCompiling);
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
