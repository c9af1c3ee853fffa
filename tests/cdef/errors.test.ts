import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { cdef } from "../../mod.ts";
import { Random } from "../abi/generator/random.ts";
import { assertRefused, parse } from "./support.ts";

test("what needs a file or a compiler points to bindgen", () => {
  const sources = [
    '‸#include "mine.h"\nint a;',
    "‸#include <pshpack1.h>\nstruct s { char a; int b; };",
    "‸#include <stdio.h>",
    "‸#pragma ms_struct on",
    "‸#pragma pack(push, _CRT_PACKING)",
    "‸SQLITE_API int f(void);",
    "int ZEXPORT ‸f(void);",
    "int f(‸sqlite3 *db);",
    "char name[‸PATH_MAX];",
    "struct s { struct timespec ‸when; };",
    "typedef float real __attribute__((mode(‸DF)));",
    'struct s { int a; } __attribute__((‸scalar_storage_order("big-endian")));',
    "struct __declspec(‸align(16)) s { int a; };",
    "struct [[gnu::‸packed]] s { int a; };",
    "int ‸__vectorcall f(void);",
    "static inline int ‸f(void) { return 1; }",
    "int f(void) ‸{ return 1; }",
    "static int ‸f(void);",
    "int x ‸= 1;",
  ];
  for (const source of sources) assertRefused(source, /"eightbyte bindgen"$/);
});

test("invalid C is refused at its line and column", () => {
  const cases = {
    "int f(int‸": /expected "," or "\)", got nothing more/,
    "int f(int,‸);": /expected a type, got "\)"/,
    "int f(void)\r\n‸int g(void);": /expected ";", got "int"/,
    "struct s { int a; }\n‸int f(void);": /Is a ";" missing/,
    "struct s { int a;‸": /expected "}"/,
    "int a; ‸}": /expected a declaration/,
    "int ‸;": /expected a name/,
    "/* 😀 */ int \\\n\\\r\n  ‸@": /"@" \(U\+0040\) is not C/,
    "i‸\0n\0t\0": /wrong encoding/,
    "int a; ‸/* open": /never ends/,
    'int a asm(‸"open\n");': /closing " is missing/,
    'int a ‸asm("");': /not a symbol's name/,
    'extern ‸"C++" int f(void);': /only extern "C"/,
    "‸long short a;": /"long short" is not a type/,
    "‸_Complex int a;": /must be floats/,
    "void ‸a;": /must have a size/,
    "int f(int, ‸void);": /cannot be void/,
    "int f(‸void)[2];": /cannot return an array/,
    "int a‸[-1];": /cannot be negative/,
    "int ‸a[1 << 30];": /at most 1073741824 bytes/,
    "int f(int); long ‸f(int);": /already declared with another type/,
    "enum { A }; int ‸A;": /already declared/,
    "#define A 1\n#define ‸A 2": /already defined/,
    "struct s { struct ‸s { int a; } b; };": /already defined/,
    "struct s; union ‸s *a;": /already declared with "struct"/,
    "struct s { struct s ‸a; };": /needs a definition/,
    "struct s ‸{ int a; union { int a; }; };": /two fields are named "a"/,
    "struct s ‸{ int a[]; int b; };": /"a" needs a length/,
    "struct s { int ‸a : 33; };": /from 0 to 32, got 33/,
    "struct s { int ‸a : 0; };": /cannot have a name/,
    "struct s { float ‸a : 1; };": /integer or bool/,
    "struct s { int ‸f(void); };": /cannot be a function/,
    "struct t { int a; }; struct s { ‸struct t; };": /needs a name/,
    "struct s { ‸_Alignas(3) int a; };": /a power of two, got 3/,
    "typedef int wide __attribute__((aligned(8))); struct s { wide ‸a[2]; };": /cannot be aligned to 8/,
    "typedef int ‸v __attribute__((vector_size(12)));": /8, 16, 32 or 64, got 12/,
    "int ‸a __attribute__((ms_abi));": /only to a function/,
    "int a;\n  ‸#ifdef X\nint b;": /no #endif/,
    "‸#endif": /has no #if/,
    "#if 1\n#else\n‸#elif 1\n#endif": /cannot follow #else/,
    "‸#if\n#endif": /expected a constant/,
    "#if 1 ‸2\n#endif": /expected an operator/,
    "#if 1 ‸/ 0\n#endif": /division by zero/,
    "#if ‸1.5\n#endif": /only integers/,
    "#if ‸__has_include(<a.h>)\n#endif": /not a known macro/,
    "#include <limits.h>\n#if ‸PATH_MAX > 9\n#endif": /may come from <limits.h>/,
    "#ifndef A\n‸#error it's missing\n#endif": /#error "it's missing"/,
    "‸#defnie A 1": /not a known directive/,
    "#define F(a, ‸a) a": /a new name/,
    "#define F(a) ‸#b": /followed by a parameter/,
    "#define F(a) a ‸##": /each side/,
    "#define F(a) a\nint ‸F(1, 2);": /takes 1 argument, got 2/,
    "#define F(a) a\nint ‸F(x;": /need a "\)"/,
    "#define F(a) a ## +\nint ‸F(x);": /does not give one token/,
    "#define T itn\n‸T f(void);": /"itn" is not a known type/,
    "#define a 1\nint ‸a;": /expected a name, got "1"/,
    "int a[‸1.5];": /expected an integer/,
    "‸#pragma pack(3)": /1, 2, 4, 8 or 16/,
    "‸#pragma pack(pop)": /no matching push/,
    "static const int N = 3\n‸int f(void);": /expected ";"/,
    "static const int N = (3)\n‸Widget f(void);": /expected ";"/,
    'static const char V[] = "1"\n‸Widget f(void);': /expected ";"/,
    "static const int N = ‸;": /expected a value/,
    "‸union u { float a; } __attribute__((transparent_union));": /must begin with a pointer or an integer/,
  };
  for (const [source, pattern] of Object.entries(cases)) assertRefused(source, pattern);
  assert.throws(() => cdef(new Uint8Array(1)), /^TypeError: cdef\(\): the source must be a string of C/);
});

test("valid C that has no value or no symbol is refused by name, when it is read", () => {
  const cases = [
    ['static const char V[] = "1.0";', "constants", /must be an integer, a float or a double/],
    ['static const char *const V = "1.0";', "symbols", /must be an integer/],
    ["static const struct { int a, b; } V = { 1, (2) };", "constants", /must be an integer/],
    ["static const int V = (int) sizeof (int) * UNKNOWN, W = 2;", "constants", /"UNKNOWN" is not a known/],
    ["static const long V = 1 << 40;", "constants", /cannot be shifted by 40/],
    ["static int V = 1;", "symbols", /not const/],
    ["static int V;", "symbols", /is static/],
    ["static int V(void);", "symbols", /is static/],
    ["struct s; struct s V(void);", "symbols", /struct s is used by value/],
    ["void V(FILE);", "symbols", /FILE is used by value/],
    ["extern struct s V[2];", "symbols", /struct s is used by value/],
    ["struct big { char a[70000]; }; void V(struct big);", "symbols", /at most 65536 bytes by value/],
    ["typedef char V[1L << 40];", "types", /from 1 to 1073741824/],
    ["#define V (1 << 40)", "constants", /cannot be shifted by 40/],
    ["#define V “1.0”", "constants", /U\+201C/],
    ["#define V ‘1’", "constants", /U\+2018/],
    ["#define V –1", "constants", /U\+2013/],
    ["#define V 1e400L", "constants", /out of the range/],
    ["#define V 1e-400L", "constants", /out of the range/],
    ["enum { V };\n#define V UNKNOWN", "constants", /"UNKNOWN" is not a known/],
    [`#define V ${"(".repeat(65)}1${")".repeat(65)}`, "constants", /at most 64 levels/],
    [
      `#define M0 x,\n${chain(60, (next, last) => `#define M${next} M${last} M${last}`)}\n#define V M60`,
      "constants",
      /at most 1000000/,
    ],
  ];
  for (const [source, table, reason] of cases) {
    const found = parse(`int before(void);\n${source}\nint after(void);\n#define ONE (2 - 1)`);
    assert.deepEqual([Object.keys(found.symbols), found.constants.ONE], [["before", "after"], 1], source);
    assert.ok(!Object.keys(found[table]).includes("V"), source);
    assert.throws(() => found[table].V, { name: "SyntaxError", message: reason }, source);
  }
});

test("the source may have 8 MiB", () => {
  const limit = 8 * 1024 * 1024;
  assert.deepEqual(Object.keys(parse(`int a;//${"x".repeat(limit - 8)}`).symbols), ["a"]);
  assertRefused(`‸${"@".repeat(limit + 1)}`, /8 MiB/);
  assertRefused(`‸//${"é".repeat(limit / 2)}`, /8 MiB/);
  assertRefused(`int ‸${"a".repeat(100_000)};`, /at most 1024 characters/);
});

function chain(count, link) {
  return Array.from({ length: count }, (_, index) => link(index + 1, index)).join("\n");
}

test("every kind of nesting may go 64 deep and no deeper", () => {
  const around = (count, open, middle, close) => open.repeat(count) + middle + close.repeat(count);
  const nests = [
    (count) => `int ${"*".repeat(count)}a;`,
    (count) => `int a${"[1]".repeat(count)};`,
    (count) => `int ${around(count, "(", "a", ")")};`,
    (count) => `#define A ${around(count, "(", "1", ")")}`,
    (count) => `#define A ${"~".repeat(count)}1`,
    (count) => `#define A ${"(int)".repeat(count)}1`,
    (count) => `#define A ${"sizeof ".repeat(count)}1`,
    (count) => `#define A ${"0 ? 0 : ".repeat(count)}1`,
    (count) => `#define A ${around(count, "sizeof(char[", "1", "])")}`,
    (count) => around(count, "struct { ", "int a;", "} a;"),
    (count) => around(count, 'extern "C" {', "", "}"),
    (count) => `${around(count, "typeof(", "int", ")")} a;`,
    (count) => `int a [[deprecated${around(count, "(", "", ")")}]];`,
    (count) => `typedef int t0; ${chain(count, (next, last) => `typedef t${last} *t${next};`)}`,
    (count) => `typedef int t0; ${chain(count, (next, last) => `typedef struct { t${last} a; } t${next};`)}`,
  ];
  for (const nest of nests) {
    parse(nest(64));
    for (const count of [65, 5000]) assert.throws(() => parse(nest(count)), /^SyntaxError: .* at most 64 /, nest(2));
  }
  for (const opener of ["void f(", "enum e : ", "_Alignas(", "int __attribute__((aligned(sizeof(", "int f(char a[("]) {
    assert.throws(() => parse(opener.repeat(20_000)), /^SyntaxError: .* at most 64 /, opener);
  }
});

test("long chains need no stack, and shared parts are not repeated", () => {
  const forwards = chain(20_000, (next, last) => `#define M${last} (M${next} + 1)`);
  assert.equal(parse(`${forwards}\n#define M20000 0`).constants.M0, 20_000);
  const doubling = chain(60, (next, last) => `#define D${next} (D${last} + D${last})`);
  assert.equal(parse(`#define D0 1LL\n${doubling}`).constants.D60, 2n ** 60n);
  const functions = chain(30, (next, last) => `typedef t${last} (*t${next})(t${last}, t${last}, t${last});`);
  assert.equal(parse(`typedef int t0; ${functions} t30 f(t30); t30 f(t30);`).symbols.f.result.kind, "function");
});

test("a chain of macros takes linear work, whatever it ends in and passes through", () => {
  const last = (start, link) =>
    parse(
      `#define F(x) ((x) + 1)\n#define M0 ${start}\n${chain(5000, (next, last) => `#define M${next} ${link.replace("M", `M${last}`)}`)}`,
    ).constants.M5000;
  assert.deepEqual([last('"text"', "M"), last('"text"', "(M)"), last(0, "F(M)")], ["text", "text", 5000]);
  for (const link of ["M", "(M)", "(M + 1)", "M + 1", "F(M)"])
    assert.throws(() => last("UNKNOWN", link), /"M5000" is not a constant: "UNKNOWN" is not a known constant/, link);
});

test("damaged text is either read or refused cleanly", () => {
  const pieces = readFileSync(new URL("sample.h", import.meta.url), "utf8").match(/\w+|\s+|./g);
  const strays = [
    ...pieces,
    ..."\0\ud800\\'\"#{}()[]*:",
    "void",
    "va_list",
    "FILE",
    "-1",
    "99999999999",
    "/*",
    "typeof",
  ];
  const random = new Random(3);
  let refused = 0;
  for (let round = 0; round < 2000; round++) {
    const damaged = [...pieces];
    for (let edits = random.between(1, 3); edits > 0; edits--) {
      const inserted = Array.from({ length: random.between(0, 2) }, () => random.pick(strays));
      damaged.splice(random.between(0, damaged.length), random.pick([0, 1, 1, 2, 9]), ...inserted);
    }
    const source = damaged.join("");
    try {
      parse(source);
    } catch (error) {
      refused++;
      const context = `${error.stack}\n${source}`;
      assert.ok(error instanceof SyntaxError, context);
      assert.ok(error.column <= source.split("\n")[error.line - 1].length + 1, context);
      assert.doesNotMatch(error.message, /undefined|\[object|NaN|is not a function|\n/, context);
    }
  }
  assert.ok(refused > 1000 && refused < 1950, `${refused} were refused`);
});
