// The backend over `node:ffi`.
import type { Backend, Link, NativeFunction, NativeType } from "./backend.ts";
import { followedBy, fromProcess } from "./common.ts";
import { builtin, PROGRAM, readIfPresent } from "./platform.ts";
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

/** An asset of a single executable, by its key or by its path in the executable's own file system. */
function readAsset(path: string): Uint8Array | undefined {
  const sea = process.getBuiltinModule("node:sea") as { isSea(): boolean; getRawAsset(key: string): ArrayBuffer };
  if (!sea.isSea()) return undefined;
  try {
    return new Uint8Array(sea.getRawAsset(path));
  } catch {
    return readIfPresent(path);
  }
}

export function createNodeBackend(): Backend {
  requireVersion("Node", process.versions.node);
  const ffi = process.getBuiltinModule("node:ffi") as NodeFfi | undefined;
  if (!ffi) throw unsupportedRuntime(`Node ${process.versions.node} without node:ffi`);
  const nameOf = (type: NativeType): string => NAMES[type] ?? type;
  const { utf8Write } = builtin("node:buffer").Buffer.prototype;
  // getRawPointer is slow, and V8 never moves bytes whose address has been taken.
  const addresses = new WeakMap<ArrayBufferView, number>();
  // Node closes a library that has been collected.
  const open = new Set<NodeLibrary>();

  return {
    ...fromProcess(),
    linksAddresses: "never",
    // Node wraps such a function in generic JavaScript, which looks up each parameter's range by its type's name.
    checksIntegersSlowly: true,
    // Node keeps a handle for every buffer argument until the event loop turns.
    unsafeUnderCallbacks: "those with a result",
    passesViews: false,
    longestViewThatMoves: 0,
    matchersIgnoreTags: false,
    comparesBigIntsFast: false,
    needsHandleScope: true,
    exitsQuickly: false,

    onOutputOpened(listener) {
      for (const name of ["stdout", "stderr"]) {
        const { get } = Object.getOwnPropertyDescriptor(process, name) ?? {};
        let isOpen = false;
        const opened = (): void => {
          if (!isOpen) listener();
          isOpen = true;
        };
        // The first read creates the stream.
        if (get) Reflect.defineProperty(process, name, { get: followedBy(get, opened) });
      }
    },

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
    readEmbedded: readAsset,
    memoryAt: (address, byteLength) => ffi.toArrayBuffer(BigInt(address), byteLength, false),
    // Unlike TextEncoder, this is one of V8's fast calls.
    writeUtf8: (text, bytes, start) => utf8Write.call(bytes, text, start, bytes.length - start),
    readString: (address) => ffi.toString(bigIntFromNumber(address)) as string,
    takeString: (result) => ffi.toString(result as bigint),
  };
}
