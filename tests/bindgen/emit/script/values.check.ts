// What the values, globals and libraries of a JavaScript module do.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { addressOf, alloc, bind, callback, errno, pointer, read, readString, ref, sizeof } from "../../../../mod.ts";
import { layoutPrint } from "../../../../src/abi/likeness.ts";
import { coldAndHot } from "../../../support/runtime.ts";
import { createWorkspace } from "../../workspace.ts";
import { bindShop, buildShop, HEADER } from "./support.ts";

const workspace = createWorkspace("script-values");
const { stderr: warnings } = bindShop(workspace, "shop.js", ["--number", "cents_t", "--errno", "set_errno"]);
const shop = await workspace.load("shop.js");
const { symbols: c, item, point, openLibrary } = shop;

test("pointers to structs are live, with no flag", () => {
  const hat = c.first_item();
  assert.deepEqual([hat.name, hat.code, hat.wide, hat.place.y, hat.grams], ["hat", "H1", "cap", 2, 80]);
  assert.deepEqual([hat.next.name, hat.next.next, hat.data, c.find_item("sock")], ["coat", null, null, null]);
  assert.equal(c.across(hat.next), 3);
  assert.deepEqual(c.add({ x: 1, y: 2 }, c.door), { x: 6, y: 8 });
  assert.throws(() => c.sizes_of(alloc(point)), /sizes_of\(\): argument 1 .*item/);
});

test("a user's pointer to a module's struct is live, unless it says otherwise", () => {
  assert.equal(ref(pointer(item), c.first_item()).value.name, "hat");
  assert.equal(ref(pointer(item, { live: false }), c.first_item()).value, addressOf(c.first_item()));
});

test("pointers to scalars are arrays, and a struct leads to those after it", () => {
  coldAndHot(
    () => c.first_item().sizes[1],
    () => assert.deepEqual([c.first_item().sizes[1], c.sizes_of(c.first_item())[2]], [38, 40]),
  );
  assert.deepEqual([`${c.mutable_name()}`, [...c.all_names()]], ["changing", ["hat", "coat"]]);
  assert.equal(c.first_item()[1].name, "coat");
});

test("function pointers are callable", () => {
  assert.deepEqual([c.first_item().discount(10), c.policy(30)], [5, 15]);
  assert.deepEqual([c.rule_for(1)(8), c.rule_for(0)], [4, null]);
  assert.equal(c.total(c.first_item(), 2, c.rule_for(1)), 5250);
  assert.equal(bind(c.policy.pointer, shop.rule)(6), 3);
});

test("a function pointer that is only a mark can be compared and given back, but not called", async () => {
  for (const mark of [shop.NO_RULE, shop.ANY_RULE, shop.ODD_RULE]) {
    const given = c.same_rule(mark);
    coldAndHot(
      () => c.same_rule(given),
      () => assert.deepEqual([given.pointer, c.same_rule(given).pointer], [mark, mark]),
    );
    const thing = alloc(item, { discount: given });
    const stored = thing.discount;
    thing.discount = null;
    thing.discount = stored;
    for (const again of [
      stored,
      read(item, thing).discount,
      ref(shop.rule, given).value,
      await c.same_rule.async(given),
    ]) {
      assert.equal(again.pointer, mark);
      assert.throws(() => again(1), /no address in this process, so it cannot be called/);
      await assert.rejects(again.async(1), /cannot be called/);
    }
  }
  assert.equal(alloc(item, { data: c.same_rule(shop.ANY_RULE) }).data, 1n);
  assert.throws(() => alloc(item, { data: c.same_rule(shop.NO_RULE) }), /data is a function at -1.*Pass its \.pointer/);
});

test("a callback that is given text and a length gets a warning, whose flag gives it the address", async () => {
  const declared = [...warnings.matchAll(/--declare '(.*)'/g)].map(([, text]) => text);
  assert.deepEqual(declared, [
    "typedef void (*reader)(void *data, const void *text, int len)",
    "typedef size_t (*writer)(const void *, size_t)",
    "void read_title(reader whole, const sign *parts, void (*last)(const void *text, unsigned int nbytes))",
  ]);
  assert.match(warnings, /no typedef to declare.*: sign\.paint\n/);
  const flags = declared.flatMap((text) => ["--declare", text]);
  assert.doesNotMatch(bindShop(workspace, "counted.js", ["--only", "read_title", ...flags]).stderr, /--declare/);
  const seen = [];
  const note = (text, length) => seen.push(readString(text, { length }));
  const read = (_, text, length) => note(text, length);
  (await workspace.load("counted.js")).symbols.read_title(read, { read, write: note, paint: null }, note);
  assert.deepEqual(seen, ["The S", "The", "Sh", "he"]);
  for (const [text, message] of [
    ["typedef void (*reader)(void *)", /reader has 3 parameters/],
    ["typedef int count_t", /no typedef of a function with a prototype is named count_t/],
  ])
    assert.match(workspace.attempt([HEADER, "-l", "c", "--declare", text]).stderr, message);
});

test("sizes, offsets and what --number names are numbers", () => {
  assert.deepEqual([c.fail(), c.offset_of(-4), c.first_item().count, c.first_item().price], [-1, -8, 3, 1500]);
  assert.deepEqual([c.price_of(c.favourite), c.serial()], [9000, 1234n]);
  assert.deepEqual([shop.ITEM_SIZE, shop.NOT_FOUND, shop.PRICE], [sizeof(item), -1, 250]);
  assert.deepEqual([ref(shop.size_t, 3).value, ref(shop.ssize_t, -3).value, ref(shop.ptrdiff_t).value], [3, -3, 0]);
  assert.deepEqual([shop.MOST, shop.FAR], [2n ** 64n - 1n, 2n ** 60n]);
  assert.deepEqual([shop.STALE, shop.ORIGIN], [5, { x: 1, y: 2 }]);
});

test("so are those of functions that clang has built in", async () => {
  workspace.write("text.h", "#include <string.h>\n#define ROOM(text) (strlen(text) + 1)");
  workspace.bindgen(["text.h", "string.h", "--library", "c", "-o", "text.js"]);
  const { symbols } = await workspace.load("text.js");
  assert.deepEqual([symbols.strlen("four"), symbols.strspn("aab", "a"), symbols.memcmp("a", "a", 1)], [4, 2, 0]);
  assert.equal(symbols.ROOM("four"), 5);
});

test("out, strings for bytes, printf formats and errno", async () => {
  const [status, till] = c.open_till.out("four");
  assert.deepEqual([status, typeof till, c.till_number(till)], [0, "bigint", 4]);
  const [, count, place] = c.measure.out(c.first_item());
  assert.deepEqual([count, read(point, place)], [3, { x: 1, y: 2 }]);
  assert.throws(() => c.fill.out(), /text or an array/);
  assert.equal(c.sum_bytes("ab", 3), 195);
  assert.equal(c.describe(new Uint8Array(20), "%d %.1f", 12, 3), 6);
  assert.deepEqual([c.set_errno(9), errno(), (await c.set_errno.async(4)).errno], [-1, 9, 4]);
});

test("globals are fields of symbols", () => {
  using library = openLibrary(readFileSync(buildShop(1)));
  const c = library.symbols;
  assert.deepEqual([c.visitors, c.floors, c.title, c.greeting], [7, 2, "The Shop", "welcome"]);
  assert.deepEqual([c.display.name, c.favourite.name, [...c.takings], c.ledger[3]], ["boots", "coat", [10, 20, 30], 4]);
  c.visitors = 20;
  c.guests++;
  c.favourite = c.display;
  c.display.place.x = 9;
  assert.deepEqual([c.count_visitors(0), c.favourite.place.x, read("int", addressOf(c, "visitors"))], [121, 9, 21]);
  assert.equal(c.till_number(addressOf(c, "main_till")), 1);
  using free = callback(shop.rule, () => 0);
  c.policy = free;
  assert.equal(c.apply_policy(50), 0);
});

test("a wrong use of a global is refused", () => {
  for (const [object, key, value, message] of [
    [c, "floors", 3, /floors is read-only/],
    [c, "door", { x: 0, y: 0 }, /door is read-only/],
    [c.door, "x", 0, /read-only/],
    [c, "vistors", 1, TypeError],
    [c, "visitors", "many", /visitors must be an integer/],
    [c, "greeting", "soon freed", /greeting/],
    [c, "NEXT_VISITOR", 1, /NEXT_VISITOR is read-only/],
  ])
    assert.throws(() => Object.assign(object, { [key]: value }), message);
  assert.deepEqual([c.floors, c.door.x, c.visitors, c.greeting], [2, 5, 7, "welcome"]);
  assert.throws(() => c.main_till, /opaque. Use addressOf\(symbols, "main_till"\)/);
  assert.throws(() => addressOf(c, "visitor"), /no global "visitor".*visitors/);
  assert.throws(() => addressOf(c, "add"), /\.pointer/);
  assert.throws(() => addressOf(c, "NEXT_VISITOR"), /macro/);
});

test("macros are functions, getters and types", () => {
  assert.deepEqual([c.count_twice(1), c.double_visitors(), c.NEXT_VISITOR], [216, 14, 8]);
  assert.deepEqual([c.LARGER(1, 2), c.LARGER(0.5, 0), c.LARGER(3e9, 1)], [2, 0.5, 3e9]);
  assert.equal(shop.goods, item);
});

test("each library has wrapper slots of its own, and closes by itself", () => {
  const [second, third] = [openLibrary(buildShop(2)), openLibrary(readFileSync(buildShop(3)))];
  third.symbols.visitors = 1;
  const tables = [c, second.symbols, third.symbols];
  assert.deepEqual(
    tables.map((symbols) => [symbols.count_twice(0), symbols.NEXT_VISITOR]),
    [
      [214, 8],
      [414, 8],
      [602, 2],
    ],
  );
  const { display } = third.symbols;
  third.close();
  for (const use of [
    () => third.symbols.count_twice(0),
    () => third.symbols.visitors,
    () => third.symbols.add,
    () => display.name,
    () => addressOf(third.symbols, "floors"),
  ])
    assert.throws(use, /the library is closed/);
  assert.equal(second.symbols.count_twice(0), 414);
  second.close();
  assert.throws(() => openLibrary(buildShop(2), { live: false }), /openLibrary\(\).*"live"/);
});

test("a missing symbol throws when it is read, and an optional one is null", async () => {
  assert.equal(c.never_there, null);
  using older = openLibrary(buildShop(2));
  assert.throws(() => older.symbols.in_new_versions, /has no symbol "in_new_versions".*--optional/);
  bindShop(workspace, "optional.mjs", ["--optional", "in_new_*", "--optional", "count_visitors"]);
  assert.ok(existsSync(workspace.path("optional.d.mts")));
  const optional = await workspace.load("optional.mjs");
  using lacking = optional.openLibrary(buildShop(2));
  assert.deepEqual([lacking.symbols.in_new_versions, optional.symbols.in_new_versions()], [null, 1]);
  using libm = optional.openLibrary("m");
  assert.equal(libm.symbols.count_twice, null);
  assert.throws(() => libm.symbols.double_visitors, /has no symbol "visitors"/);
});

test("hard layouts are those of the TypeScript form, which are held to the compiler's", async () => {
  const header = fileURLToPath(new URL("../../fixtures/layouts.h", import.meta.url));
  for (const output of ["layouts.js", "layouts.ts"]) workspace.bindgen([header, "--library", "c", "-o", output]);
  const [script, older] = [await workspace.load("layouts.js"), await workspace.load("layouts.ts")];
  const records = Object.keys(older).filter((name) => older[name]?.fields);
  assert.ok(records.length > 15);
  for (const name of records)
    assert.deepEqual(
      [layoutPrint(script[name]), script[name].align],
      [layoutPrint(older[name]), older[name].align],
      name,
    );
});

test("with no library, nothing becomes optional, and only reading a symbol opens it", async () => {
  const { stderr } = workspace.bindgen([HEADER, "--library", "nowhere", "-o", "absent.js"]);
  assert.match(stderr, /warning: the library's name and symbols are not checked/);
  const absent = await workspace.load("absent.js");
  assert.ok(Object.keys(absent.symbols).includes("add") && "visitors" in absent.symbols);
  assert.match(inspect(absent.symbols), /count_visitors/);
  assert.throws(() => absent.symbols.add, /cannot load "nowhere"/);
  using found = absent.openLibrary(buildShop(2));
  assert.equal(found.symbols.count_twice(0), 414);
  assert.throws(() => found.symbols.never_there, /has no symbol/);
});
