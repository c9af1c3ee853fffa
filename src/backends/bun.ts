// The backend over `bun:ffi`.
import type { Backend, Link, NativeFunction, NativeType } from "./backend.ts";
import { encoderWriter, followedBy, fromProcess, type Method } from "./common.ts";
import { cannotLinkProgram, PROGRAM, readIfPresent } from "./platform.ts";
import { requireVersion } from "./versions.ts";
import { numberOrBigInt } from "./words.ts";

type Table = Record<string, { args: string[]; returns: string; ptr?: number }>;
type BunLibrary = { symbols: Record<string, NativeFunction>; close(): void };

/** Declared here so that the published sources check without Bun's types. */
interface BunFfi {
  dlopen(path: string, symbols: Table): BunLibrary;
  linkSymbols(symbols: Table): BunLibrary;
  ptr(view: ArrayBufferView): number;
  toArrayBuffer(address: number, offset: number, byteLength: number): ArrayBuffer;
  CString: new (address: number) => { toString(): string };
}

const NAMES: Partial<Record<NativeType, string>> = { word: "ptr", view: "ptr", string: "ptr" };

const EMBEDDED_PATH = /^(\/\$bunfs|B:[\\/]~BUN)[\\/]/;

export function createBunBackend(): Backend {
  requireVersion("Bun", process.versions.bun as string);
  const ffi = process.getBuiltinModule("bun:ffi") as unknown as BunFfi;
  const { ptr, CString } = ffi;
  const nameOf = (type: NativeType): string => NAMES[type] ?? type;
  const readString = (address: number): string => new CString(address).toString();

  return {
    ...fromProcess(),
    linksAddresses: "fast",
    checksIntegersSlowly: false,
    unsafeUnderCallbacks: "none",
    passesViews: true,
    // JavaScriptCore keeps the elements of longer ones outside its heap from the start.
    longestViewThatMoves: 1000,
    matchersIgnoreTags: true,
    comparesBigIntsFast: true,
    needsHandleScope: false,
    exitsQuickly: process.platform === "linux",

    // `process.stdout` opens such a writer too. Bun takes milliseconds to create it, and has no getter to wrap.
    onOutputOpened(listener) {
      const { writer } = Blob.prototype as unknown as { writer: Method };
      Reflect.set(Blob.prototype, "writer", followedBy(writer, listener));
    },

    link({ path = PROGRAM, name = "", address }, { parameters, result }): Link {
      const definition = { args: parameters.map(nameOf), returns: nameOf(result) };
      if (address !== undefined) {
        return { call: ffi.linkSymbols({ call: { ...definition, ptr: address } }).symbols.call, close() {} };
      }
      if (path === PROGRAM) throw cannotLinkProgram("Bun");
      const library = ffi.dlopen(path, { [name]: definition });
      return { call: library.symbols[name], close: () => library.close() };
    },

    // Compiled code passes a number without a call, and a bigint with one.
    wordFromNumber: (value) => value,
    wordFromBigInt: numberOrBigInt,

    addressOf(view) {
      // Reading `buffer` moves a small array's bytes to where they then stay.
      void view.buffer;
      return ptr(view);
    },
    readEmbedded: (path) => (EMBEDDED_PATH.test(path) ? readIfPresent(path) : undefined),
    memoryAt: (address, byteLength) => ffi.toArrayBuffer(address, 0, byteLength),
    readString,
    writeUtf8: encoderWriter(),
    takeString: (result) => (result ? readString(result as number) : null),
  };
}
