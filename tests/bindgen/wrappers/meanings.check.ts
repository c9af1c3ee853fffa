// A name in a module means what it means in C, in both forms of module.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { alloc, read, readString, sizeof } from "../../../mod.ts";
import { buildLibrary } from "../../support/compile.ts";
import { coldAndHot, root } from "../../support/runtime.ts";
import { createWorkspace, reasonFor } from "../workspace.ts";

const workspace = createWorkspace("meanings");
const [header, source] = ["h", "c"].map((end) => join(root, `tests/bindgen/fixtures/meanings.${end}`));
const text = `#define BUILDING\n${readFileSync(header, "utf8")}${readFileSync(source, "utf8")}`;
const [library, older] = [buildLibrary(text), buildLibrary(`#define OLDER\n${text}`)];

async function generate(name) {
  const { stderr } = workspace.bindgen([header, "-l", library, "--optional", "newer", "--errno", "MIB", "-o", name]);
  const module = await workspace.load(name);
  return { module, c: module.symbols, text: workspace.read(name), stderr };
}

const forms = { js: await generate("meanings.js"), ts: await generate("meanings.ts") };

for (const [form, { module, c, text, stderr }] of Object.entries(forms)) {
  test(`${form}: an untyped number has the type of such a literal`, async () => {
    coldAndHot(
      (count) => c.LEAST(count, 5),
      () => {
        assert.deepEqual([c.MIB(2), c.MIB(4096n), c.MIB(0.5)], [2 ** 21, 2 ** 32, 2 ** 19]);
        assert.deepEqual([c.LEAST(3e9, 4096), c.LEAST(0.5, 1), c.LEAST(-1, 2n ** 63n - 1n)], [4096, 0.5, -1]);
      },
    );
    assert.deepEqual(
      [c.WIDE(3e9), c.WIDE(-1), c.WIDE(2n ** 63n), c.LOW_BYTE(300)],
      [3_000_000_000n, 2n ** 64n - 1n, 2n ** 63n, 44],
    );
    assert.deepEqual([c.LAST(-1n), c.COMPARE(-5), c.COMPARE(5), c.SUM6(1, 2, 3, 4, 5, 0.5)], [-1n, -1, 1, 15.5]);
    assert.equal((await c.MIB.async(4096n)).result, 2 ** 32);
  });

  test(`${form}: an integer is widened where C would need 1L or 1.0`, () => {
    const buffer = new Uint8Array(32);
    c.SPELL_LONG(buffer, -7);
    assert.deepEqual([readString(buffer), c.IS_NAN(1), c.IS_NAN(3e9), c.IS_NAN(NaN)], ["-7", 0, 0, 1]);
    c.SPELL_DOUBLE(buffer, 3);
    assert.equal(readString(buffer), "3.0");
  });

  test(`${form}: a call with no answer is an error that names --declare`, () => {
    assert.throws(() => c.BIT(0.5), /BIT\(\) is a macro that was not built for \(0.5\).*--declare/);
    assert.throws(() => c.MIB("1"), /not built for \(string\).*--declare/);
    assert.throws(() => c.MIB(2n ** 64n), /not built for \(18446744073709551616\).*--declare/);
    assert.throws(() => c.SUM6(1, 2, 3, 4, 3e9, 0.5), /not built for.*--declare/);
    assert.throws(() => c.MIB(2n ** 40n), /MIB\(\) gave 1152921504606846976, .* a number, cannot hold.*--declare/);
  });

  test(`${form}: -0 is a double where C takes one, and a boolean is an int`, () => {
    assert.deepEqual([c.IS_NEGATIVE(-0), c.IS_NEGATIVE(0), c.BIT(-0), c.SCALED(-0, -0)], [1, 0, 1, -0]);
    assert.deepEqual([c.BIT(true), c.BIT(false)], [2, 1]);
  });

  test(`${form}: a cast converts its argument as in C`, () => {
    assert.deepEqual([c.AS_INT(2.7), c.AS_BYTE(300), c.AS_BOOL(2), c.AS_BOOL(false)], [4, 44 * 44, 1, 0]);
  });

  test(`${form}: a size is a number in a .js module, and a bigint in a .ts one`, () => {
    const sizes = [c.TO_SIZE(5), c.LEFT(alloc(module.Grid, { used: 9 }), 1), c.PADDED(9), c.BOTH_LENGTHS("a", "bc")];
    assert.deepEqual(sizes, form === "js" ? [5, 8, 16, 4] : [5n, 8n, 16n, 4n]);
    assert.equal(c.HASH(), 2n ** 64n - 9n);
    if (form === "js") assert.throws(() => c.TO_SIZE(2n ** 60n), /cannot hold.*--declare/);
  });

  test(`${form}: no pointer leads into the copy of a struct argument`, () => {
    for (const name of ["LABEL", "ROW", "RELABEL", "LABEL_END", "CORNER"])
      assert.match(reasonFor(text, name), /takes its address/, name);
    const grid = alloc(module.Grid, { cells: [[1], [0, 20]], label: "abc" });
    assert.deepEqual([c.CELL(grid, 1), readString(c.LABEL_OF(grid))], [21, "abc"]);
  });

  test(`${form}: a macro may pass its place in the source on, but not give it`, () => {
    for (const name of ["WHERE", "WHO", "UNIQUE"]) assert.match(reasonFor(text, name), /where or when/, name);
    assert.equal(c.TRACED(7), 7n);
  });

  test(`${form}: a guessed pointer is never measured`, () => {
    for (const name of ["ZERO", "ZERO_NEXT"]) assert.match(reasonFor(text, name), /--declare/);
    assert.match(reasonFor(text, "HAS"), /spelling/);
    assert.equal(c.SKIP(new Uint8Array([2, 0, 65, 0])), "A");
  });

  test(`${form}: a macro that reads a field takes the function's type, or the one struct's`, () => {
    const [box, list] = [alloc(module.Box, { width: 7 }), alloc(module.list_t, { length: 2 })];
    assert.deepEqual([c.WIDTH(box), c.list_length(list), c.depth_of(alloc(module.Deep, { depth: 9 }))], [7, 2, 9]);
    assert.throws(() => c.list_length(alloc(module.text_t)), /list_length\(\): argument 1/);
    assert.match(reasonFor(text, "LENGTH"), /--declare/);
    assert.match(
      form === "js" ? workspace.read("meanings.d.ts") : text,
      /guess, from the fields read, that `box` is a `Box \*`/,
    );
  });

  test(`${form}: a macro stands in front of a function or a variable of its name`, () => {
    assert.deepEqual([c.area(3), c.volume(2), form === "js" ? c.old_level : c.old_level.value], [9, 400, 1]);
  });

  test(`${form}: a macro stands in front of a type of its name`, () => {
    const sizes = ["Serial", "Settings", "state", "Earlier"].map((name) => sizeof(module[name]));
    assert.deepEqual(sizes, [8, 16, 16, 4]);
    assert.equal(read(module.Flag, Uint8Array.of(1)), form === "js" ? true : 1);
    assert.equal(alloc(module.node, { value: 3 }).value, 3);
    assert.doesNotMatch(text, /eightbyte_type/);
  });

  test(`${form}: a result whose type has no name is the reason for a skip`, () => {
    assert.match(reasonFor(text, "UNNAMED"), /a struct with no name/);
  });

  test(`${form}: a constant with no value in C is skipped with a warning`, () => {
    assert.deepEqual([module.TOP, module.CHOSEN, module.NOTHING], [-(2 ** 31), 2n ** 40n, 0]);
    for (const name of ["BIG", "TOO_MANY", "TINY", "CURLY"]) assert.ok(!(name in module || name in c), name);
    assert.match(stderr, /BIG is skipped: its arithmetic overflows.*\n.*TOO_MANY is skipped/);
    for (const name of ["BIG_ENUM", "AFTER_BIG", "BIG_NAMED", "BIG_STATIC"]) {
      assert.ok(!(name in module), name);
      assert.match(stderr, new RegExp(`${name} is skipped: its arithmetic overflows`));
    }
    assert.deepEqual([module.AFTER_SMALL, module.TOP_NAMED, module.WIDE_STATIC], [17, -(2 ** 31), 2n ** 40n]);
    assert.match(stderr, /CURLY is skipped: it has curly quotes/);
    assert.match(reasonFor(text, "TINY"), /beyond the range/);
  });

  test(`${form}: nothing is wrapped over a type that the compiler and libclang see differently`, () => {
    for (const name of ["after", "after_cast", "tally_size", "TWO_TALLIES"])
      assert.match(reasonFor(text, name), /cc and libclang give Tally different layouts/, name);
    assert.match(stderr, /warning: cc and libclang give Tally different layouts/);
  });
}

test("a macro that is an expression is read anew each time, and a struct is C's own", () => {
  const { c, text } = forms.js;
  c.level = 5;
  c.CURRENT.width = 8;
  assert.deepEqual([c.NEXT_LEVEL, c.CURRENT_WIDTH], [6, 8]);
  c.level = 1;
  assert.equal(c.NEXT_LEVEL, 2);
  assert.match(reasonFor(text, "RAISE"), /--declare 'void NAME\(void\)'/);
  assert.match(reasonFor(text, "LINE"), /where or when/);
  assert.match(reasonFor(text, "inner_width"), /name for a field. Use \.inner\.width/);
  assert.throws(() => Object.assign(c, { LEVEL: 3 }), /LEVEL is read-only.*f\(\)\[0\] = value.*level_address/);
  c.level_address()[0] = 3;
  assert.equal(c.LEVEL, 3);
});

test("a macro that names a type is one, and a size is a number", () => {
  const { Count, BoxPointer, BOX_BYTES, LONG_BYTES } = forms.js.module;
  assert.deepEqual([read(Count, new Uint8Array([255, 255])), read(BoxPointer, new Uint8Array(8))], [65535, null]);
  assert.deepEqual([BOX_BYTES, LONG_BYTES, forms.ts.module.BOX_BYTES], [16, 8n, 16n]);
});

test("a JavaScript module's wrappers import nothing, and follow the library that is opened", () => {
  const { module, c, text } = forms.js;
  workspace.write(
    "wrappers.so",
    Uint8Array.from(atob(/bytes: "(.*)"/.exec(text)[1]), (unit) => unit.charCodeAt(0)),
  );
  const dynamic = execFileSync("readelf", ["-W", "-d", "--dyn-syms", workspace.path("wrappers.so")], {
    encoding: "utf8",
  });
  assert.match(dynamic, /eightbyte_call_MIB/);
  assert.doesNotMatch(dynamic, /NEEDED|UND \w/);

  using other = module.openLibrary(older);
  other.symbols.level = 40;
  assert.deepEqual([other.symbols.NEXT_LEVEL, c.NEXT_LEVEL, c.IS_SAME()], [41, 2, 1]);
  assert.deepEqual([c.alias(2), c.NEWER(2), other.symbols.alias, other.symbols.NEWER], [4, 5, null, null]);
});

test("an alias in a .ts module is as optional as its target", async () => {
  workspace.write("older.ts", forms.ts.text.replaceAll(library, older));
  assert.equal((await workspace.load("older.ts")).symbols.alias, null);
});
