// What the user asks of bindgen.

export interface ScriptRequest {
  /** The words after `eightbyte bindgen`. */
  readonly command: readonly string[];
  readonly declarationFile: string;
  readonly numbers: readonly string[];
  readonly nullable: readonly string[];
}

/** The command line, as docs/bindgen.md describes it. */
export interface Request {
  readonly headers: readonly string[];
  readonly clangFlags: readonly string[];
  readonly libclang: string | undefined;
  readonly libraries: readonly string[];
  readonly preloads: readonly string[];
  readonly output: string | undefined;
  readonly importFrom: string;
  readonly files: readonly string[];
  readonly only: readonly string[];
  readonly exclude: readonly string[];
  readonly optional: readonly string[];
  readonly errno: readonly string[];
  readonly packages?: readonly string[];
  readonly targets?: readonly string[];
  readonly includes?: readonly string[];
  readonly sysroots?: readonly string[];
  readonly declarations?: readonly string[];
  readonly frees?: readonly string[];
  readonly guarded?: readonly string[];
  readonly live?: boolean;
  /** Only for a JavaScript module. */
  readonly script?: ScriptRequest;
}
