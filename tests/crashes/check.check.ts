// EIGHTBYTE_CHECK=1.
import assert from "node:assert/strict";
import { quoted } from "../support/programs.ts";
import { isEmulated } from "../support/runtime.ts";
import { bugs, crashTest, reportOf, runToEnd } from "./support.ts";

const ON = { EIGHTBYTE_CHECK: "1" };

function assertNames({ kept }, site, line) {
  const [first, second] = kept.split("\n");
  assert.equal(first, `That address was a copy that lasted for one call, and C kept it: ${site}`);
  assert.match(second, new RegExp(`^ {4}at give \\(.*program-\\d+\\.mjs:${line}:`), kept);
}

const yaml = (input) => `const yaml = dlopen("libyaml-0.so.2", \`int yaml_parser_initialize(void *);
    void yaml_parser_set_input_string(void *, const unsigned char *, size_t); int yaml_parser_parse(void *, void *);\`).symbols;
  const [parser, event, input] = [new Uint8Array(1024), new Int32Array(64), ${input}];
  yaml.yaml_parser_initialize(parser);
  function give() { yaml.yaml_parser_set_input_string(parser, input, input.length); }
  function main() { for (let i = 0; i < 3; i++) yaml.yaml_parser_parse(parser, event); }
  give();
  main();
  console.log(event[0]);`;

crashTest(
  "libyaml's input is traced to its call, argument and line, and the remedy works",
  () => {
    const report = reportOf(yaml('"a: 1"'), "SIGSEGV", ON);
    assert.match(report.heading, /^yaml_parser_parse\(\) crashed: SIGSEGV at address/);
    assert.equal(report.line, "main:7");
    assertNames(report, "yaml_parser_set_input_string(): argument 2", 6);
    const MAPPING_START = 9;
    assert.equal(runToEnd(yaml('new TextEncoder().encode("a: 1")'), ON).stdout, `${MAPPING_START}\n`);
  },
  isEmulated && "there is no libyaml for arm64 here",
);

const program = (type, call, use = "c.use_kept()") =>
  `const c = dlopen(${quoted(bugs())}, ${quoted(`typedef struct { int x; } S; void keep(int, ${type}); void keep_inner(const char *const *); int use_kept(void); size_t strlen(const char *);`)}).symbols;
  function give() { globalThis.given = ${call}; }
  give(); await given;
  for (let i = 0; i < 100; i++) c.strlen("later copies");
  ${use};`;

for (const [what, type, call, site = "keep(): argument 2", env] of [
  ["a string", "const char *", 'c.keep(0, "text")'],
  ["a string in a frame", "const char *", 'c.keep(0, "text")', undefined, { EIGHTBYTE_ROUTE: "shim" }],
  ["a very long string", "const char *", 'c.keep(0, "x".repeat(3 << 20))'],
  ["a wide string", "const wchar_t *", 'c.keep(0, "text")'],
  ["the room of an out-parameter", "int *", "c.keep.out(0)"],
  ["a list", "const int *", "c.keep(0, [1, 2, 3])"],
  ["a plain struct", "const S *", "c.keep(0, { x: 1 })"],
  ["an async call's string", "const char *", 'c.keep.async(0, "text")'],
  ["a string in a list", "void *", 'c.keep_inner(["text"])', "keep_inner(): argument 1[0]"],
]) {
  crashTest(`${what} that C kept faults, and is named`, () => {
    assertNames(reportOf(program(type, call), "SIGSEGV", { ...ON, ...env }), site, 3);
  });
}

crashTest("out-parameters still arrive", () => {
  const code = `const c = dlopen("c", "double frexp(double, int *); double strtod(const char *, const char **);").symbols;
    console.log(String([...c.frexp.out(48), ...c.strtod.out("2.5cm")]));`;
  assert.equal(runToEnd(code, ON).stdout, "0.75,6,2.5,cm\n");
});

crashTest("with the check off, the same program runs on", () => {
  assert.equal(runToEnd(program("const char *", 'c.keep(0, "text")')).status, 0);
});

crashTest("so is a copy that JavaScript reads through a result", () => {
  const report = reportOf(
    `const { strchr } = dlopen("c", "void *strchr(const char *, int);").symbols;
    function give() { globalThis.given = strchr("text", 120); }
    give(); read("u8", given);`,
    "SIGSEGV",
    ON,
  );
  assert.match(report.heading, /^reading C's memory crashed/);
  assertNames(report, "strchr(): argument 1", 3);
});

crashTest("a correct program gives the same results, and its old copies take few mappings", () => {
  const { status, stdout, stderr } = runToEnd(
    `const c = dlopen("c", "const char *strchr(const char *, int); int memcmp(const int *, const int *, size_t);").symbols;
    const mappings = () => process.getBuiltinModule("node:fs").readFileSync("/proc/self/maps", "utf8").split("\\n").length;
    const before = mappings();
    for (let i = 0; i < 2000; i++) c.strchr("text", 120);
    console.log("" + (mappings() - before < 500), c.strchr("text", 120), await c.strchr.async("text", 101));
    console.log("" + [c.memcmp([1, 2], [1, 2], 8), c.memcmp([], [], 0)]);`,
    ON,
  );
  assert.deepEqual([status, stdout], [0, "true xt ext\n0,0\n"], stderr);
});
