// Reserved words, under the one spelling that the parser knows each by.
import type { Token } from "../tokens/lexer.ts";
import { SAL_ANNOTATION } from "./windows.ts";

const SPELLINGS = {
  const: "const __const __const__",
  /** Qualifiers that change neither a layout nor a call. */
  qualifier:
    "volatile __volatile __volatile__ restrict __restrict __restrict__ " +
    "_Nullable _Nonnull _Null_unspecified _Nullable_result __unaligned __ptr64",
  /** Allowed wherever an attribute is. The conventions of 32-bit code mean nothing in 64 bits. */
  decoration:
    "__extension__ _Noreturn register _Thread_local thread_local __thread " +
    "__cdecl _cdecl __stdcall _stdcall __fastcall __thiscall WINAPI APIENTRY " +
    "__THROW __THROWNL __wur __attribute_pure__ __attribute_const__ __attribute_malloc__ __attribute_deprecated__ " +
    "__attribute_warn_unused_result__ __attr_dealloc_free __attr_dealloc_fclose __BEGIN_DECLS __END_DECLS",
  inline: "inline __inline __inline__ __forceinline",
  /** glibc's macros for harmless attributes with arguments. */
  annotation:
    "__nonnull __attr_access __attr_access_none __fortified_attr_access __attr_dealloc " +
    "__attribute_alloc_size__ __attribute_alloc_align__ __attribute_format_arg__ __attribute_nonnull__",
  unsupported:
    "_Atomic _BitInt _Imaginary _Decimal32 _Decimal64 _Decimal128 __bf16 __vectorcall __regcall __ptr32 _Pragma __pragma",
  __attribute__: "__attribute__ __attribute",
  __declspec: "__declspec",
  asm: "asm __asm __asm__",
  typeof: "typeof __typeof __typeof__",
  sizeof: "sizeof",
  _Alignas: "_Alignas alignas",
  _Alignof: "_Alignof alignof __alignof __alignof__",
  _Static_assert: "_Static_assert static_assert",
  _Complex: "_Complex __complex __complex__",
  signed: "signed __signed __signed__",
  unsigned: "unsigned",
  arithmetic: "void char short int long float double _Bool __int8 __int16 __int32 __int64 __int128",
  storage: "typedef extern static",
  tag: "struct union enum",
} as const;

export type Keyword = keyof typeof SPELLINGS;

let keywords: Map<string, Keyword> | undefined;

export function keyword(token: Token): Keyword | undefined {
  if (token.kind !== "word") return undefined;
  keywords ??= new Map(
    Object.entries(SPELLINGS).flatMap(([word, spellings]) =>
      spellings.split(" ").map((text) => [text, word as Keyword]),
    ),
  );
  return keywords.get(token.text) ?? (SAL_ANNOTATION.test(token.text) ? "annotation" : undefined);
}

export function isName(token: Token): boolean {
  return token.kind === "word" && !keyword(token);
}
