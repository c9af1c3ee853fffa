import assert from "node:assert/strict";
import { test } from "node:test";
import { cdef, dlopen } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { assertGccAgrees, parse } from "./support.ts";

const DECLARATIONS = "int area(int), area_v2(int), area_v3(int); extern int count, count_v2;";
const DEFINITIONS = `int area(int x) { return x + 100; } int area_v2(int x) { return x + 200; }
  int area_v3(int x) { return x + 300; } int count = 1, count_v2 = 2;`;
const library = buildLibrary(DEFINITIONS);

test("a name means what a macro makes of it, as in a C program", () => {
  const macros = [
    "#define area area_v2",
    "#define area (area_v2)\n#define count count_v2",
    "#define area area_v2\n#define area_v2 area_v3",
    "#define area area_v2\n#define area_v2 area",
    "#define VERSIONED(name) name ## _v3\n#define area VERSIONED(area)",
    "#define area(x) area_v2((x))",
    "#define area area\n#define count count",
    "#define area area_v2\n#undef area",
  ];
  for (const text of macros) {
    using opened = dlopen(library, `${DECLARATIONS}\n${text}`);
    const { area, area_v2, count } = opened.symbols;
    assertGccAgrees(`${DEFINITIONS}\n${text}\n`, [
      ["area(1)", area(1)],
      ["area_v2(1)", area_v2(1)],
      ["count", count.value],
    ]);
  }
});

test("a macro's own name leads to the symbol, and leaves it to that one to be required", () => {
  using opened = dlopen(
    library,
    '#define size area_v2\nint size(int), labelled(int) asm("area_v3");\n#define other labelled',
  );
  assert.deepEqual([opened.symbols.size(1), opened.symbols.other(1)], [201, 301]);
  const { symbols } = cdef("int newer(void);\n#define alias newer");
  assert.throws(() => dlopen(library, symbols), /has no symbol "newer"\./);
  using lacking = dlopen(library, { ...symbols, newer: { ...symbols.newer, optional: true } });
  assert.equal(lacking.symbols.alias, null);
});

test("a name that a macro hides with anything else is refused, also by the library", () => {
  using opened = dlopen(library, `${DECLARATIONS}\n#define area undeclared\n#define count (*place())`);
  assert.deepEqual(Object.keys(opened.symbols), ["area_v2", "area_v3", "count_v2"]);
  for (const name of ["area", "count"])
    assert.throws(() => opened.symbols[name], /is a macro here, and names no symbol/);
});

test("a macro renames types too", () => {
  const { types } = parse(`struct info { int a; }; struct info64 { long a; }; typedef int offset, gone;
    #define info info64\n#define offset long\n#define gone 3`);
  assert.deepEqual([types["struct info"].size, types.offset.size], [8, 8]);
  assert.throws(() => types.gone, /expected a type/);
});
