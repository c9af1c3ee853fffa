// How TypeScript sees `bun:ffi`, without Bun's own types. Nothing here exists at run time.
import type { NAMES } from "./type-codes.ts";

type Names = typeof NAMES;
type Index = keyof Names & `${number}`;
type CodeAt<At> = At extends `${infer Code extends number}` ? Code : never;

/** The value of `FFIType`. */
export type Codes = { readonly [At in Index as Names[At][number]]: CodeAt<At> };
/** The code of a type. */
export type FFIType = CodeAt<Index>;
/** A type, by its code or by a name. */
export type FFITypeOrString = FFIType | keyof Codes | "size_t";

/** An address. */
export type Pointer = number & { __pointer__: null };

type AnyPointer = number | bigint;
type PointerInput = ArrayBufferView | ArrayBufferLike | Pointer | bigint | JSCallback | null;

type NameOf<Type> = Type extends FFIType
  ? Names[Type][0]
  : Type extends keyof Codes
    ? NameOf<Codes[Type]>
    : Type extends "size_t"
      ? "u64"
      : "void";

type Numbers = Record<"char" | "i8" | "u8" | "i16" | "u16" | "i32" | "u32" | "f32" | "f64", number>;
type Common = Numbers & Record<"i64_fast" | "u64_fast", number | bigint> & { bool: boolean; void: undefined };

interface Inputs extends Common, Record<"i64" | "u64", number | bigint> {
  ptr: PointerInput;
  cstring: PointerInput | string;
  function: Pointer | bigint | JSCallback;
  buffer: ArrayBufferView;
  buffer_length: ArrayBufferView;
}

interface Outputs extends Common, Record<"i64" | "u64", bigint>, Record<"ptr" | "function", Pointer | bigint | null> {
  cstring: string | null;
}

type Lookup<Table, Type> = NameOf<Type> extends keyof Table ? Table[NameOf<Type>] : unknown;
type All<Table, Types> = Types extends readonly unknown[]
  ? { -readonly [At in keyof Types]: Lookup<Table, Types[At]> }
  : [];
type ArgsOf<Definition> = Definition extends { readonly args: infer Types } ? Types : [];
type ReturnsOf<Definition> = Definition extends { readonly returns: infer Type } ? Type : "void";

/** The declaration of a function or a callback. */
export interface FFIFunction {
  readonly args?: readonly FFITypeOrString[];
  readonly returns?: FFITypeOrString;
  /** The function's address, in place of its name. */
  readonly ptr?: AnyPointer;
  /** For a callback: it runs later, and C gets zero. */
  readonly threadsafe?: boolean;
}

/** A table of declarations. */
export type Symbols = Readonly<Record<string, FFIFunction>>;

/** The JavaScript function for a declaration. */
export interface Converted<Definition> {
  (...values: All<Inputs, ArgsOf<Definition>>): Lookup<Outputs, ReturnsOf<Definition>>;
  readonly ptr: Pointer;
}

/** The JavaScript functions for a table. */
export type ConvertFns<Table extends Symbols> = { -readonly [Name in keyof Table]: Converted<Table[Name]> };

/** An open library. */
export interface Library<Table extends Symbols> {
  symbols: ConvertFns<Table>;
  close(): void;
}

export interface JSCallback extends Disposable {
  /** Its address, until it is closed. */
  readonly ptr: Pointer | null;
  readonly threadsafe: boolean;
  close(): void;
}

type Reader<Value> = (pointer: AnyPointer, byteOffset?: number) => Value;

/** A `Buffer` if the project has Node's types. */
type NodeBuffer = typeof globalThis extends { Buffer: { alloc(size: number): infer Made } } ? Made : Uint8Array;

/** With no length, the memory ends before the first NUL. C's `deallocator(bytes, context)` runs once it is collected. */
interface Viewer<Made> {
  (pointer: AnyPointer, byteOffset?: number, byteLength?: number, deallocator?: AnyPointer): Made;
  (
    pointer: AnyPointer,
    byteOffset: number,
    byteLength: number,
    context: AnyPointer | null,
    deallocator: AnyPointer,
  ): Made;
}

type Bound = FFIFunction & { readonly ptr: AnyPointer };

/** All that the module exports. */
export interface BunFfi {
  dlopen<const Table extends Symbols>(library: string | URL, symbols: Table): Library<Table>;
  linkSymbols<const Table extends Symbols>(symbols: Table): Library<Table>;
  CFunction: {
    <const Definition extends Bound>(definition: Definition): Converted<Definition> & { close(): void };
    new <const Definition extends Bound>(definition: Definition): Converted<Definition> & { close(): void };
  };
  JSCallback: new (callback: (...values: never[]) => unknown, definition: FFIFunction) => JSCallback;
  FFIType: Codes;
  CString: {
    (pointer: AnyPointer | null, byteOffset?: number, byteLength?: number): string;
    /** A `String` object, except on Bun. Leave out `new` to get a primitive everywhere. */
    new (pointer: AnyPointer | null, byteOffset?: number, byteLength?: number): string;
  };
  ptr(buffer: ArrayBufferView | ArrayBufferLike, byteOffset?: number): Pointer;
  read: Record<Exclude<keyof Numbers, "char"> | "ptr" | "intptr", Reader<number>> &
    Record<"i64" | "u64", Reader<bigint>>;
  toArrayBuffer: Viewer<ArrayBuffer>;
  toBuffer: Viewer<NodeBuffer>;
  suffix: string;
  cc<const Table extends Symbols>(options: {
    readonly symbols: Table;
    readonly [option: string]: unknown;
  }): Library<Table>;
  viewSource(symbols: Symbols | FFIFunction, isCallback?: boolean): string | string[];
}
