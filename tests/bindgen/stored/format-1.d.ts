// eightbyte bindgen small.h --library c --file '*' --only compare_t --only secret --only quad --only tight --only node --only colour --only RED --only GREEN --only ANSWER --only NODE_SIZE --only QUOTIENT --only LARGER --only NEXT_OPTION --only length_of --only _libc_intl_domainname --only not_in_libc --only div --only qsort --only strdup --only chdir --only opterr --only optind --only pipe --only strtol --free strdup=free --errno chdir --guarded qsort --import ../../../mod.ts -o format-1.js
// That command wrote this file. Do not edit.

import {
  type Address,
  type AddressType,
  type Callable,
  type CType,
  type Elements,
  type FixedElements,
  type FunctionPointer,
  type Globals,
  type Handle,
  type HandleInput,
  type Library,
  type Memory,
  type OneOrMany,
  type OpaqueSpec,
  type OpenLibrary,
  type Pointer,
  type Struct,
  type StructType,
  type VoidPointer,
} from "../../../mod.ts";

export declare const ANSWER = 42;
export declare const NODE_SIZE = 80;
export declare const RED = 0;
export declare const GREEN = 5;

export type compare_t = (arg1: bigint, arg2: bigint) => number | bigint;
export declare const compare_t: AddressType<Callable<[arg1: string | VoidPointer, arg2: string | VoidPointer], number, number>, FunctionPointer<compare_t>, FunctionPointer<compare_t>, compare_t>;

export type secret = Handle<"secret">;
export declare const secret: OpaqueSpec<"secret">;

export type quad = FixedElements<"float">;
export declare const quad: CType<ArrayLike<number> & object, number[], { readonly element: "float" }>;

export interface tight extends Struct<"tight", tight_Value> {
  tag: number;
  get value(): number;
  set value(value: number | bigint);
  readonly [index: number]: tight;
}
export interface tight_Value {
  tag: number;
  value: number;
}
export interface tight_Input {
  readonly tag: number;
  readonly value: number | bigint;
}
export interface tight_Initial {
  readonly tag?: number;
  readonly value?: number | bigint;
}
export declare const tight: StructType<tight, tight_Input, tight_Initial>;

export interface node extends Struct<"node", node_Value> {
  get next(): node;
  set next(value: Pointer<node> | OneOrMany<node_Input>);
  get hidden(): secret;
  set hidden(value: HandleInput<secret>);
  get length(): number;
  set length(value: number | bigint);
  get name(): string;
  set name(value: string | Uint8Array);
  get wide(): string;
  set wide(value: string | Uint16Array | Uint32Array);
  get flags(): number;
  set flags(value: number | bigint);
  get i(): number;
  set i(value: number | bigint);
  f: number;
  get pair(): FixedElements<"short">;
  set pair(value: ArrayLike<number> & object);
  z: { re: number; im: number };
  get compare(): Callable<[arg1: string | VoidPointer, arg2: string | VoidPointer], number, number>;
  set compare(value: FunctionPointer<compare_t>);
  readonly rest: Elements<"int">;
  readonly [index: number]: node;
}
export interface node_Value {
  next: node;
  hidden: secret;
  length: number;
  name: string;
  wide: string;
  flags: number;
  i: number;
  f: number;
  pair: number[];
  z: { re: number; im: number };
  compare: Callable<[arg1: string | VoidPointer, arg2: string | VoidPointer], number, number>;
}
export interface node_Input {
  readonly next: Pointer<node> | OneOrMany<node_Input>;
  readonly hidden: HandleInput<secret>;
  readonly length: number | bigint;
  readonly name: string | Uint8Array;
  readonly wide: string | Uint16Array | Uint32Array;
  readonly flags: number | bigint;
  readonly i?: number | bigint;
  readonly f?: number;
  readonly pair: ArrayLike<number> & object;
  readonly z: { re: number; im: number };
  readonly compare: FunctionPointer<compare_t>;
}
export interface node_Initial {
  readonly next?: Pointer<node> | OneOrMany<node_Initial>;
  readonly hidden?: HandleInput<secret>;
  readonly length?: number | bigint;
  readonly name?: string | Uint8Array;
  readonly wide?: string | Uint16Array | Uint32Array;
  readonly flags?: number | bigint;
  readonly i?: number | bigint;
  readonly f?: number;
  readonly pair?: ArrayLike<number | undefined> & object;
  readonly z?: { re?: number; im?: number };
  readonly compare?: FunctionPointer<compare_t>;
}
export declare const node: StructType<node, node_Input, node_Initial>;

export type colour = number;
export declare const colour: "unsigned int";

export type __compar_fn_t = (arg1: bigint, arg2: bigint) => number | bigint;
export declare const __compar_fn_t: AddressType<Callable<[arg1: string | VoidPointer, arg2: string | VoidPointer], number, number>, FunctionPointer<__compar_fn_t>, FunctionPointer<__compar_fn_t>, __compar_fn_t>;

/** Returned by `div'. */
export interface div_t extends Struct<"div_t", div_t_Value> {
  /** Quotient. */
  get quot(): number;
  set quot(value: number | bigint);
  /** Remainder. */
  get rem(): number;
  set rem(value: number | bigint);
  readonly [index: number]: div_t;
}
export interface div_t_Value {
  quot: number;
  rem: number;
}
export interface div_t_Input {
  readonly quot: number | bigint;
  readonly rem: number | bigint;
}
export interface div_t_Initial {
  /** Quotient. */
  readonly quot?: number | bigint;
  /** Remainder. */
  readonly rem?: number | bigint;
}
/** Returned by `div'. */
export declare const div_t: StructType<div_t, div_t_Input, div_t_Initial>;

export interface Symbols extends Globals<{
  optind: bigint;
  opterr: bigint;
  _libc_intl_domainname: bigint;
}> {
  /**
   * Convert a string to a long integer.
   *
   * `long strtol(const char *restrict __nptr, char **restrict __endptr, int __base)`
   */
  readonly strtol: Callable<[__nptr: string | Memory | null, __endptr: Pointer<Address<Elements<"char">>>, __base: number | bigint], bigint, bigint>;
  /**
   * Sort NMEMB elements of BASE, of SIZE bytes each,
   * using COMPAR to perform the comparisons.
   *
   * `void qsort(void *__base, size_t __nmemb, size_t __size, __compar_fn_t __compar)`
   */
  readonly qsort: Callable<[__base: VoidPointer, __nmemb: number | bigint, __size: number | bigint, __compar: FunctionPointer<__compar_fn_t>], void, void>;
  /**
   * Return the `div_t', `ldiv_t' or `lldiv_t' representation
   *   of the value of NUMER over DENOM.
   * GCC may have built-ins for these someday.
   *
   * `div_t div(int __numer, int __denom)`
   */
  readonly div: Callable<[__numer: number | bigint, __denom: number | bigint], div_t_Value, div_t_Value>;
  /**
   * Duplicate S, returning an identical malloc'd string.
   *
   * `char *strdup(const char *__s)`
   */
  readonly strdup: Callable<[__s: string | Memory | null], string, string>;
  /**
   * Create a one-way communication channel (pipe).
   * If successful, two file descriptors are stored in PIPEDES;
   * bytes written on PIPEDES[1] can be read from PIPEDES[0].
   * Returns 0 if successful, -1 if not.
   *
   * `int pipe(int __pipedes[2])`
   */
  readonly pipe: Callable<[__pipedes: Pointer<"int">], number, number>;
  /**
   * Change the process's working directory to PATH.
   *
   * `int chdir(const char *__path)`
   */
  readonly chdir: Callable<[__path: string | Memory | null], number, { result: number; errno: number; lastError: number }>;
  /** `int optind` */
  get optind(): number;
  set optind(value: number | bigint);
  /** `int opterr` */
  get opterr(): number;
  set opterr(value: number | bigint);
  /** `const char _libc_intl_domainname[]` */
  readonly _libc_intl_domainname: string;
  /** `int not_in_libc(void)` */
  readonly not_in_libc: Callable<[], number, number> | null;
  /**
   * Return the length of S.
   *
   * `size_t strlen(const char *__s)`
   */
  readonly length_of: Callable<[__s: string | Memory | null], number, number>;
  /** `macro int NEXT_OPTION` */
  readonly NEXT_OPTION: number;
  /** `macro int QUOTIENT(int a_, int b_)` */
  readonly QUOTIENT: Callable<[a: number | bigint, b: number | bigint], number, number>;
  /** `macro int LARGER(auto a_, auto b_)` */
  readonly LARGER: Callable<[a: number | bigint, b: number | bigint], number, number>;
}

/** The functions, macros and globals. The library is opened when the first is read. */
export declare const symbols: Symbols;
/** The library that `symbols` belongs to. */
export declare const library: Library<Symbols>;
/** Opens another file, or the bytes of one, with the same symbols. */
export declare const openLibrary: OpenLibrary<Symbols>;
