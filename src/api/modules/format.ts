// The data that bindgen stores in a JavaScript module. Users keep such modules, so what a format means never changes.

/** The newest format. A module that needs anything that is not described here has a higher one. */
export const FORMAT = 1;

/** A scalar's name, `"@name"` for one of the module's `types`, or a kind of type and its parts. */
export type Description =
  | string
  | FunctionDescription
  | RecordDescription
  | readonly [kind: "pointer" | "const pointer", target: Description, options?: { readonly array?: true }]
  | readonly [kind: "array" | "vector", element: Description, length?: number]
  | readonly [kind: "complex" | "number", of: Description]
  /** Only a global has no length. */
  | readonly [kind: "chars" | "wide chars", length?: number]
  | readonly [kind: "opaque"];

export type FunctionDescription = readonly [
  kind: "function",
  result: Description,
  parameters: readonly Description[],
  options?: { readonly variadic?: true; readonly abi?: string },
];

export type FieldDescription = readonly [
  name: string,
  type: Description,
  options?: { readonly width?: number; readonly anonymous?: true; readonly packed?: true; readonly align?: number },
];

export type RecordDescription = readonly [
  kind: "struct" | "union",
  fields: readonly FieldDescription[],
  options?: { readonly pack?: number; readonly align?: number; readonly bitLayout?: "gcc" | "ms" },
];

export interface SymbolOptions {
  /** A function if left out. A getter is a wrapper of no parameters, which is called at each read. */
  readonly kind?: "variable" | "constant" | "getter";
  /** The name in the library, if that is another. */
  readonly name?: string;
  readonly optional?: true;
  readonly errno?: true;
  readonly guarded?: true;
  /** What frees the string result. A wrapper's is another wrapper. */
  readonly free?: string;
  /** Only a wrapper has it: the slots without which it cannot run. */
  readonly needs?: readonly string[];
  /**
   * The parameters of a macro whose values choose a wrapper, and each wrapper's name and result. A key has a letter for
   * each such parameter: `i` for int, `l` for long long, `u` for its unsigned twin and `d` for double.
   */
  readonly byValue?: readonly [
    positions: readonly number[],
    variants: Readonly<Record<string, readonly [name: string, result: Description]>>,
  ];
}

export type SymbolDescription = readonly [type: Description, options?: SymbolOptions];

export interface WrappersData {
  /** The array of pointers that the library exports, and the symbol that belongs in each. Spaces separate those. */
  readonly table: string;
  readonly slots: string;
  /** The library, in base64. */
  readonly bytes: string;
}

/** What one target opens. */
export interface TargetData {
  /** The names to try, in order. */
  readonly library: readonly (string | URL)[];
  readonly preload?: readonly (string | URL)[];
  readonly wrappers?: WrappersData;
}

/** Declarations that only some targets have in this form. One that those targets lack is `null`, in a symbol's line too. */
export interface Difference {
  /** Their names. Spaces separate those. */
  readonly targets: string;
  readonly types?: Readonly<Record<string, Description | null>>;
  readonly constants?: Readonly<Record<string, unknown>>;
  readonly symbols?: string;
}

export interface ModuleData {
  readonly format: number;
  /** By the names that the module exports them under. A scalar's name means what it does on the host. */
  readonly types: Readonly<Record<string, Description>>;
  /** A line for each: its name, a space, and its `SymbolDescription` in JSON, which is parsed when it is read. */
  readonly symbols: string;
  /** By the names that `hostTarget` gives. */
  readonly targets: Readonly<Record<string, TargetData>>;
  /** `types` and `symbols` hold what is equal on every target. The rest is here. */
  readonly differences?: readonly Difference[];
}
