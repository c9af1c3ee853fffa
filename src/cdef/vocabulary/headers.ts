// What the standard headers would have defined, as far as a condition can ask about it.
import type { Platform } from "./target.ts";

/** The macros that stand for a keyword, or that a header may supply itself if it finds them missing. */
const MACROS: Readonly<Record<string, string>> = {
  "<stdbool.h>": "bool true false __bool_true_false_are_defined",
  "<stdalign.h>": "alignas alignof __alignas_is_defined __alignof_is_defined",
  "<stdnoreturn.h>": "noreturn",
  "<assert.h>": "assert static_assert",
  "<complex.h>": "complex",
  "<stddef.h>": "NULL offsetof",
  "<stdarg.h>": "va_start va_arg va_end va_copy",
  "<stdlib.h>": "NULL",
  "<stdio.h>": "NULL",
  "<string.h>": "NULL",
};

/** The lengths that a header most often supplies itself if it finds them missing. A struct's layout depends on them. */
const LENGTHS: Readonly<Record<string, readonly [name: string, values: Partial<Record<Platform, number>>]>> = {
  "<limits.h>": ["PATH_MAX", { glibc: 4096, musl: 4096, darwin: 1024, windows: 260 }],
  "<stdio.h>": ["BUFSIZ", { glibc: 8192, musl: 1024, darwin: 1024, windows: 512 }],
  "<sys/param.h>": ["MAXPATHLEN", { glibc: 4096, musl: 4096, darwin: 1024, windows: 260 }],
};

const BASIC_LIMIT = /^([SU]?CHAR|U?(SHRT|INT|LL?ONG))_/;

/** Headers with few macros besides those that are known here. */
export const FAMILIAR_HEADER: RegExp = /^<(stdalign|stdarg|stdbool|stddef|stdint|stdlib|stdnoreturn|inttypes)\.h>$/;

/** Every C library has these. */
export const STANDARD_HEADER: RegExp =
  /^<(assert|ctype|errno|float|inttypes|limits|locale|math|setjmp|signal|std(align|arg|bool|def|int|io|lib|noreturn)|string|time|wchar|wctype)\.h>$/;

export function macrosOf(header: string): readonly string[] {
  return MACROS[header]?.split(" ") ?? [];
}

export function lengthsOf(header: string, platform: Platform): [name: string, value: number][] {
  const [name, values] = LENGTHS[header] ?? [];
  return name && values?.[platform] ? [[name, values[platform]]] : [];
}

/** Whether `header` may define a limit such as `INT_MAX`. One that is not familiar may include any other. */
export function definesLimit(header: string, name: string): boolean {
  if (!FAMILIAR_HEADER.test(header)) return true;
  return /^<(stdint|inttypes)/.test(header) && !BASIC_LIMIT.test(name);
}
