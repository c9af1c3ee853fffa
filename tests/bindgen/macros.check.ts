// Macros, inline functions and struct constants, and the options that go with them.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { alloc, readString, ref } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { coldAndHot, isArm, root, runScript } from "../support/runtime.ts";
import { createWorkspace, EIGHTBYTE, reasonFor } from "./workspace.ts";

const workspace = createWorkspace("macros");
const fixtures = join(root, "tests/bindgen/fixtures");
const [header, source] = ["macros.h", "macros.c"].map((name) => readFileSync(join(fixtures, name), "utf8"));
const library = buildLibrary(`#define BUILDING\n${header}${source}`);
const common = [join(fixtures, "macros.h"), "-l", library];

async function generate(name, options = [], env = {}) {
  const { status, stderr } = workspace.attempt([...common, "-o", name, ...options], env);
  assert.equal(status, 0, stderr);
  const module = await workspace.load(name);
  return { module, c: module.symbols, text: workspace.read(name), stderr };
}

const plain = await generate("plain.ts");
const declared = await generate("declared.ts", [
  "--live",
  ...[
    "int NEXT_VALUE(Node *node)",
    "int LOG(const char *, double, const char *);",
    "int CURRENT(void)",
    "size_t SIZE(Color)",
    "double TWICE(double x)",
    "const void *(with_nul)(size_t *)",
    "Color DECLARED",
    "int BUMP(int)",
  ].flatMap((prototype) => ["--declare", prototype]),
  ...["copy_t*=release", "copy_bytes=RELEASE", "copy_twice=releaser"].flatMap((rule) => ["--free", rule]),
]);

test("a parameter has the type of the one that it is passed to, or else int, and the result is the expansion's", () => {
  const { c, module } = plain;
  coldAndHot(
    (count) => c.TENFOLD(count) + c.TWICE(count),
    () => {
      assert.deepEqual(
        [c.TENFOLD(0.25), c.SCALED(0.5, 2n ** 33n), c.TWICE(21), c.NESTED("four")],
        [2.5, 2 ** 32 + 1, 42, 8n],
      );
      assert.deepEqual([c.HALF(3), c.BIG(1), c.APPLY((x) => x + 1, 1), c.CAPTURE(5, 3)], [1.5, 2n ** 32n + 1n, 2, 2]);
    },
  );
  assert.deepEqual([c.BRIGHT(c.GREY(50)), c.NAME(1), c.NAME(0), c.SPELL(12)], [1, "on", "off", "#12"]);
  const fancy = alloc(module.Fancy, { base: { value: 6 } });
  assert.deepEqual([c.ANY_VALUE(fancy), c.VALUE_OF(fancy)], [6, 6]);
  assert.equal(c.TWICE(1.5), 3);
  assert.equal(c.NARROW(70_000), c.NARROW(70_000 - 2 ** 16));
  assert.notEqual(c.NARROW(70_000), c.NARROW(0));
});

test("a wrapper shares the library's state", () => {
  const { c } = plain;
  c.total.value = 1;
  assert.equal(c.ADD(2), undefined);
  assert.deepEqual([c.total.value, c.TOTAL()], [3, 3]);
});

test("inline functions, and macros that name a function, a pointer to one or another macro", () => {
  const { c } = plain;
  assert.deepEqual(
    [c.square(3), c.sum(new Int32Array([1, 2, 3]), 3), c.c99_inline(1), c.also_exported(1)],
    [9, 6, 100, 2],
  );
  assert.deepEqual(c.darker(plain.module.RAYWHITE), { r: 122, g: 122, b: 122, a: 255 });
  assert.deepEqual([c.Scale(2, 3), c.Twice(4), c.Hook(5), c.Square(6)], [6, 8, -5, 36]);
  assert.equal(c.Scale.pointer, c.scale.pointer);
});

test("struct constants are plain objects, and take no name from what had it before", () => {
  const { RAYWHITE, CLEAR, POINT_OPTIONS_INIT, BLACK, BLACK_, INK, PRIMES, point_options } = plain.module;
  assert.deepEqual(
    [RAYWHITE, CLEAR],
    [
      { r: 245, g: 245, b: 245, a: 255 },
      { r: 0, g: 0, b: 0, a: 0 },
    ],
  );
  assert.deepEqual([BLACK_, INK, PRIMES], [{ ...CLEAR, a: 255 }, { ...CLEAR, a: 255 }, [2, 3, 5]]);
  assert.equal(alloc(BLACK).was_here_first, 0);
  assert.deepEqual(POINT_OPTIONS_INIT, {
    ...{ version: 2, label: "hé", none: null, code: "ab", wide: -5n, small: -2, flag: 0, scale: [0.5, 0], weight: 1.5 },
    ...{ tint: { ...CLEAR, r: 1 }, on_change: null },
  });
  assert.equal(alloc(point_options, POINT_OPTIONS_INIT).label, "hé");
});

test("what cannot be wrapped is skipped alone, with its reason and the flag that would help", () => {
  for (const [names, reason] of Object.entries({
    FORMAT: /does not compile.*--declare/,
    LOG: /variadic.*--declare/,
    CURRENT: /not a constant.*--declare/,
    SIZE: /argument's type.*--declare/,
    UNTYPED: /no known type.*--declare/,
    "BUMP ADDRESS": /changes its argument or takes its address/,
    "QUOTE LONG": /spelling/,
    "CHECK SCRATCH": /the C function that uses it/,
    LOCAL: /declares something/,
    TEMPORARY: /its own temporary/,
    "BEGIN OPEN": /part of a statement/,
    NOTHING: /empty/,
    "MISSING uses_absent through_absent": /needs absent/,
    "unknown_instruction only_for_clang": /C compiler cannot build it/,
    LINKED: /holds an address/,
  })) {
    for (const name of names.split(" ")) {
      assert.match(reasonFor(plain.text, name), reason, name);
      assert.ok(!(name in plain.c || name in plain.module), name);
    }
  }
});

test("the C source is in the module, as text, and the same input gives the same bytes", () => {
  assert.match(plain.text, /^ \* double eightbyte_call_TENFOLD\(double value_\) \{ return TENFOLD\(value_\); \}$/m);
  assert.match(plain.text, /Ten times as much\.\n *\*\n *\* `macro double TENFOLD\(double value_\)`/);
  assert.equal(plain.c.COMMENT_END(), "*/ globalThis.escaped = true; /*");
  assert.equal(workspace.bindgen(common).stdout, plain.text);
});

test("--declare gives types to macros, initializers and functions", () => {
  const { c, module, stderr } = declared;
  c.total.value = 10;
  assert.deepEqual([c.NEXT_VALUE(c.first_node()), c.LOG("%.1f%s", 1.5, "ab"), c.CURRENT()], [8, 5, 11]);
  assert.deepEqual([c.SIZE(module.DECLARED), c.TWICE(0.25), module.DECLARED.a], [4n, 0.5, 4]);
  const length = ref("size_t");
  assert.equal(readString(c.with_nul(length), { length: length.value }), "a\0b");
  assert.match(stderr, /warning: BUMP is skipped: a macro that changes its argument/);
});

test("--live gives pointers to structs as live objects", () => {
  assert.equal(declared.c.first_node().next.value, 8);
  assert.equal(typeof plain.c.first_node(), "bigint");
});

test("--free copies a string and frees it, with a function, a macro or a variable", () => {
  const { c } = declared;
  const before = c.releases.value;
  assert.deepEqual([c.copy_text("a"), c.copy_bytes("b"), c.copy_twice("c"), c.copy_text(null)], ["a", "b", "c", null]);
  assert.equal(c.releases.value - before, 3);
});

test("mistakes in --declare, --free and --pkg-config are errors", () => {
  for (const [option, value, message] of [
    ["--declare", "int TWICEE(int)", /no function or macro that is bound is named TWICEE/],
    ["--declare", "int TWICE(int, int)", /TWICE has 1 parameter/],
    ["--declare", "int TWICE(Colour x)", /--declare "int TWICE\(Colour x\)": unknown type name 'Colour'/],
    ["--declare", "int TWICE(int x) { return 1; }", /must be one prototype/],
    ["--declare", "int CURRENT", /no initializer in braces/],
    ["--free", "copy_text", /must be PATTERN=FUNCTION/],
    ["--free", "copy_text=relase", /neither the library nor libc has relase/],
    ["--free", "copy_text=scale", /must be a function of one pointer/],
    ["--free", "scale=release", /matches no function that gives a string/],
    ["--pkg-config", "no-such-package", /--pkg-config no-such-package: .*not found/s],
  ]) {
    const { status, stderr } = workspace.attempt([...common, option, value]);
    assert.match(stderr, message);
    assert.equal(status, 1);
  }
});

test("with no compiler, all else is still generated", async () => {
  const { c, module, text, stderr } = await generate("bare.ts", [], { CC: "no-such-compiler" });
  assert.match(stderr, /no C compiler works. Set CC.\nno-such-compiler/);
  assert.match(reasonFor(text, "TWICE"), /needs a C compiler/);
  assert.deepEqual([c.Scale(2, 2), c.also_exported(1), module.RAYWHITE.r, "TWICE" in c], [4, 2, 245, false]);
});

test("$CC chooses the compiler", async () => {
  assert.equal((await generate("clang.ts", [], { CC: "clang-19 -fno-color-diagnostics" })).c.only_for_clang(), 1);
});

test("the wrappers need no compiler and no file, load when first read, and close with the library", () => {
  workspace.write(
    "uses.ts",
    `import { readFileSync } from "node:fs";
    import { library, symbols } from "./plain.ts";
    const loaded = () => new Set(readFileSync("/proc/self/maps", "utf8").match(/\\d+ +\\/memfd:eightbyte/g)).size;
    const before = loaded();
    const { TWICE } = symbols;
    console.log(\`\${loaded() > before} \${TWICE(2)}\`);
    library.close();
    for (const use of [() => TWICE(2), () => symbols.HALF(2)]) try { use(); } catch (error) { console.log(/closed/.test(String(error))); }`,
  );
  const { stdout, stderr } = runScript(workspace.path("uses.ts"), { env: { PATH: "", EIGHTBYTE_ROUTE: "auto" } });
  assert.equal(stdout, "true 4\ntrue\ntrue\n", stderr);
});

test("on another CPU, the module says so as it loads", () => {
  const [host, other] = isArm ? ["arm64", "x64"] : ["x86-64", "arm64"];
  workspace.write(
    "posing.mjs",
    `await import(${JSON.stringify(EIGHTBYTE)});
    Object.defineProperty(globalThis, "Deno", { value: { build: { arch: "${other}", os: "linux" } } });
    await import("./plain.ts").catch(({ message }) => console.log(message));`,
  );
  const { stdout } = runScript(workspace.path("posing.mjs"));
  assert.equal(
    stdout,
    `This module has the layouts of ${host} CPUs. Run eightbyte bindgen again on this one: ${other}\n`,
  );
});

test("a file that is left out, and a string in another encoding, each get a warning", () => {
  workspace.write("config/sizes.h", "#define MOST 5\n");
  workspace.write("own/main.h", "");
  writeFileSync(workspace.path("own/main.h"), '#include <sizes.h>\n#define PLACE "caf\xe9"\nint abs(int);\n', "latin1");
  const { stderr } = workspace.bindgen(["own/main.h", "-l", "c", "--", "-Iconfig"]);
  assert.match(stderr, /PLACE is skipped: a string that is not valid Unicode. Is the header in UTF-8/);
  assert.match(stderr, /left out.*--file: .*config\/sizes.h/);
});

test("--pkg-config gives the flags, and the library in a folder of its own", async () => {
  workspace.write("my lib/libown.so", readFileSync(library));
  workspace.write(
    "own.pc",
    `Name: own\nDescription: own\nVersion: 1\nCflags: -I"${fixtures}" -DEXTRA=7\nLibs: -L"${workspace.path("my lib")}" -lown\n`,
  );
  workspace.write("extra.h", "#include <macros.h>\n#define SEVEN EXTRA\n");
  const { status, stderr } = workspace.attempt(
    ["extra.h", "--pkg-config", "own", "--only", "SEVEN", "--only", "TWICE", "-o", "own.ts"],
    { PKG_CONFIG_PATH: workspace.folder },
  );
  assert.equal(status, 0, stderr);
  const { SEVEN, symbols } = await workspace.load("own.ts");
  assert.equal(symbols.TWICE(SEVEN), 14);
});

test("macros are typed", () => {
  workspace.write(
    "typed.ts",
    `import { alloc } from ${JSON.stringify(EIGHTBYTE)};
    import { symbols as c, type Node, POINT_OPTIONS_INIT, point_options, RAYWHITE } from "./declared.ts";
    const node: Node = c.first_node()!;
    export const values: [number, bigint, string | null] = [c.NEXT_VALUE(node), c.NESTED("a"), c.copy_text("a")];
    alloc(point_options, POINT_OPTIONS_INIT).tint = c.darker(RAYWHITE);
    // @ts-expect-error
    c.TENFOLD("text");
    // @ts-expect-error
    c.BUMP(1);`,
  );
  workspace.typeCheck();
});
