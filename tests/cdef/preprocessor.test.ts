import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { cdef } from "../../mod.ts";
import { parseDeclarations } from "../../src/cdef/cdef.ts";
import { createParser } from "../../src/cdef/grammar/grammar.ts";
import { parseDeclarationList } from "../../src/cdef/grammar/top-level.ts";
import { MacroValues } from "../../src/cdef/preprocessor/macro-values.ts";
import { Macros } from "../../src/cdef/preprocessor/macros.ts";
import { Preprocessor } from "../../src/cdef/preprocessor/preprocessor.ts";
import { Refusal } from "../../src/cdef/refusal.ts";
import { Namespace } from "../../src/cdef/scope/namespace.ts";
import { Lexer } from "../../src/cdef/tokens/lexer.ts";
import { TokenStream } from "../../src/cdef/tokens/token-stream.ts";
import { predefinedMacros } from "../../src/cdef/vocabulary/predefined.ts";
import { X86_64 } from "../../src/cpu/x86_64/cpu.ts";
import { LLP64, LP64 } from "../../src/cpu/x86_64/models.ts";
import { hostCpu, hostModel } from "../../src/system/host.ts";
import { Random } from "../abi/generator/random.ts";
import { gnuVersion, notGnu } from "../support/compile.ts";
import { isWindows, isWine, testUnless } from "../support/runtime.ts";
import { assertGccAgrees, parse } from "./support.ts";

const TARGET = { model: LP64, platform: "glibc", dialect: X86_64.dialect };
const NO_GCC = isWine ? "gcc cannot be started under Wine" : notGnu();

/** The tokens that come out, or nothing if the source is refused. */
function preprocessed(source) {
  const preprocessor = new Preprocessor(source, new Macros(TARGET, source.length), new Namespace(TARGET, false));
  const texts = [];
  try {
    for (let token = preprocessor.next(); token.kind !== "end"; token = preprocessor.next()) texts.push(token.text);
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
  return texts;
}

/** One run of gcc takes all the programs, so each must leave no macro behind. Returns how many both accept. */
function assertLikeGcc(programs, names, normalize = (text) => text) {
  const cleanup = names.map((name) => `#undef ${name}`).join("\n");
  const input = programs.map((program, index) => `#line 1 "case${index}"\n${program}\n${cleanup}\n@\n`).join("");
  const flags = ["-E", "-P", "-w", "-fno-diagnostics-show-caret", "-ftrack-macro-expansion=0", "-"];
  const { stdout, stderr } = spawnSync("gcc", flags, { input, encoding: "utf8", maxBuffer: 2 ** 26 });
  const refused = new Set([...stderr.matchAll(/^case(\d+):.* error: /gm)].map((match) => Number(match[1])));
  const outputs = stdout.split("@");
  assert.equal(outputs.length, programs.length + 1);
  for (const [index, program] of programs.entries()) {
    const tokens = new Lexer(outputs[index].replace(/\r?\n/g, " ")).line();
    const expected = refused.has(index) ? undefined : tokens.map(({ text }) => normalize(text));
    assert.deepEqual(preprocessed(program)?.map(normalize), expected, program);
  }
  return programs.length - refused.size;
}

testUnless(NO_GCC, "the hard cases of expansion come out as from gcc -E", () => {
  const programs = [
    "#define F(a) a * G\n#define G(a) F(a)\nF(2)(9)",
    "#define A B\n#define B A\n#define F(a) a\nA B F(F)(A) F(F(A))",
    `#define F(a) #a\nF(  x  +\n"q\\n" '"' /* gap */y) F() F((,))`,
    "#define F(a) #a\n#define G(a) F(a)\n#define A\n#define B  1\nG(x A+ B) G(-B) G(+A -)",
    "#define F(a, b, c) [a ## b ## c]\nF(1,2,3) F(,2,) F(,,) F(x y,,z w) F(<,<,=) F(1e,+,5)",
    "#define F(a, ...) f(a, ## __VA_ARGS__)\n#define G(rest...) #rest\nF(1) F(1,) F(1,2,3) G(x, y)",
    "#define F(a) <a>\n#define A F(\nA 1) F\n(2) F\n#undef F\n(3)",
    "#define F(a) a\nF(1\n#ifdef F\n2\n#endif\n)",
    "#if 0\nit's prose @\n#bogus\n#if 1 / 0\n#else\n#endif\n#elif 2 > 1\nyes\n#elif 1 / 0\n#else\nno\n#endif",
    "#if (1 < 2) << 40 && -1 < 0x80000000 && -1 > 0u && 'a' == 97 && !sizeof\nyes\n#endif",
    "#define A defined(B)\n#define B 0\n#if A\nyes\n#endif",
  ];
  assert.equal(assertLikeGcc(programs, ["A", "B", "F", "G"]), programs.length);
});

const ARITIES = { A: undefined, B: undefined, AB: undefined, F: 1, G: 2, Z: 0, V: 2 };

function randomProgram(random) {
  const names = Object.keys(ARITIES);
  const several = (most, make) => Array.from({ length: random.between(0, most) }, make);
  function text(depth, parameters = []) {
    const word = () => random.pick(["x", "1", "A", "B", ...parameters, ...parameters]);
    return several(3, () => {
      const name = random.pick(names);
      if (depth > 0 && ARITIES[name] !== undefined && random.chance(70)) {
        const count = name === "V" || random.chance(2) ? random.between(1, 3) : ARITIES[name];
        return `${name}(${Array.from({ length: count }, () => text(depth - 1, parameters)).join(",")})`;
      }
      if (parameters.length > 0 && random.chance(25)) {
        return random.chance(40) ? `#${random.pick(parameters)}` : `${word()} ## ${word()}`;
      }
      return random.pick([name, word(), word(), "+", "(x)", '"s\\n"']);
    }).join(" ");
  }
  function condition(depth) {
    const name = random.pick(names);
    if (depth === 0)
      return random.pick([`defined ${name}`, `defined(${name})`, "0", "2", "-1", "3u", "0x80000000", "x"]);
    if (random.chance(15)) return `${random.pick(["!", "~"])}(${condition(depth - 1)})`;
    return `${condition(depth - 1)} ${random.pick("&& || < == + - & ^ >=".split(" "))} ${condition(depth - 1)}`;
  }
  function definition(name) {
    const parameters = name === "V" ? ["p", "__VA_ARGS__"] : ["p", "q"].slice(0, ARITIES[name] ?? 0);
    const list = ARITIES[name] === undefined ? "" : `(${parameters.join().replace("__VA_ARGS__", "...")})`;
    return `#undef ${name}\n#define ${name}${list} ${text(1, parameters)}`;
  }
  function statement(depth) {
    if (random.chance(15)) return random.chance(50) ? definition(random.pick(names)) : `#undef ${random.pick(names)}`;
    if (depth === 0 || random.chance(60)) return `${text(2)} ;`;
    const block = () => several(2, () => statement(depth - 1));
    const opening = random.pick([
      `#if ${condition(2)}`,
      `#ifdef ${random.pick(names)}`,
      `#ifndef ${random.pick(names)}`,
    ]);
    const others = several(2, () => [`#elif ${condition(1)}`, ...block()]).flat();
    return [opening, ...block(), ...others, "#else", ...block(), "#endif"].join("\n");
  }
  return [...names.filter(() => random.chance(85)).map(definition), statement(2), statement(2), statement(0)].join(
    "\n",
  );
}

testUnless(NO_GCC, "random macros and conditionals come out as from gcc -E, or both refuse them", () => {
  const count = Number(process.env.EIGHTBYTE_PROGRAMS ?? 400);
  const programs = Array.from({ length: count }, (_, seed) => randomProgram(new Random(seed)));
  // C leaves open where a stringified expansion has spaces.
  const accepted = assertLikeGcc(programs, Object.keys(ARITIES), (text) => text.replaceAll(" ", ""));
  assert.ok(accepted > count / 2 && accepted < count, `${accepted} were accepted`);
});

testUnless(notGnu(), "the predefined macros are gcc's", () => {
  const target = { dialect: hostCpu.dialect, model: hostModel, platform: isWindows ? "windows" : "glibc" };
  const spelt = (name) =>
    predefinedMacros(target)
      .find((line) => line.startsWith(`${name} `))
      .split(" ")[1];
  // The version is nominal, and MinGW's long double is not Microsoft's.
  const uses = predefinedMacros(target)
    .map((line) => line.split(" ")[0].replace("(n)", "(1)"))
    .filter(
      (name) => !/GNUC|STDC_VERSION|ISO_10646|LABEL_PREFIX/.test(name) && !(isWindows && /LONG_DOUBLE|LDBL/.test(name)),
    )
    .map((name) => (/^__(FLT|L?DBL)_(MAX|MIN|EPSILON)__$/.test(name) ? `(int)(${name} / ${spelt(name)} * 1000)` : name))
    .map((name) => (name.endsWith("_TYPE__") ? `(${name})1` : name))
    .flatMap((use) => [use, `sizeof(${use})`, `0 * ${use} - 1 < 0`]);
  const { constants } = cdef(uses.map((use, index) => `#define C${index} ${use}`).join("\n"));
  assertGccAgrees(
    "#include <stdint.h>",
    uses.map((use, index) => [use, constants[`C${index}`]]),
  );
});

/** What `#if` makes of each condition, after `start`. */
function assertConditionsLikeGcc(start, conditions) {
  const source = `${start}\n${conditions.map((condition, index) => `#if ${condition}\n#define C${index} 1\n#else\n#define C${index} 0\n#endif`).join("\n")}\n`;
  const { constants } = cdef(source);
  assertGccAgrees(
    source,
    conditions.map((condition, index) => [`/* ${condition} */ C${index}`, constants[`C${index}`]]),
  );
}

const notNominal = notGnu() || (gnuVersion() > 12 && "cdef answers as gcc 12 does, and later ones know more names");

testUnless(notNominal, "a condition can ask what gcc lets it ask", () => {
  const questions = [
    "attribute",
    "c_attribute",
    "cpp_attribute",
    "builtin",
    "include",
    "feature",
    "declspec_attribute",
  ];
  const attributes =
    `packed __packed__ aligned mode vector_size transparent_union visibility noreturn deprecated nodiscard
    ms_abi ms_struct stdcall scalar_storage_order availability counted_by nonsense`.split(/\s+/);
  assertConditionsLikeGcc("#define HAS(x) __has_attribute(x)\n#define WHICH packed", [
    ...questions.map((question) => `defined(__has_${question})`),
    ...attributes.flatMap((name) => [`__has_attribute(${name})`, `__has_c_attribute(${name})`]),
    ...["HAS(packed)", "__has_attribute(WHICH)", "__has_c_attribute(gnu::packed)", "__has_attribute(clang::packed)"],
    ...["__has_include(<stdint.h>)", "__has_include(<no/such.h>)", "__LONG_MAX__ > __INT_MAX__", "defined __FILE__"],
    ...["defined(linux)", "unix"],
  ]);
  const source = `#if defined(__has_attribute)\n#if __has_attribute(packed)\n#define PACKED __attribute__((packed))\n#endif\n#endif
    #ifndef PACKED\n#define PACKED\n#endif\nstruct PACKED s { char a; int b; };`;
  assert.equal(cdef(source).types["struct s"].size, 5);
});

test("a standard header's macros count as defined, and only after that header", () => {
  const asked =
    "bool true false __bool_true_false_are_defined alignas noreturn offsetof va_start INT32_MAX SIZE_MAX INT_MAX";
  // MinGW's stdint.h includes stddef.h.
  for (const header of ["stdbool", "stdalign", "stdnoreturn", "stdarg", ...(isWindows ? [] : ["stddef", "stdint"])])
    assertConditionsLikeGcc(
      `#include <${header}.h>`,
      asked.split(" ").map((name) => `defined(${name})`),
    );
  const flag = (start) => cdef(`${start}\n#ifndef bool\n#define bool int\n#endif\ntypedef bool flag;`).types.flag.size;
  assert.deepEqual(
    ["#include <stdbool.h>", "#include <stdio.h>", "#include <stdbool.h>\n#undef bool"].map(flag),
    [1, 4, 4],
  );
});

test("a macro's value does not stand in where its text is needed", () => {
  const { constants } = parse(`#define ONE 1\n#define SUM 1 + 1\n#define BAD (UNKNOWN + 1)\n#define TYPE size_t
    #define TEXT(x) #x\n#define STRING(x) TEXT(x)\n#define PASTE(a, b) a ## b\n#define JOIN(a, b) PASTE(a, b)
    #define TWICE(x) x * 2\n#define CALL TWICE\n#define SECOND(a, b) b
    #define A STRING(ONE)\n#define B STRING(BAD)\n#define C JOIN(ONE, ONE)\n#define D TWICE(SUM)
    #define E (CALL(4))\n#define F SECOND(BAD, sizeof(TYPE))`);
  assert.deepEqual(
    [..."ABCDEF"].map((name) => constants[name]),
    ["1", "(UNKNOWN + 1)", 11, 3, 8, 8],
  );
});

test("a constant that builds on remembered values is the same as from its whole text", () => {
  const helpers = `enum { M1 = 7 };\n#define TEXT(x) #x\n#define STRING(x) TEXT(x)\n#define PASTE(a, b) a ## b
    #define JOIN(a, b) PASTE(a, b)\n#define TWICE(x) x * 2\n#define SAME(x) x\n#define SECOND(a, b) b\n#define APPLY(x) TWICE x`;
  const names = ["M0", "M1", "M2", "M3", "M4"];
  const outcome = (constants, name) => (Object.keys(constants).includes(name) ? constants[name] : "none");
  let values = 0;
  for (let seed = 0; seed < Number(process.env.EIGHTBYTE_PROGRAMS ?? 400); seed++) {
    const random = new Random(seed);
    function body(index, depth) {
      const earlier = random.chance(5) ? names : names.slice(0, index);
      if (depth === 0 || random.chance(25))
        return random.pick(
          random.chance(15) ? ["UNKNOWN", "size_t", "TWICE", '"s"', ""] : ["1", "2u", "-3", ...earlier, ...earlier],
        );
      const [a, b] = [body(index, depth - 1), body(index, depth - 1)];
      const forms = `(${a});${a} + ${b};${a} * ${b};${a} ${b};(${a}) ${b};sizeof(${a});0 && ${a};STRING(${a});JOIN(${a}, ${b})`;
      return random.pick(`${forms};TWICE(${a});SAME(${a});SECOND(${a}, ${b});APPLY(${a})`.split(";"));
    }
    const source = `${helpers}\n${names.map((name, index) => `#define ${name} ${body(index, 2)}`).join("\n")}\n`;
    const { constants } = parse(source);
    for (const name of names) {
      const text = preprocessed(source + name)
        ?.slice(7)
        .join(" ");
      if (text === "") continue;
      const expected =
        text === undefined ? "none" : outcome(parse(`enum { M1 = 7 };\n#define WHOLE ${text}`).constants, "WHOLE");
      assert.equal(outcome(constants, name), expected, `${name} in\n${source}`);
      values += Number(expected !== "none");
    }
  }
  assert.ok(values > 500, `${values} had a value`);
});

test("conditions follow the platform, and do not guess at one that is unknown", () => {
  const source = `#if defined(_WIN32)\n#define OS 1\n#elif __APPLE__\n#define OS 2\n#elif defined __linux__\n#define OS 3\n#endif
    #if LONG_MAX > INT_MAX\n#define WIDE 1\n#endif`;
  assert.deepEqual(parseDeclarations(LLP64, source).constants, { OS: 1 });
  assert.deepEqual(parseDeclarations(LP64, source, "darwin").constants, { OS: 2, WIDE: 1 });
  assert.deepEqual(parseDeclarations(LP64, source, "musl").constants, { OS: 3, WIDE: 1 });
  assert.throws(() => parseDeclarations(LP64, source, "posix"), /"__linux__" may be predefined/);
  assert.throws(
    () => parseDeclarations(LP64, "#ifdef __aarch64__\n#endif", "darwin", { isCpuKnown: false }),
    /may be predefined/,
  );
});

function lines(count, line) {
  return Array.from({ length: count }, (_, index) => line(index + 1, index)).join("\n");
}

test("expansion without bound is refused at the limit", () => {
  const limit = /at most 1000000 characters in all, plus 4 for each/;
  const word = "x".repeat(100);
  const sources = [
    `#define M0 ${word}\n${lines(60, (next, last) => `#define M${next} M${last} M${last}`)}`,
    `#define F(a) a a\nint ${"F(".repeat(60)}${word}${")".repeat(60)};`,
    `#define S(a) #a\n#define F(a) S(a)\nint ${"F(".repeat(60)}x${")".repeat(60)};`,
    `#define ${word}0\n${lines(60, (next, last) => `#define ${word}${next} ${word}${last} ${word}${last}`)}\n${word}60`,
  ];
  for (const source of sources) assert.throws(() => parse(source), { name: "SyntaxError", message: limit });
  assert.throws(() => parse(`#define F(a) a\nint ${"F(".repeat(65)}x${")".repeat(65)};`), /at most 64 levels/);
});

test("ten times the macros take about ten times the work", () => {
  function work(source) {
    const [namespace, macros] = [new Namespace(TARGET, false), new Macros(TARGET, source.length)];
    const values = new MacroValues(macros, namespace);
    const preprocessor = new Preprocessor(source, macros, namespace, values.shortcut);
    parseDeclarationList(createParser(namespace, new TokenStream(() => preprocessor.next())));
    values.all();
    return macros.spent / source.length;
  }
  const shapes = [
    (next, last) => `#define M${next} (M${last} + 1)\nenum { E${next} = M${next} };`,
    (next, last) => `#ifndef M${next}\n#define M${next} M${last} + 1\n#endif`,
    (next, last) => `#define M${next} M${last}`,
    (next) => `#define F${next}(t, n) t n ## ${next}(t);\nF${next}(int, f)`,
  ];
  for (const shape of shapes) {
    const [small, large] = [100, 1000].map((count) => work(`#define M0 0\n${lines(count, shape)}`));
    assert.ok(small > 0 && large < small * 1.2, `${shape(2, 1)}: ${small}, then ${large} for each character`);
  }
});

test("a length that a standard header has comes before the text's own", () => {
  for (const [header, name] of Object.entries({ limits: "PATH_MAX", stdio: "BUFSIZ", "sys/param": "MAXPATHLEN" })) {
    const fallback = `#ifndef ${name}\n#define ${name} 7\n#endif\nstruct s { char text[${name}]; };\n`;
    const source = `#include <${header}.h>\n${fallback}`;
    const { constants, types } = cdef(source);
    assertGccAgrees(source, [
      [name, constants[name]],
      ["sizeof(struct s)", types["struct s"].size],
    ]);
    assert.equal(cdef(fallback).constants[name], 7);
  }
});
