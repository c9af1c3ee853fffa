import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import process from "node:process";
import { test } from "node:test";
import { arg, cdef, dlopen, sizeof } from "../../mod.ts";
import { parseDeclarations } from "../../src/cdef/cdef.ts";
import { LLP64 } from "../../src/cpu/x86_64/models.ts";
import { Random } from "../abi/generator/random.ts";
import { buildLibrary } from "../support/compile.ts";
import { testUnless } from "../support/runtime.ts";
import { assertRefused, parse, spell } from "./support.ts";

function spellAll(table) {
  return Object.fromEntries(Object.entries(table).map(([name, entry]) => [name, spell(entry)]));
}

const PROSE = `
   Feature Test Macro Requirements for glibc (see feature_test_macros(7)):

       first(), second(),
       third():
           Since glibc 2.10:
               _POSIX_C_SOURCE >= 200809L
                   || /* glibc <= 2.19: */ _BSD_SOURCE
           Before glibc 2.10:
               none

       Note: there is no wrapper for fourth(), and it's reached with the help of
       syscall(2).
`;

test("the prose of a SYNOPSIS is skipped", () => {
  const { symbols } = parse(`SYNOPSIS\n#define _BSD_SOURCE\nint first(void);${PROSE}pid_t\nsecond(void);${PROSE}`);
  assert.deepEqual(spellAll(symbols), { first: "() i32", second: "() i32" });
  assertRefused(`‸${PROSE.trim()}`, /nothing is declared/);
});

test("a mistake next to prose is still an error", () => {
  const mistakes = [
    "‸itn f(void);",
    "‸Foo f()",
    "‸Foo\nf(Bar b);",
    "‸Foo the_name;\nSee the NOTES.",
    "‸Widget *make(Size of).",
    "‸foo_t f():",
    "‸_MY_API\nint f(void);",
    "‸f(x, y);",
    "int f(void)‸:",
    "int f(void)\n‸Note: there is no semicolon.",
    "‸This is not finished\nint f(void);",
  ];
  for (const mistake of mistakes) {
    assertRefused(`int a;${PROSE}${mistake}`, /not a known type|expected/);
    assertRefused(`${mistake}${PROSE}`, /not a known type|expected/);
  }
});

test("a damaged declaration means the same after prose as without it", () => {
  const random = new Random(4);
  const pieces = "size_t\nread_all(FILE *from,\n  char to[.n], size_t n);\nextern long the_count;".match(/\w+|\s+|./g);
  const strays = ["Foo", "is", "the", ".", ":", ",", "\n", "(", ")", "_X", "'"];
  function outcome(source, skippedLines) {
    try {
      return spellAll(parse(source).symbols);
    } catch (error) {
      return [error.line - skippedLines, error.column];
    }
  }
  for (let round = 0; round < 500; round++) {
    const damaged = [...pieces];
    damaged.splice(random.between(1, pieces.length), random.between(0, 2), random.pick(strays));
    const text = damaged.join("");
    assert.deepEqual(
      outcome(`int a;${PROSE}${text}`, PROSE.split("\n").length - 1),
      outcome(`int a;\n${text}`, 1),
      text,
    );
  }
});

test("a short and a long prototype make a variadic function", () => {
  const source = "int snprintf(char *, size_t, const char *); int snprintf(char *, size_t, const char *, int);";
  assert.equal(spell(parse(source).symbols.snprintf), "(*i8, u64, cstring, ...) i32");
  using library = dlopen(
    buildLibrary(
      "int pick(int n, ...) { __builtin_va_list l; __builtin_va_start(l, n); return n ? __builtin_va_arg(l, int) : 0; }",
    ),
    "int pick(int); int pick(int, int);",
  );
  assert.deepEqual([library.symbols.pick(0), library.symbols.pick(1, arg("int", 7))], [0, 7]);
  for (const other of ["int ‸f(long, int);", "long ‸f(int, int);", "int ‸f(int, float);"]) {
    assertRefused(`int f(int); ${other}`, /another type/);
  }
});

test("a type that is left out is the known one, or else opaque", () => {
  const { types } = parse(
    "typedef /* ... */ pid_t; typedef ... DIR; typedef ... db; typedef ... *handle; typedef /* ... */ int n;",
  );
  assert.deepEqual(spellAll(types), { pid_t: "i32", DIR: "DIR", db: "db", handle: "*handle", n: "i32" });
  assertRefused("typedef pid_t‸;", /expected a name/);
  assert.throws(() => parse("typedef /* ... */ odd_t; odd_t f(void);").symbols.f, /needs a definition/);
});

test("system calls and inline functions are left out, and say so when asked for", () => {
  const call = "long ‸syscall(SYS_futex, uint32_t *word, int operation);";
  assertRefused(`#include <unistd.h>\n${call}`, /no function for "futex". Use eightbyte's syscall/);
  const { symbols } = parse(`${call.replace("‸", "")} static inline int twice(int);
    static __inline int twice(int n) { if (n) { n += n; } return n; } inline int one(void) { return '}'; } int f(void);`);
  assert.deepEqual(Object.keys(symbols), ["f"]);
  assert.throws(() => symbols.futex, /no function for "futex"/);
  assert.throws(() => symbols.twice, /line 2, .*"twice" is defined in the header/);
});

testUnless(
  process.platform !== "linux" && "it is about glibc's headers",
  "gcc -E of the C library's headers is read",
  () => {
    const input = ["stdlib", "string", "stdio", "unistd", "sys/socket"]
      .map((name) => `#include <${name}.h>\n`)
      .join("");
    const { symbols, types } = cdef(
      execFileSync("gcc", ["-E", "-dD", "-D_GNU_SOURCE", "-"], { input, encoding: "utf8" }),
    );
    using libc = dlopen("c", { lldiv: symbols.lldiv });
    assert.deepEqual([libc.symbols.lldiv(7, 2), sizeof(types.register_t)], [{ quot: 3n, rem: 1n }, 8]);
    assert.equal(spell(symbols.bind), "(i32, *void, u32) i32");
  },
);

test("a header in cbindgen's style is read and called", () => {
  const header = `#ifndef SHAPES_H
    #define SHAPES_H
    #include <stdint.h>
    #include <stdlib.h>
    #define SCALE 2.5
    #if defined(_WIN32)
    #define SHAPES_API __declspec(dllexport)
    #else
    #define SHAPES_API __attribute__((visibility("default")))
    #endif
    enum Kind
    #ifdef __cplusplus
      : uint8_t
    #endif // __cplusplus
     { Round, Square, };
    #ifndef __cplusplus
    typedef uint8_t Kind;
    #endif
    typedef struct Shape { Kind kind; union { struct { float radius; }; struct { double side; }; }; } Shape;
    #ifdef __cplusplus
    extern "C" {
    #endif
    SHAPES_API double width(const Shape *shape);
    #ifdef __cplusplus
    } // extern "C"
    #endif
    #endif /* SHAPES_H */`;
  const { symbols, constants } = cdef(header);
  assert.deepEqual(constants, { Round: 0, Square: 1, SCALE: 2.5 });
  using library = dlopen(
    buildLibrary(`${header}\ndouble width(const Shape *s) { return s->kind * s->side * SCALE; }`),
    symbols,
  );
  assert.equal(library.symbols.width({ kind: constants.Square, side: 4 }), 10);
});

test("a header in cgo's style is read and called", () => {
  const header = `#line 1 "prolog"
    #include <stddef.h>
    #ifndef GO_CGO_GOSTRING_TYPEDEF
    typedef struct { const char *p; ptrdiff_t n; } _GoString_;
    extern size_t _GoStringLen(_GoString_ s);
    #endif
    typedef long long GoInt;
    typedef __SIZE_TYPE__ GoUintptr;
    #ifdef _MSC_VER
    #if !defined(__cplusplus) || _MSVC_LANG <= 201402L
    #include <complex.h>
    #endif
    typedef _Fcomplex GoComplex64;
    #else
    typedef float _Complex GoComplex64;
    #endif
    typedef char pointers_are_wide[sizeof(void*)==64/8 ? 1:-1];
    typedef _GoString_ GoString;
    struct Split_return { GoInt r0; GoUintptr r1; };
    extern struct Split_return Split(GoString text);`;
  using library = dlopen(
    buildLibrary(`${header}\nstruct Split_return Split(GoString s) { return (struct Split_return){ s.n, s.p[0] }; }`),
    header,
  );
  assert.deepEqual(library.symbols.Split({ p: "abc", n: 3 }), { r0: 3n, r1: 97n });
});

test("declarations in Microsoft's style are read in its data model", () => {
  const { symbols, types, constants } = parseDeclarations(
    LLP64,
    `C++
    void Pause([in] DWORD ms);
    HANDLE OpenThing(
      [in]                LPCWSTR name,
      [in, out, optional] LPDWORD size
    );
    WINBASEAPI _Success_(return != 0) BOOL WINAPI Fill(_In_ CONST WCHAR *from, _Out_writes_(n) LPSTR to, IN UINT n);
    VOID NTAPI Stop(VOID);
    typedef BOOL (CALLBACK *VISITOR)(HWND, LPARAM);
    enum { IN, OUT, CALLBACK = OUT * 2 };`,
  );
  assert.deepEqual(spellAll(symbols), {
    Pause: "(unsigned long) void",
    OpenThing: "(wstring, *unsigned long) *void",
    Fill: "(wstring, *i8, u32) i32",
    Stop: "() void",
  });
  assert.deepEqual([spell(types.VISITOR), constants.CALLBACK], ["fn win64 (*void, i64) i32", 2]);
  assertRefused("void f(‸LPTHING thing);", /not a known type/);
  assertRefused("void f(‸DWORD ms);", /not a known type/);
  assertRefused("void f([‸inn] int ms);", /expected "in"/);
  assertRefused("void f(‸_Inn_ int ms);", /not a known type/);
});

test("Windows' small structs go by value, its pointers are known by name, and TCHAR follows UNICODE", () => {
  const source = `BOOL Move(HDESK desk, COORD to, const POINT *from, LPDCB settings, DLGPROC visit);
    int Compare(_In_NLS_string_(n) LPCTSTR text, LPTSTR copy); struct entry { TCHAR path[MAX_PATH]; POINT at; };`;
  const [narrow, wide] = ["", "#define UNICODE\n"].map((start) => parseDeclarations(LLP64, start + source));
  assert.deepEqual(spellAll(narrow.symbols), {
    Move: "(*void, COORD, *const POINT, *void, *void) i32",
    Compare: "(cstring, *i8) i32",
  });
  assert.equal(spell(wide.symbols.Compare), "(wstring, *u16) i32");
  assert.deepEqual(
    [narrow, wide].map(({ types }) => types["struct entry"].size),
    [268, 528],
  );
  assert.throws(() => parseDeclarations(LLP64, "int MessageBoxW(LPCTSTR text);"), /#define UNICODE first/);
});
