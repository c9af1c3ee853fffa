import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { parseDeclarations } from "../../src/cdef/cdef.ts";
import { LLP64, LP64 } from "../../src/cpu/x86_64/models.ts";
import { assertRefused, parse, spell } from "./support.ts";

function assertMeans(cases) {
  for (const [source, expected] of Object.entries(cases))
    assert.equal(spell(parse(source).symbols.f), expected, source);
}

test("declarators nest as in C", () => {
  assertMeans({
    "int f()": "() i32",
    "unsigned f(void);": "() u32",
    "int (f)(int (x), int (), ...);": "(i32, fn() i32, ...) i32",
    "void (*f(int, void (*)(int)))(int);": "(i32, fn(i32) void) fn(i32) void",
    "int *f[3];": "global [3]*i32",
    "int (*f)[3];": "global *[3]i32",
    "short f[2][3];": "global [2][3]i16",
    "int (*(*f)(void))[4];": "global fn() *[4]i32",
    "extern int g, *f(char), h[];": "(i8) *i32",
    "typedef int F(long); F g, f;": "(i64) i32",
    "typedef int T; void f(int (T), unsigned T);": "(fn(i32) i32, u32) void",
    "typedef unsigned size_t; size_t f(__pid_t);": "(i32) u32",
    "int f(int a[2]); int f(int *);": "(*i32) i32",
    "struct s f(struct s *); struct s { int a; };": "(*struct s) struct s",
    "struct s; void f(void (*)(struct s));": "(*void) void",
    "enum e : short; enum e f(void);": "() i16",
  });
});

test("a block is a plain pointer, and takes no function", () => {
  assertMeans({
    "void f(int (^compare)(const void *, const void *), void (^ _Nonnull)(void));": "(*void, *void) void",
    "typedef void (^work)(void); work f(work *, const work);": "(**void, *void) *void",
    "int (^f[2 ^ 1])(int);": "global [3]*void",
  });
  const source = "struct s { char a;\n#ifdef __BLOCKS__\nvoid (^run)(void);\n#endif\n};";
  assert.equal(parseDeclarations(LP64, source, "darwin").types["struct s"].size, 16);
  assertRefused("int ‸^a;", /needs a parameter list/);
});

test("const decides what is a string and what is copied", () => {
  assertMeans({
    "char *f(const char *, char const *, char *const, const wchar_t *)": "(cstring, cstring, *i8, wstring) *i8",
    "typedef char gchar; const gchar *f(const gchar[8], const signed char *)": "(cstring, *const i8) cstring",
    "typedef char *text; void f(const text, const char **, char *const[])": "(*i8, *cstring, *const *i8) void",
    "typedef double V[3]; void f(const V, V, const void *)": "(*const [3]f64, *[3]f64, *const void) void",
    "int f(FILE *, struct unseen *, const div_t *)": "(*FILE, *struct unseen, *const div_t) i32",
    "extern char f[2][16];": "global [2]chars(16)",
    "extern unsigned char f[16];": "global [16]u8",
    "extern const char f[];": "global []i8",
  });
});

test("man pages can be pasted", () => {
  assertMeans({
    "#define _GNU_SOURCE /* See feature_test_macros(7) */\n#include <sys/types.h>\npid_t f(void);": "() i32",
    "void *f(void dest[restrict .n], const void src[restrict .n], size_t n);": "(*void, *const void, u64) *void",
    "int f(size_t n; char s[restrict n], size_t n, const char *restrict format, ...);": "(*i8, u64, cstring, ...) i32",
    "void f(void base[.size * .n], int (*compar)(const void [.size], const void [.size]));":
      "(*void, fn(*const void, *const void) i32) void",
    "void f(typeof(int (const void [], int)) *compar);": "(fn(*const void, i32) i32) void",
    "char *f(char dest[restrict strlen(.dest) + .n + 1], char b[_Nullable restrict *.n]);": "(*i8, *i8) *i8",
    "int f(int fds[2], const int times[_Nullable static 2], void key[16]);": "(*[2]i32, *const [2]i32, *void) i32",
    "void f(int n, double a[n][n], double b[][3]);": "(i32, *void, *[3]f64) void",
    '[[noreturn]] [[gnu::cold, deprecated("old")]] void f(int *_Nullable p [[maybe_unused]]);': "(*i32) void",
    "noreturn void f(int flags, ... /* mode_t mode */ );": "(i32, ...) void",
    "long double complex f(complex float z, double complex);": "(complex(f32), complex(f64)) complex(f80)",
    "int f(const char *restrict format, va_list ap, va_list *more);": "(cstring, va_list, *void) i32",
  });
});

test("headers can be pasted", () => {
  assertMeans({
    'extern "C" { extern "C" int f(bool); }': "(bool) i32",
    "__extension__ extern long long int f (const char *__s) __THROW __attribute_pure__ __nonnull ((1)) __wur;":
      "(cstring) i64",
    "__declspec(dllimport) unsigned __int64 __cdecl f(void (WINAPI *)(void));": "(fn() void) u64",
    '#pragma once\n#define API\nAPI int f(void) __attribute__((visibility("default"), , nonnull(1, 2)));': "() i32",
    "__m256d f(__m128, __m512i, __m64);": "(vector(f32, 4), vector(i64, 8), vector(i32, 2)) vector(f64, 4)",
    "unsigned __int128 f(_Float16, __float128, long double);": "(f16, f128, f80) u128",
    "in\\\nt f(vo\\ \r\nid); // a comment that goes on \\\n long f;": "() i32",
  });
  assert.equal(parse('int f(void) __asm__("" "real_f") __attribute__((leaf)); int f(void);').symbols.f.name, "real_f");
});

test("a calling convention finds its function", () => {
  const ms = "__attribute__((ms_abi))";
  assertMeans({
    [`${ms} int f(int (*)(int));`]: "win64 (fn(i32) i32) i32",
    [`int *${ms} f(int);`]: "win64 (i32) *i32",
    [`int f(int (${ms} *a)(int), int (*b)(int) ${ms});`]: "(fn win64 (i32) i32, fn win64 (i32) i32) i32",
    [`${ms} void (*f(int))(long);`]: "win64 (i32) fn(i64) void",
    [`void (${ms} *f(int))(long);`]: "(i32) fn win64 (i64) void",
    [`typedef int F(int); ${ms} F g; F f;`]: "(i32) i32",
    "[[gnu::ms_abi]] int f(void);": "win64 () i32",
  });
});

test("the data model and the C library set the sizes", () => {
  const source = "long f(wchar_t, long double, mode_t);";
  assert.equal(spell(parseDeclarations(LLP64, source).symbols.f), "(u16, f64, u16) long");
  assert.equal(parseDeclarations(LP64, "int_fast16_t x;", "musl").symbols.x.type.size, 4);
  assert.throws(() => parseDeclarations(LP64, source, "posix"), /"mode_t" is not a known type/);
});

test("types are listed under their C names, and can point to themselves", () => {
  const { types } = parse(`
    typedef struct node { struct node *next; double complex; } node, *list;
    typedef union { int i; } value; enum color { RED }; typedef struct db db; typedef void handler(int);`);
  assert.deepEqual(Object.fromEntries(Object.entries(types).map(([name, type]) => [name, spell(type)])), {
    "struct node": "struct node",
    "enum color": "u32",
    "struct db": "struct db",
    node: "struct node",
    list: "*struct node",
    value: "value",
    db: "struct db",
    handler: "fn(i32) void",
  });
  assert.equal(types.node.fields[0].type.target(), types["struct node"]);
  assert.equal(types.node.fields[1].name, "complex");
});

test("names of Object.prototype are ordinary names", () => {
  for (const name of ["__proto__", "constructor", "toString"]) {
    const sources = { types: `typedef int ${name};`, symbols: `int ${name}(void);`, constants: `#define ${name} 1` };
    for (const [table, source] of Object.entries(sources)) {
      assert.deepEqual(Object.keys(parse(source)[table]), [name]);
      assert.equal(Object.getPrototypeOf(parse(source)[table]), Object.prototype);
    }
    for (const source of [`${name} x;`, `enum { A = ${name} };`, `#${name}`]) {
      assert.throws(() => parse(source), SyntaxError);
    }
  }
});

test("byte-order marks, line endings and odd spaces change nothing", () => {
  const sample = readFileSync(new URL("sample.h", import.meta.url), "utf8");
  const meaning = (source) => JSON.stringify(parse(source), (key, value) => (key === "key" ? undefined : value));
  const variants = [
    `\ufeff${sample}`,
    sample.replaceAll("\n", "\r\n"),
    sample.replaceAll("\n", "\r"),
    sample.replaceAll(" ", "\u00a0"),
    sample.replaceAll(" ", "\u200b\u202f\t"),
  ];
  for (const variant of variants) assert.equal(meaning(variant), meaning(sample));
  assert.throws(() => parse("\ufeffint\u00a0@"), { line: 1, column: 5 });
});
