// The backend over `node:ffi`.
import type { Backend, Link, NativeFunction, NativeType } from "./backend.ts";
import { fromNode, rememberingAddresses } from "./node-common.ts";
import { PROGRAM } from "./platform.ts";
import { bigIntFromNumber, numberFromBigInt, unsignedBigInt } from "./words.ts";

interface NodeLibrary {
  getFunction(name: string, signature: { arguments: string[]; return: string }): NativeFunction;
  close(): void;
}

/** Declared here so that the sources check with any version of Node's types. */
export interface NodeFfi {
  DynamicLibrary: new (path: string | null) => NodeLibrary;
  getRawPointer(source: ArrayBufferView): bigint;
  toArrayBuffer(address: bigint, byteLength: number, copy: boolean): ArrayBuffer;
  toString(address: bigint): string | null;
}

const NAMES: Partial<Record<NativeType, string>> = { word: "u64", string: "pointer" };

/** Undefined unless V8 allows its own syntax just now, and has that function. */
function compileWait(): (() => void) | undefined {
  try {
    return new Function("%WaitForBackgroundOptimization()") as () => void;
  } catch {
    return undefined;
  }
}

/** Long enough for most compilations, where there is no way to wait for them. */
const GRACE_MS = 100;

/** Node frees its FFI functions as a thread ends, and crashes if V8 is still compiling a call to one. */
function finishCompiling(): void {
  let wait = compileWait();
  const options = `${process.execArgv} ${process.env.NODE_OPTIONS}`;
  if (!wait && !/--freeze[-_]flags[-_]after[-_]init/.test(options)) {
    // The flag was off, so this leaves it as it was.
    const { setFlagsFromString } = process.getBuiltinModule("node:v8");
    setFlagsFromString("--allow-natives-syntax");
    wait = compileWait();
    setFlagsFromString("--no-allow-natives-syntax");
  }
  if (wait) wait();
  else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, GRACE_MS);
}

export function createNodeBackend(ffi: NodeFfi): Backend {
  const nameOf = (type: NativeType): string => NAMES[type] ?? type;
  // Node closes a library that has been collected.
  const open = new Set<NodeLibrary>();

  return {
    ...fromNode(),
    linksAddresses: "never",
    // Node wraps such a function in generic JavaScript, which looks up each parameter's range by its type's name.
    checksIntegersSlowly: true,
    unsafeUnderCallbacks: "those with a result",
    // Node keeps a handle for every buffer argument until the event loop turns.
    passesViews: false,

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

    addressOf: rememberingAddresses((view) => numberFromBigInt(ffi.getRawPointer(view))),
    memoryAt: (address, byteLength) => ffi.toArrayBuffer(BigInt(address), byteLength, false),
    readString: (address) => ffi.toString(bigIntFromNumber(address)) as string,
    takeString: (result) => ffi.toString(result as bigint),
  };
}
