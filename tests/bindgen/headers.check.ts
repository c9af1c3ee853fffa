// Headers that are hard to bind, against libraries that gcc builds from them.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { alignof, arg, bind, callback, chars, errno, read, ref, sizeof } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { createWorkspace, EIGHTBYTE, reasonFor } from "./workspace.ts";

const workspace = createWorkspace("headers");
const fixtures = fileURLToPath(new URL("fixtures/", import.meta.url));

async function generate(name, source, flags, options = []) {
  // The header is part of the text, so that a change to it rebuilds the library.
  const library = buildLibrary(source, { flags: ["-O2", "-w", `-I${fixtures}`, ...flags] });
  const { stderr } = workspace.bindgen([`${fixtures}${name}.h`, "-l", library, "-o", `${name}.ts`, ...options]);
  return { module: await workspace.load(`${name}.ts`), text: workspace.read(`${name}.ts`), stderr };
}

const fixture = (name) => readFileSync(fixtures + name, "utf8");
const layouts = await generate("layouts", fixture("layouts.h"), ["-DDEFINE"]);
const tricky = await generate("tricky", fixture("tricky.h") + fixture("tricky.c"), [], ["--errno", "fails"]);
const c = tricky.module.symbols;

test("layouts are the compiler's: packed, aligned, bit-fields and anonymous members", () => {
  const { symbols } = layouts.module;
  const names = Object.keys(symbols).flatMap((name) => /^make_(.*)/.exec(name)?.[1] ?? []);
  assert.equal(names.length, 16, layouts.stderr);
  for (const name of names) {
    const type = layouts.module[name];
    assert.deepEqual([sizeof(type), alignof(type)], [symbols[`size_${name}`].value, symbols[`align_${name}`].value]);
    const { a, b, c } = symbols[`make_${name}`]();
    assert.deepEqual([a, b, c].map(Number), [1, 2, 3], name);
  }
});

test("macros, enums and static constants have the values and the types that they have in C", () => {
  const expected = {
    ANSWER: 42,
    TOP_BIT: 2 ** 31,
    BIG: 2n ** 64n - 1n,
    LETTER: 65,
    RATIO: 0.25,
    MINUS_ZERO: -0,
    ENDLESS: Infinity,
    GREETING: "héllo",
    AWKWARD: `"'\`\${1}*/\\\n\0\u2028`,
    WIDE: "αb😀",
    NOTHING: null,
    SENTINEL: 2n ** 64n - 1n,
    CHANGED: 2,
    FLAG: 2n ** 40n,
    LABEL: "label",
    RED: 0,
    GREEN: 5,
    BLUE: 6,
    BELOW: -1,
    color: "unsigned int",
  };
  assert.deepEqual(Object.fromEntries(Object.keys(expected).map((name) => [name, tricky.module[name]])), expected);
  assert.ok(!("RED_" in tricky.module));
  assert.equal(layouts.module.HUGE, 2n ** 40n);
});

test("names that JavaScript or the module needs get an underscore, and other names keep theirs", () => {
  const { class_, class__, await_, pointer_, symbols_, NaN_, undefined_, größe, twin, twin_ } = tricky.module;
  assert.deepEqual([class__, class_, await_, pointer_, symbols_, NaN_, undefined_, größe], [1, 2, 3, 4, 5, 6, 7, 8]);
  assert.deepEqual([twin, sizeof(twin_)], ["double", 4]);
  assert.equal(c.delete(JSON.parse('{ "__proto__": 1, "constructor": 2, "new": 3 }')), 123);
  assert.equal(Object.getOwnPropertyDescriptor(c, "__proto__")?.get?.call(c)(), 11);
});

test("comments become doc comments, and stay comments", () => {
  assert.ok(!("escaped" in globalThis));
  assert.match(tricky.text, /Another \*\\\/ globalThis\.escaped/);
  assert.match(tricky.text, /\/\*\* What it all comes to\. \*\/\nexport const ANSWER/);
  assert.match(tricky.text, /\/\*\* The top bit\. \*\/\nexport const TOP_BIT = \d+;\nexport const BIG/);
  assert.match(
    tricky.text,
    / \* Applies a function\.\n \*\n \* @param operation what to apply\n \*\/\nexport const Operation/,
  );
  assert.match(tricky.text, /\/\*\* `int apply\(Operation \*operation, int value\)` \*\/\n {2}apply:/);
});

test("structs may refer to themselves and to each other", () => {
  const node = (value, next) => ({ value, next, owner: null, visit: null, weigh: null });
  assert.equal(c.list_sum(node(1, ref(tricky.module.Node, node(2, null)))), 3);
  assert.equal(
    c.node_visit(({ value }) => value * 2),
    42,
  );
  assert.equal(sizeof(tricky.module.List), 56);
});

test("parameters decay as in C, and conventions, labels and errno are kept", () => {
  using triple = callback(tricky.module.Operation, (value) => value * 3);
  assert.deepEqual([c.apply(triple, 2), c.apply_unwritten((value) => value + 1, 2)], [6, 3]);
  assert.equal(c.total_length("abc", "δε", new Int32Array([10, 20])), 35n);
  const buffer = new Uint8Array(16);
  c.format(buffer, 16, "%s %.1f", "pi", arg("double", 3.14));
  assert.equal(read(chars(16), buffer), "pi 3.1");
  assert.match(tricky.text, /format_list: .*"va_list"\]/);
  assert.deepEqual([c.windows_subtract(9, 2), c.renamed(), c.fails(), errno()], [7, 12, -1, 9]);
  assert.equal(c.door_is_open(c.door_open()), true);
});

test("globals are refs", () => {
  c.counter.value++;
  assert.equal(c.counter.value, 4);
  assert.equal(read(chars(6), c.motto.pointer), "eight");
  assert.equal(bind(c.current_operation.value, tricky.module.Operation)(5), -5);
});

test("a symbol that the library lacks is null, with a warning", () => {
  assert.equal(c.absent, null);
  assert.match(tricky.stderr, /the library lacks them: absent\n/);
});

test("whatever is skipped is listed with its reason", () => {
  for (const [name, reason] of Object.entries({
    TRICKY_H: /empty macro/,
    per_thread: /thread-local/,
    OPEN_BLOCK: /not a constant/,
    OPEN_CALL: /not a constant/,
    PAIR: /not a constant/,
    TODAY: /not a constant/,
    WHERE: /not a constant/,
    CHOSEN: /not a constant/,
    TINY: /range of a double/,
    Realigned: /alignment of its own/,
    NOT_UTF8: /not valid Unicode/,
    TOO_WIDE: /128-bit/,
    Odd: /left opaque/,
    HoldsOdd: /left opaque.* Odd/,
    odd_by_value: /needs the layout of Odd/,
    other_convention: /calling convention/,
  })) {
    assert.match(reasonFor(tricky.text, name), reason);
    assert.ok(!(name in c) && (!(name in tricky.module) || /Odd/.test(name)), name);
  }
  assert.match(tricky.stderr, /warning: Odd is left opaque/);
  assert.equal(c.odd_by_pointer(null), 1);
});

test("the modules pass strict type checking, which keeps handles apart", () => {
  workspace.write(
    "uses.ts",
    `import { ref } from ${JSON.stringify(EIGHTBYTE)};
    import { type Door, List, symbols as c } from "./tricky.ts";
    const door: Door | null = c.door_open();
    export const value: number = ref(List).value.first.value;
    c.door_is_open(door);
    c.absent?.();
    // @ts-expect-error
    c.door_is_open(c.window_open());
    // @ts-expect-error
    c.flush(door);
    // @ts-expect-error
    c.absent();
    // @ts-expect-error
    c.apply((text: string) => text.length, 1);`,
  );
  workspace.typeCheck();
});
