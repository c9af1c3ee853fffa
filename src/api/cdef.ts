// The public `cdef`, which reads C declarations for the host.

import { booleanOption, checkOptions, wrongType } from "../abi/errors.ts";
import { backend } from "../backends/select.ts";
import { parseDeclarations } from "../cdef/cdef.ts";
import type { Platform } from "../cdef/vocabulary/target.ts";
import type { Unnamed } from "../cpu/abis.ts";
import { findClass } from "../live/entry.ts";
import { isGlibc } from "../loading/dl.ts";
import { hostCpu, hostModel, isWindows } from "../system/host.ts";
import { typed } from "./builders.ts";
import type { CType, RecordSpec } from "./typing/values.ts";

/** A function or a global from C declarations. TypeScript cannot tell which it is, or what values it takes. */
export interface DeclaredSymbol {
  readonly parameters: readonly CType[];
  readonly result: CType;
  readonly variadic?: boolean;
  readonly abi?: Unnamed["abi"];
  readonly name?: string;
}

type Numbers = Readonly<Record<string, number | bigint>>;

/** What `cdef` finds in C declarations. `Strings` lists the names of the constants that are strings. */
export interface Declarations<Strings extends string = never> {
  /** The types. Look one up by its typedef name, or as `"struct x"`, `"union x"` or `"enum x"`. */
  readonly types: Readonly<Record<string, RecordSpec<unknown, unknown, string>>>;
  /** The functions and globals, as a table for `dlopen`. */
  readonly symbols: Readonly<Record<string, DeclaredSymbol>>;
  /** The values of the enums and `#define`s. An integer that is too large for a number is a bigint. */
  readonly constants: [Strings] extends [never] ? Numbers : Numbers & Readonly<Record<Strings, string>>;
}

let platform: Platform | undefined;

function hostPlatform(): Platform {
  if (isWindows) return "windows";
  if (backend.os === "darwin" || backend.os === "freebsd") return backend.os;
  if (backend.os !== "linux" || !hostCpu) return "posix";
  return isGlibc() ? "glibc" : "musl";
}

export function declarationsIn(site: string, source: string, live: boolean): Declarations {
  platform ??= hostPlatform();
  return typed(
    parseDeclarations(hostModel, source, platform, {
      site,
      live: live ? findClass : undefined,
      isCpuKnown: hostCpu !== undefined,
    }),
  );
}

/**
 * Reads C declarations, such as those in a man page or a header. Macros and `#if` are evaluated for this platform. No
 * file is read. Invalid C is a `SyntaxError` with a `line` and a `column`.
 *
 * With `live: true`, every pointer to a struct or union with known fields arrives as a live object.
 *
 * TypeScript assumes that each constant is numeric. Name the constants that are strings: `cdef<"VERSION">(source)`.
 *
 * ```ts
 * const { types, symbols } = cdef("struct point { int x, y; }; double hypot(double, double);");
 * sizeof(types["struct point"]); // 8
 * dlopen("m", symbols).symbols.hypot(3, 4); // 5
 * ```
 */
export function cdef<Strings extends string = never>(
  source: string,
  options?: { readonly live?: boolean },
): Declarations<Strings> {
  if (typeof source !== "string") throw wrongType("cdef(): the source", "a string of C declarations", source);
  const live = booleanOption("cdef()", checkOptions("cdef()", options, ["live"]), "live");
  return typed(declarationsIn("cdef()", source, live));
}
