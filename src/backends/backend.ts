// The interface behind which Bun, Deno and Node look alike.

export type OperatingSystem = "linux" | "darwin" | "windows" | "freebsd" | "netbsd" | "openbsd";

/**
 * `word` is any 64-bit argument, made by `wordFromNumber` or `wordFromBigInt`. `view` is a typed array,
 * passed by address. `string` is a `char *` result, for `takeString`. `i64` and `u64` results are bigints.
 */
export type NativeType =
  "void" | "i8" | "u8" | "i16" | "u16" | "i32" | "u32" | "i64" | "u64" | "f32" | "f64" | "word" | "view" | "string";

export interface NativeSignature {
  readonly parameters: readonly NativeType[];
  readonly result: NativeType;
}

/** A function by its name in a library, by its address, or both. The backend uses what suits it. */
export interface NativeSymbol {
  readonly path?: string;
  readonly name?: string;
  readonly address?: number;
}

export type NativeFunction = (...values: unknown[]) => unknown;

export interface Link {
  readonly call: NativeFunction;
  /** Drops whatever hold the link has on its library. */
  close(): void;
}

/** All that the rest of the library knows about a runtime. */
export interface Backend {
  readonly os: OperatingSystem;
  /** The runtime's name for the CPU. */
  readonly architecture: string;

  /** How well `link` does with nothing but an address. */
  readonly linksAddresses: "fast" | "slowly" | "never";
  /** Whether a parameter that is no float makes a call several times slower than one through the shim. */
  readonly checksIntegersSlowly: boolean;
  /** Which calls crash if a callback invalidates the optimised code that made them. A link by address alone is safe. */
  readonly unsafeUnderCallbacks: "none" | "those with a result" | "all";
  /** Whether `view` parameters may be used. */
  readonly passesViews: boolean;
  /** The bytes of a typed array of up to this many elements can move until its `buffer` has been read. */
  readonly longestViewThatMoves: number;
  /** Whether the runtime's matchers take two objects for equal though their `Symbol.toStringTag` differs. */
  readonly matchersIgnoreTags: boolean;
  /** Whether comparing bigints is faster than `BigInt.asIntN`. */
  readonly comparesBigIntsFast: boolean;

  /**
   * Only where the runtime has no FFI. It then calls C through the shim, which this loads and gives the path of.
   * `link` is good only for eightbyte's own calls there.
   */
  readonly shimFile?: () => string;

  link(symbol: NativeSymbol, signature: NativeSignature): Link;
  /** Takes a safe integer. If that is negative, it has 32 bits. */
  readonly wordFromNumber: (value: number) => unknown;
  /** Takes the low 64 bits. */
  readonly wordFromBigInt: (value: bigint) => unknown;

  /** The lasting address of a view that is not empty. */
  readonly addressOf: (view: ArrayBufferView) => number;
  memoryAt(address: number, byteLength: number): ArrayBuffer;
  /** Encodes into `bytes` from `start` on, where there is room for the worst case. Returns the bytes written. */
  readonly writeUtf8: (text: string, bytes: Uint8Array, start: number) => number;
  /** Decodes UTF-8 up to the NUL. */
  readonly readString: (address: number) => string;
  readonly takeString: (result: unknown) => string | null;

  /** A `void (*)(void)` for this thread, where the runtime's own callbacks beat those of Node-API. */
  createEntry?(receiver: () => void): number;
  /** Whether Node-API values need a handle scope when no Node-API call is under way. */
  readonly needsHandleScope: boolean;
  /** A file inside a single executable, which the system's loader cannot see. Undefined for any other path. */
  readEmbedded(path: string): Uint8Array | undefined;
  onExit(listener: () => void): void;
  /** Whether the process ends by `quick_exit`, which flushes none of C's streams. */
  readonly exitsQuickly: boolean;
  /** Calls the listener after the runtime has opened a stream, which may have made stdout or stderr non-blocking. */
  onOutputOpened(listener: () => void): void;
  /** Undefined if the variable is not set or the program may not read it. */
  env(name: string): string | undefined;
}
