// How TypeScript sees Deno's FFI, without Deno's own types. Nothing here exists at run time.

declare const pointee: unique symbol;

/** An opaque pointer that is not NULL. `Target` only tells kinds of pointer apart. */
export interface PointerObject<Target = unknown> {
  readonly [pointee]: Target;
}

/** A pointer, or NULL. */
export type PointerValue<Target = unknown> = PointerObject<Target> | null;

type Bytes = ArrayBufferView | ArrayBuffer;
type Wide = "u64" | "i64" | "usize" | "isize";
type Common = Record<"u8" | "i8" | "u16" | "i16" | "u32" | "i32" | "f32" | "f64", number> &
  Record<"pointer" | "function", PointerValue> & { bool: boolean };

interface Inputs extends Common, Record<Wide, bigint | number> {
  buffer: Bytes | null;
}

interface Outputs extends Common, Record<Wide, bigint> {
  buffer: PointerValue;
  void: undefined;
}

/** The type of a parameter or of a struct's field. */
export type NativeType = keyof Inputs | { readonly struct: readonly NativeType[] };
/** The type of a result. */
export type NativeResultType = NativeType | "void";

type Input<Type> = Type extends keyof Inputs ? Inputs[Type] : Bytes;
type Output<Type> = Type extends keyof Outputs ? Outputs[Type] : Uint8Array<ArrayBuffer>;
type AllInputs<Types extends readonly unknown[]> = { -readonly [At in keyof Types]: Input<Types[At]> };
type AllOutputs<Types extends readonly unknown[]> = { -readonly [At in keyof Types]: Output<Types[At]> };

/** The declaration of a callback. */
export interface UnsafeCallbackDefinition {
  readonly parameters: readonly NativeType[];
  readonly result: NativeResultType;
}

interface Named {
  /** The symbol's name, if it is not the table's key. */
  readonly name?: string;
  /** A missing symbol is `null`. */
  readonly optional?: boolean;
}

/** The declaration of a function. */
export interface ForeignFunction extends UnsafeCallbackDefinition, Named {
  /** It runs on another thread, and gives a promise. */
  readonly nonblocking?: boolean;
}

/** The declaration of a global, which is read once. With a pointer type, it gives the global's address. */
export interface ForeignStatic extends Named {
  readonly type: keyof Inputs;
}

/** A table of declarations. */
export type ForeignLibraryInterface = Readonly<Record<string, ForeignFunction | ForeignStatic>>;

type Call<Definition extends ForeignFunction> = (
  ...values: AllInputs<Definition["parameters"]>
) => Definition extends { readonly nonblocking: true }
  ? Promise<Output<Definition["result"]>>
  : Output<Definition["result"]>;

type SymbolFor<Entry> =
  | (Entry extends ForeignFunction ? Call<Entry> : Entry extends ForeignStatic ? Output<Entry["type"]> : never)
  | (Entry extends { readonly optional: infer Optional } ? (true extends Optional ? null : never) : never);

/** An open library. */
export interface DynamicLibrary<Table extends ForeignLibraryInterface> {
  symbols: { [Name in keyof Table]: SymbolFor<Table[Name]> };
  close(): void;
}

export interface UnsafeFnPointer<Definition extends ForeignFunction> {
  pointer: PointerObject;
  definition: Definition;
  call: Call<Definition>;
}

type Implementation<Definition extends UnsafeCallbackDefinition> = (
  ...values: AllOutputs<Definition["parameters"]>
) => "void" extends Definition["result"] ? unknown : Input<Definition["result"]>;

/** A callback of any definition. */
export interface AnyCallback {
  readonly pointer: PointerObject;
  readonly definition: UnsafeCallbackDefinition;
  readonly callback: (...values: never) => unknown;
  /** Holds the event loop open, and gives the new count. */
  ref(): number;
  unref(): number;
  close(): void;
}

export interface UnsafeCallback<Definition extends UnsafeCallbackDefinition> extends Omit<AnyCallback, "callback"> {
  readonly definition: Definition;
  readonly callback: Implementation<Definition>;
}

type Getters<Name extends string, Value> = Record<`get${Name}`, (offset?: number) => Value>;

export interface UnsafePointerView
  extends Getters<`${"Int" | "Uint"}${8 | 16 | 32}` | `Float${32 | 64}`, number>,
    Getters<"BigInt64" | "BigUint64", bigint> {
  pointer: PointerObject;
  getBool(offset?: number): boolean;
  getPointer<Target = unknown>(offset?: number): PointerValue<Target>;
  getCString(offset?: number): string;
  getArrayBuffer(byteLength: number, offset?: number): ArrayBuffer;
  copyInto(destination: Bytes, offset?: number): void;
}

/** All that the module exports. */
export interface DenoFfi {
  dlopen<const Table extends ForeignLibraryInterface>(library: string | URL, symbols: Table): DynamicLibrary<Table>;
  UnsafePointer: {
    create<Target = unknown>(address: bigint): PointerValue<Target>;
    equals(one: PointerValue, other: PointerValue): boolean;
    of<Target = unknown>(value: Bytes | AnyCallback): PointerValue<Target>;
    offset<Target = unknown>(pointer: PointerObject, offset: number): PointerValue<Target>;
    value(pointer: PointerValue): bigint;
  };
  UnsafePointerView: {
    new (pointer: PointerObject): UnsafePointerView;
    getCString(pointer: PointerObject, offset?: number): string;
    getArrayBuffer(pointer: PointerObject, byteLength: number, offset?: number): ArrayBuffer;
    copyInto(pointer: PointerObject, destination: Bytes, offset?: number): void;
  };
  UnsafeFnPointer: {
    readonly prototype: object;
    new <const Definition extends ForeignFunction>(
      pointer: PointerObject,
      definition: Definition,
    ): UnsafeFnPointer<Definition>;
  };
  UnsafeCallback: {
    new <const Definition extends UnsafeCallbackDefinition>(
      definition: Definition,
      callback: NoInfer<Implementation<Definition>>,
    ): UnsafeCallback<Definition>;
    /** A callback on which `ref()` has been called. */
    threadSafe<const Definition extends UnsafeCallbackDefinition>(
      definition: Definition,
      callback: NoInfer<Implementation<Definition>>,
    ): UnsafeCallback<Definition>;
  };
}
