import assert from "node:assert/strict";
import { test } from "node:test";
import { cdef } from "../../mod.ts";
import { Random } from "../abi/generator/random.ts";
import { gnuVersion, notGnu } from "../support/compile.ts";
import { isArm, isMac, isWindows } from "../support/runtime.ts";
import { assertGccAgrees, assertRefused, parse } from "./support.ts";

function assertValues(expressions, declarations = "") {
  const all = expressions.flatMap((text) => [text, `sizeof(${text})`, `0 * (${text}) - 1 < 0`]);
  const { constants } = cdef(`${declarations}\n${all.map((text, index) => `#define C${index} ${text}`).join("\n")}`);
  assertGccAgrees(
    `#include <limits.h>\n#include <stdint.h>\n${declarations}`,
    all.map((text, index) => [`(${text})`, constants[`C${index}`]]),
  );
}

test("literals, casts and measures have gcc's values, sizes and signs", () => {
  // Bun 1.4 escapes such characters inside String.raw.
  const beyondAscii = "L'é'; U'😀'";
  const gnuOnly = notGnu() ? [] : ["'é'", "-9223372036854775808"];
  // From gcc 13 on, as in C23, all of an enum's constants have one type.
  const beforeC23 = gnuVersion() > 12 ? [] : ["SEEN"];
  const expressions = String.raw`0; 017; 0b101; 0XfF; 2147483647; 2147483648; 0x80000000; 0xffffffffff; 1u; 1L; 1lu; 1ULL;
    4294967296u; 18446744073709551615u; 0x8000000000000000; 1 << 31; -1 >> 1; -1u >> 1; -7 / 2; -7 % 2;
    -1 < 0u; -1L < 0u; 'a'; '\n'; '\0'; '\377'; '\x7f'; '\''; '\\'; '"'; 'RIFF'; u'\u20ac'; ${beyondAscii};
    (char)200; (unsigned char)-1; ~(unsigned char)0; (_Bool)4; (short)70000; (uint64_t)-1; (enum e)-1; (long)1 << 30;
    sizeof(int[3][2]); sizeof(void (*)(int)); sizeof(struct s); _Alignof(struct s); sizeof 'a'; sizeof(char *) * 2;
    1 ? -1 : 0u; 0 ? 1 : 0 ? 2 : 3; 0 && 1 / 0; 1 || 1 << 99; 1 ? 2 : 1 / 0; !5; - -3; A; B; BIG; NEXT;
    INT_MIN; UINT_MAX; LONG_MAX; UCHAR_MAX; INT64_MIN; SIZE_MAX; UINT16_MAX; CHAR_BIT; UINT64_C(1) << 63; UINT32_C(1); INT8_C(1)`;
  assertValues(
    [...expressions.split(/;\s+/), ...gnuOnly, ...beforeC23],
    "enum e { A = 1u, B }; enum { BIG = 0x80000000, NEXT, SEEN = -BIG > 0 }; struct s { char a; double b; };",
  );
});

test("random expressions agree with gcc", () => {
  const random = new Random(2);
  const leaves = "0 1 2 3 7 31 255 1u 5u 9L 3ull 0x7fffffff 0x80000000 0xffffffff 4294967296 'z'".split(" ");
  const prefixes = ["- ", "~", "!", "+ ", "(char)", "(unsigned short)", "(unsigned)", "(long long)", "(_Bool)"];
  const operators = "* / % + - << >> < > <= >= == != & ^ | && ||".split(" ");
  function expression(depth) {
    const inner = () => expression(depth - 1);
    if (depth === 0) return random.pick(leaves);
    if (random.chance(20)) return `${random.pick(prefixes)}${inner()}`;
    if (random.chance(10)) return `${inner()} ? ${inner()} : ${inner()}`;
    const text = `${inner()} ${random.pick(operators)} ${inner()}`;
    return random.chance(50) ? `(${text})` : text;
  }
  function isDefined(text) {
    try {
      return cdef(`#define X ${text}`).constants.X !== undefined;
    } catch (error) {
      if (/overflows|shifted|by zero/.test(error.message)) return false;
      throw error;
    }
  }
  const defined = Array.from({ length: 400 }, () => expression(random.between(1, 3))).filter(isDefined);
  assert.ok(defined.length > 250);
  assertValues(defined);
});

test("constants are numbers while that is exact", () => {
  const { constants } = parse(`
    enum { FIRST, TENTH = 10, ELEVENTH,
    #define TENTH TENTH
    };
    enum small : uint8_t { TOP = 255 };
    static const short WRAPPED = 0xffff;
    #define LATER (SAFE + 1)
    #define SAFE 9'007'199'254'740'991
    #define SAFE 9'007'199'254'740'991
    #define EMPTY
    #define ALL (~0ULL)`);
  assert.deepEqual(constants, {
    FIRST: 0,
    TENTH: 10,
    ELEVENTH: 11,
    TOP: 255,
    WRAPPED: -1,
    LATER: 2n ** 53n,
    SAFE: 2 ** 53 - 1,
    ALL: 2n ** 64n - 1n,
  });
});

test("a macro without parentheses means its text", () => {
  const defines = `#define SUM 1 + 2\n#define ALIAS SUM\n#define PICK 1 ? 2 : 3\n#define NEGATIVE -1\n#define TIMES *
    #define PRODUCT 7 / 2\n#define WRAPPED ALIAS\n`;
  const uses = `SUM - 1; 8 << SUM; (ALIAS) * 3; SUM | SUM; 0 ? PICK : PICK; SUM * 3; 3 - SUM; -SUM; (char)ALIAS; sizeof SUM;
    PICK ? 4 : 5; 5 NEGATIVE; SUM TIMES 3; 3 * PRODUCT; 2 * WRAPPED; !PRODUCT; 1 ? SUM : 0`;
  assertValues(uses.split(/;\s+/), defines);
});

test("floats have gcc's values", () => {
  // MinGW's long double is not Microsoft's, and on Apple's arm64 it is a double.
  const wide =
    isWindows || (isMac && isArm)
      ? ""
      : `; 1.0L + 1e-18L > 1; 1.0L + 1e-18L - 1; 1e-400L * 1e300; !1e-4000L; 1e400L / 1e399L;
    (long long)9007199254740993.0L & 1; 0.1L == 0.1; 1.0L / 3`;
  const expressions =
    `3.14159f; .5; 1.; 1e-3; 2.5E+10F; 0x1.8p1; 0x.1p-1070; -PI; 2 * PI; PI / 3.0; 1 / 3.f; (double)1 / 3; 7 / 2 * 1.0;
    (float)0.1; (int)-2.9; 1 ? 1 : 0.5; 0.1 + 0.2 == 0.3; 16777217 + 0.f; HALF; 0xe + 1;
    0.0L; -0.0L; 0e9L; 0x0p0L; 1e-400; 4.9e-324; 2.4e-324; 1.7976931348623157e308; 1e-45f; 0.f * -1; 1 / -0.0; 1 - 1.0;
    1.00000005960464477539062500001f; (float)9007199791611905; -1e-400 * 1; (float)1e300; -1e308 * 10 < 0${wide}`.split(
      /;\s+/,
    );
  const prelude = "#define PI 3.14159f\nstatic const double HALF = 1 / 2.0;\n";
  const { constants } = cdef(prelude + expressions.map((text, index) => `#define C${index} ${text}`).join("\n"));
  const bits = (value) => new BigInt64Array(new Float64Array([value]).buffer)[0];
  assertGccAgrees(
    prelude,
    expressions.map((text, index) => [`(union { double d; long long i; }){ ${text} }.i`, bits(constants[`C${index}`])]),
  );
});

test("random floating-point expressions have gcc's values", () => {
  const random = new Random(5);
  const suffixes = isWindows ? ["", "f"] : ["", "f", "L"];
  function expression(depth) {
    if (depth === 0)
      return `${random.between(1, 99999)}.${random.between(0, 999999)}e${random.between(-9, 3)}${random.pick(suffixes)}`;
    return `${random.pick(["", "", "-", "(float)", "(double)"])}(${expression(depth - 1)} ${random.pick([..."+-*/"])} ${expression(depth - 1)})`;
  }
  const expressions = Array.from({ length: 300 }, () => expression(random.between(0, 2)));
  const { constants } = cdef(expressions.map((text, index) => `#define C${index} ${text}`).join("\n"));
  const bits = (value) => new BigInt64Array(new Float64Array([value]).buffer)[0];
  assertGccAgrees(
    "",
    expressions.map((text, index) => [`(union { double d; long long i; }){ ${text} }.i`, bits(constants[`C${index}`])]),
  );
});

test("strings are joined and unescaped", () => {
  const { constants } = parse(`#define MAJOR 1
    #define TEXT(x) #x
    #define EXPANDED(x) TEXT(x)
    #define VERSION ("v" EXPANDED(MAJOR) ".2")
    #define ESCAPES "a\\tb\\0\\xc3\\xa9\\u20ac\\"é"
    #define WIDE L"😀" "\\xe9"`);
  assert.deepEqual(constants, { MAJOR: 1, VERSION: "v1.2", ESCAPES: 'a\tb\0é€"é', WIDE: "😀é" });
});

test("a macro that is no constant is not listed, and reading it says why", () => {
  const { constants } = parse(`#define API extern\n#define MAX(a, b) a\n#define NONE ((void *)0)\n#define TYPO (ONF + 1)
    #define BYTES "\\xff"\n#define A B\n#define B A\n#define BAD (1 / 0)\n#define ONE 1`);
  assert.deepEqual({ ...constants }, { ONE: 1 });
  const reasons = {
    API: /got "extern"/,
    MAX: /function-like/,
    NONE: /must be an integer/,
    BYTES: /Unicode/,
    A: /"A" is not a known/,
    BAD: /by zero/,
  };
  for (const [name, reason] of Object.entries(reasons)) assert.throws(() => constants[name], reason);
  assert.throws(() => constants.TYPO, { name: "SyntaxError", line: 4, message: /"ONF" is not a known constant/ });
});

test("a macro's value follows later definitions", () => {
  const { constants } = parse(`enum { N = 1 };\n#define M (N + 1)\nenum { A = M };\n#define N 5\nenum { B = M };
    #undef N\nenum { C = M };\n#define N (N + 10)\nenum { D = M };`);
  assert.deepEqual(constants, { N: 11, A: 2, B: 6, C: 2, D: 12, M: 12 });
});

test("a constant with no defined value is refused", () => {
  assertRefused("enum { A = 1 ‸/ 0 };", /division by zero/);
  assertRefused("enum { A = 2147483647 ‸+ 1 };", /2147483648 overflows/);
  assertRefused("enum { A = 3 ‸<< 31 };", /overflows/);
  assertRefused("enum { A = 1 ‸<< 32 };", /cannot be shifted by 32/);
  assertRefused("enum { A = 1 ‸>> -1 };", /cannot be shifted by -1/);
  assertRefused("enum { A = 2147483647, ‸B };", /"B" would be 2147483648/);
  assertRefused("enum e : char { ‸A = 128 };", /"A" would be 128/);
  assertRefused("enum ‸{ A = -1, B = ~0ull };", /no integer of 64 bits/);
  assertRefused("enum { A = ‸18446744073709551616 };", /does not fit in 64 bits/);
  assertRefused("enum { A = ‸08 };", /"08" is not an integer/);
  assertRefused("enum { A = ‸'abcde' };", /does not fit/);
  assertRefused("enum { A = ‸'\\q' };", /not an escape/);
  assertRefused('‸_Static_assert(sizeof(int) == 2, "narrow");', /assertion fails: "narrow"/);
});
