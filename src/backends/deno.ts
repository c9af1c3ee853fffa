// The backend over `Deno.dlopen`.
import type { Backend, Link, NativeFunction, NativeType } from "./backend.ts";
import { encoderWriter } from "./common.ts";
import { C_LIBRARY, cannotLinkProgram, operatingSystem, PROGRAM, readIfPresent } from "./platform.ts";
import { requireVersion } from "./versions.ts";
import { bigIntFromNumber, numberFromBigInt, unsignedBigInt } from "./words.ts";

type Definition = { parameters: string[]; result: string; name?: string };
type Pointer = object;

/** Declared here so that the sources check without Deno's types. */
export interface DenoGlobal {
  version: { deno: string };
  build: { os: string; arch: string; standalone?: boolean };
  env: { get(name: string): string | undefined };
  permissions: {
    querySync(descriptor: { name: string; variable?: string }): { state: string };
    requestSync(descriptor: { name: string }): { state: string; partial?: boolean };
  };
  dlopen(path: string, symbols: { call: Definition }): { symbols: { call: NativeFunction }; close(): void };
  UnsafePointer: { create(address: bigint): Pointer; value(pointer: Pointer): bigint };
  UnsafePointerView: {
    getArrayBuffer(pointer: Pointer, byteLength: number, offset: number): ArrayBuffer;
    getCString(pointer: Pointer, offset?: number): string;
  };
  UnsafeFnPointer: new (pointer: Pointer, definition: Definition) => { call: NativeFunction };
  UnsafeCallback: new (definition: Definition, receiver: () => void) => { pointer: Pointer };
}

const NAMES: Partial<Record<NativeType, string>> = { word: "u64", view: "buffer", string: "pointer" };

/** With a permission for some paths only, Deno would look for `libc.so.6` in the working directory. */
function requireWholePermission(deno: DenoGlobal): void {
  const { state, partial } = deno.permissions.requestSync({ name: "ffi" });
  if (state === "granted" && !partial) return;
  throw new Error("eightbyte needs Deno's FFI permission: run with --allow-ffi, without a list of paths or --deny-ffi");
}

export function createDenoBackend(deno: DenoGlobal): Backend {
  requireVersion("Deno", deno.version.deno);
  const os = operatingSystem(deno.build.os);
  const { getCString } = deno.UnsafePointerView;
  const { create } = deno.UnsafePointer;
  const nameOf = (type: NativeType): string => NAMES[type] ?? type;
  const pointerTo = (address: number): Pointer => create(bigIntFromNumber(address));
  // A pointer object takes longer to make than a short string does, so memory is reached by an offset from this one.
  let first: Pointer | undefined;
  const origin = (): Pointer => (first ??= pointerTo(1));
  const entries: unknown[] = [];
  let isPermitted = false;
  let memset: NativeFunction | undefined;

  const link: Backend["link"] = ({ path, name, address = 0 }, { parameters, result }): Link => {
    if (!isPermitted) requireWholePermission(deno);
    isPermitted = true;
    const definition = { parameters: parameters.map(nameOf), result: nameOf(result) };
    if (path === undefined) {
      const pointer = new deno.UnsafeFnPointer(pointerTo(address), definition);
      return { call: (...values) => pointer.call(...values), close() {} };
    }
    if (path === PROGRAM) throw cannotLinkProgram("Deno");
    const library = deno.dlopen(path, { call: { ...definition, name } });
    return { call: library.symbols.call, close: () => library.close() };
  };

  return {
    os,
    architecture: deno.build.arch,
    linksAddresses: "slowly",
    checksIntegersSlowly: false,
    // Before 2.5, V8 runs on in the invalid code.
    unsafeUnderCallbacks: /^2\.[34]\./.test(deno.version.deno) ? "all" : "those with a result",
    passesViews: true,
    longestViewThatMoves: 0,
    matchersIgnoreTags: deno.version.deno.startsWith("2.3."),
    comparesBigIntsFast: false,
    needsHandleScope: true,
    link,

    // A `u64` given as a number leaves the fast path.
    wordFromNumber: bigIntFromNumber,
    wordFromBigInt: unsignedBigInt,

    addressOf(view) {
      // memset returns its argument, many times faster than UnsafePointer.of does.
      memset ??= link(
        { path: C_LIBRARY[os], name: "memset" },
        { parameters: ["view", "i32", "word"], result: "u64" },
      ).call;
      return numberFromBigInt(memset(view, 0, 0n) as bigint);
    },
    memoryAt: (address, byteLength) => deno.UnsafePointerView.getArrayBuffer(origin(), byteLength, address - 1),
    readString: (address) => getCString(origin(), address - 1),
    writeUtf8: encoderWriter(),
    takeString: (result) => (result === null ? null : getCString(result as Pointer)),

    // Entering through Node-API also aborts Deno when the stack is full.
    createEntry(receiver) {
      const entry = new deno.UnsafeCallback({ parameters: [], result: "void" }, receiver);
      entries.push(entry);
      return Number(deno.UnsafePointer.value(entry.pointer));
    },
    // Any other path would ask for a permission.
    readEmbedded: (path) => (deno.build.standalone && path.includes("deno-compile-") ? readIfPresent(path) : undefined),
    exitsQuickly: false,
    onOutputOpened() {},
    onExit: (listener) => addEventListener("unload", listener),
    env(variable) {
      const isGranted = deno.permissions.querySync({ name: "env", variable }).state === "granted";
      return isGranted ? deno.env.get(variable) : undefined;
    },
  };
}
