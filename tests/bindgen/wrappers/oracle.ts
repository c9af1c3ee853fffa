// Calls every macro of numbers in a module with edge values, beside a C program that makes the same calls.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";

const NUMBER = /^((un)?signed |long )*(char|short|int|long|float|double|u?int\w+_t|s?size_t)$/;
/** What a macro may call and still do nothing but compute. */
const PURE =
  /^(g_ascii_table|g_unichar_\w+|g_bit_\w+|SDL_(fabsf?|abs)|gnu_dev_\w+|__(is|fpclassify|signbit|finite)\w*)$/;
const SMALL = [0, 1, 2, 3, 7, -1, -5, 31, 65, 255, 256, 4096, 65535, 65536];
const EDGES = [
  ...SMALL,
  ...[2 ** 31 - 1, -(2 ** 31), 2 ** 31, 3e9, 2 ** 32 - 1, 2 ** 32, -(2 ** 40), 2 ** 53 - 1],
  ...[0n, 5n, -1n, 4096n, 2n ** 60n, 0x0102030405060708n, 2n ** 63n - 1n, -(2n ** 63n), 2n ** 63n, 2n ** 64n - 1n],
  ...[0.5, -0.25, 1.0000000001, 255.75, 1e300, 5e-324, Infinity, NaN],
];

/** From the stored format, which does not change. */
function numericMacros(text) {
  const isNumber = (type) => {
    if (Array.isArray(type)) return type[0] === "number";
    if (!type.startsWith("@")) return NUMBER.test(type);
    return isNumber(JSON.parse(new RegExp(`^ +${type.slice(1)}: (.*),$`, "m").exec(text)[1]));
  };
  return [...text.matchAll(/^(\w+) (\[\["function".*"needs".*)$/gm)].flatMap(([, name, json]) => {
    const [[, result, parameters], { needs, byValue }] = JSON.parse(json);
    const isNumeric = parameters.length > 0 && parameters.every(isNumber) && (result === "bool" || isNumber(result));
    return isNumeric && needs.every((need) => PURE.test(need))
      ? { name, count: parameters.length, untyped: byValue?.[0] ?? [] }
      : [];
  });
}

/** As a C programmer would write it. */
function literal(value, asDouble = false) {
  if (!asDouble && typeof value === "number" && (value | 0) === value)
    return value === -(2 ** 31) ? "(-2147483647-1)" : `(${value})`;
  if (!asDouble && (typeof value === "bigint" || Number.isSafeInteger(value)))
    return value === -(2n ** 63n) ? "(-9223372036854775807L-1)" : `(${value}${value >= 2n ** 63n ? "UL" : "L"})`;
  if (Number.isNaN(value)) return '__builtin_nan("")';
  return value === Infinity ? "__builtin_inf()" : `(${Number(value).toExponential(17)})`;
}

function seededCalls(macros, seed) {
  let state = seed;
  function pick(list) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return list[(state >>> 8) % list.length];
  }
  return macros.flatMap((macro) => {
    const rows = EDGES.map((edge, row) =>
      Array.from({ length: macro.count }, (_, at) => (at === row % macro.count ? edge : pick(pick([SMALL, EDGES])))),
    );
    return rows.map((values) => ({ ...macro, values }));
  });
}

/**
 * The call is made with variables too, since the compiler traps undefined behaviour only there. If the two differ, as
 * they can under `__builtin_constant_p`, C has no one answer.
 */
function caseOf({ name, values, asDouble }, index) {
  const literals = values.map((value) => literal(value, asDouble));
  const variables = literals.map((text, at) => `volatile __auto_type v${at} = ${text};`).join(" ");
  const checked = `sink = (${name}(${values.map((_, at) => `(+v${at})`)}));`;
  return `static long double case${index}(void) { ${variables} ${checked} return agreed((${name}(${literals}))); }`;
}

const START = `#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
static volatile long double sink;
static long double agreed(long double value) { if (value != sink && value == value) __builtin_trap(); return value; }
#line 1
`;
const driver = (indexes) => `
static sigjmp_buf back;
static void trapped(int number) { siglongjmp(back, 1); }
static const struct { int index; long double (*run)(void); } cases[] = { ${indexes.map((index) => `{${index}, case${index}}`)} };
#undef main
int main(void) {
  for (int number = SIGILL; number <= SIGSEGV; number++) sigaction(number, &(struct sigaction){ .sa_handler = trapped }, 0);
  for (volatile unsigned at = 0; at < sizeof cases / sizeof *cases; at++)
    if (!sigsetjmp(back, 1)) printf("%d %.21Lg\\n", cases[at].index, cases[at].run());
}`;

/** Gives each call its `answer`, as text. That is null if C refuses the call, and undefined if it has no meaning. */
function askC(calls, { headers, flags, libraries, program }) {
  const compile = (source, more) =>
    spawnSync(
      "gcc",
      [
        ...flags,
        ...headers.flatMap((header) => ["-include", header]),
        "-w",
        "-fwrapv",
        "-D__OPTIMIZE__",
        "-ftrack-macro-expansion=0",
        "-fno-diagnostics-show-caret",
        "-xc",
        "-",
        ...more,
      ],
      { input: START + source, encoding: "utf8", maxBuffer: 1 << 28 },
    );
  function refusedAmong(some) {
    const { stderr } = compile(some.map(caseOf).join("\n"), ["-fsyntax-only"]);
    return [...new Set([...stderr.matchAll(/^<stdin>:(\d+):\d+: error/gm)].map(([, line]) => some[line - 1]))];
  }
  // JavaScript cannot tell 1 from 1.0, so where C takes only the second, that is the call.
  const refused = refusedAmong(calls);
  for (const call of refused) call.asDouble = true;
  for (const call of refusedAmong(refused)) call.answer = null;
  const indexes = calls.flatMap(({ answer }, index) => (answer === null ? [] : index));
  const checks = ["-fsanitize=undefined,float-cast-overflow", "-fsanitize-undefined-trap-on-error"];
  const source = indexes.map((index) => caseOf(calls[index], index)).join("\n") + driver(indexes);
  const built = compile(source, [...checks, ...libraries, "-lm", "-o", program]);
  assert.equal(built.status, 0, built.stderr.slice(0, 2000));
  const { status, stdout } = spawnSync(program, { encoding: "utf8", maxBuffer: 1 << 28 });
  assert.equal(status, 0);
  for (const [, index, answer] of stdout.matchAll(/^(\d+) (.*)$/gm)) calls[index].answer = answer;
}

/** The calls for a JavaScript module's text, each with what C made of it. */
export function callsWithAnswers(text, build, seed = 21) {
  const calls = seededCalls(numericMacros(text), seed);
  askC(calls, build);
  return calls.filter(({ answer }) => answer !== undefined);
}

function isAnswer(value, answer) {
  const isWhole = typeof value !== "number" || Number.isInteger(value);
  if (/^-?\d+$/.test(answer)) return isWhole && BigInt(value) === BigInt(answer);
  return Object.is(Number(value), Number(answer.replace("inf", "Infinity")));
}

/** An error is right only where C has no answer, a typed parameter refuses a value, or the manual says so. */
function isRightToThrow({ values, untyped, answer }, { message }) {
  const position = /argument (\d+)/.exec(message)?.[1];
  if (position) return !untyped.includes(position - 1);
  if (!message.includes("--declare")) return false;
  const gave = /gave (\S+),/.exec(message)?.[1];
  if (gave)
    return answer !== null && isAnswer(/^-?\d+$/.test(gave) && gave === answer ? BigInt(gave) : Number(gave), answer);
  return answer === null || values.length > 3;
}

/** How many calls gave C's answer, and a line for each that did wrong. */
export function compare(symbols, calls) {
  let agreed = 0;
  const wrong = [];
  for (const call of calls) {
    const { name, values, answer } = call;
    let outcome: unknown;
    try {
      outcome = symbols[name](...values);
      if (answer !== null && isAnswer(outcome, answer) && ++agreed) continue;
    } catch (error) {
      if (isRightToThrow(call, error)) continue;
      outcome = error.message;
    }
    wrong.push(`${name}(${values.map((value) => literal(value))}): ${outcome}, and in C ${answer}`);
  }
  return { agreed, wrong };
}
