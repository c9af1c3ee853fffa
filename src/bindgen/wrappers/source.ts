// A C function that stands for a macro or an inline function, as text.
import type { Named } from "../model/model.ts";
import type { Spelled } from "../survey/survey.ts";
import { declarator } from "../survey/tokens.ts";

/** A named type as libclang sees it. */
export interface Layout {
  readonly name: string;
  /** Conditions in C. */
  readonly facts: readonly string[];
  readonly parts: Layout[];
}

export interface Wrapper extends Named {
  readonly parameters: readonly (Spelled & { readonly name: string })[];
  /** Undefined until clang has been asked. */
  readonly result: string | undefined;
  /** The expression or statement that it runs. */
  readonly body: string;
  readonly isMacro: boolean;
  /** Its types came from --declare. */
  readonly isDeclared?: boolean;
  /** An inline function that no file would otherwise define. */
  readonly needsDefinition?: boolean;
  /** A pointer that it gives may lead into its own stack. */
  readonly hasTemporary?: boolean;
  /** Its result is a string that this function or macro frees. */
  readonly free?: string;
  /** It stands for a macro that is an expression, and is called at each read. */
  readonly isGetter?: boolean;
  /** The positions of the numbers that nothing types. */
  readonly untyped?: readonly number[];
  /** Only a variant has them: the kind of each of those. */
  readonly kinds?: string;
  /** The library's symbols that it uses, and the types. Clang finds both. */
  readonly needs?: readonly string[];
  readonly layouts?: readonly Layout[];
}

/** Frees the copy of a string that lay on a wrapper's stack. */
export const FREE_COPY = "__builtin_free";

export const wrapperName = ({ name, kinds = "call" }: Wrapper): string => `eightbyte_${kinds}_${name}`;
export const freeName = (free: string): string => `eightbyte_free_${free}`;

export function prototypeOf(wrapper: Wrapper, name: string = wrapperName(wrapper)): string {
  const parameters = wrapper.parameters.map(({ type, name }) => declarator(type, name));
  return declarator(wrapper.result ?? "void", `${name}(${parameters.join(", ") || "void"})`);
}

export function statementOf({ result, body, free }: Wrapper): string {
  if (result === undefined || result === "void") return `${body};`;
  if (free !== FREE_COPY) return `return ${body};`;
  // The C library's strdup may use another malloc than the one whose free is found.
  const copy = "__builtin_malloc(__builtin_strlen(eightbyte_text) + 1)";
  return `const char *eightbyte_text = ${body}; char *eightbyte_copy = eightbyte_text ? ${copy} : 0; return eightbyte_copy ? __builtin_strcpy(eightbyte_copy, eightbyte_text) : 0;`;
}

/** One line for each wrapper, in order, and then what they need. */
export function sourceOf(wrappers: readonly Wrapper[]): string {
  const definitions = wrappers.map((wrapper) => {
    const definition = wrapper.needsDefinition ? `extern __typeof__(${wrapper.name}) (${wrapper.name}); ` : "";
    return `${definition}${prototypeOf(wrapper)} { ${statementOf(wrapper)} }`;
  });
  const frees = [...new Set(wrappers.flatMap(({ free }) => free ?? []))].map(
    (free) => `void ${freeName(free)}(void *eightbyte_text) { ${free}(eightbyte_text); }`,
  );
  return [...definitions, ...frees].join("\n");
}
