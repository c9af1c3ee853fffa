import assert from "node:assert/strict";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { array, dlopen, read, struct } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { coldAndHot, isShimForced, runScript, runtime, testUnless } from "../support/runtime.ts";

const SOURCE = `typedef struct { int a, b; } Pair;
int counter = 41; int table[] = {1, 2, 3};
int next(void) { return ++counter; }
Pair pair(int a) { return (Pair){a, a}; }`;

/** A library that nothing else in this process has open. */
const unique = (name) => buildLibrary(`${SOURCE} /* ${name} */`);
const NEXT = { next: { result: "int" } };
const notLinux = process.platform !== "linux" && "it is about Linux's loader";
const script = (name) => new URL(`${name}.script.ts`, import.meta.url);

function inFolder(action) {
  const folder = mkdtempSync(join(tmpdir(), "eightbyte-"));
  try {
    action(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

test("a library is a path, a file URL or the first of a list that loads", () => {
  const path = unique("forms");
  const forms = [path, pathToFileURL(path), pathToFileURL(path).href, ["no-such-library", path, "c"]];
  assert.deepEqual(
    forms.map((form) => dlopen(form, NEXT).symbols.next()),
    [42, 43, 44, 45],
  );
  for (const bad of ["", [], [null], undefined, "a\0b", new URL("http://localhost/a.so")])
    assert.throws(() => dlopen(bad, {}), TypeError);
});

test("the C and maths libraries go by their short names", () => {
  assert.equal(dlopen("c", { abs: { parameters: ["int"], result: "int" } }).symbols.abs(-3), 3);
  assert.equal(dlopen("m", { sqrt: { parameters: ["f64"], result: "f64" } }).symbols.sqrt(9), 3);
});

testUnless(notLinux, "a short name finds the newest libx.so.N, past a linker script, with only --allow-ffi", () => {
  inFolder((folder) => {
    writeFileSync(join(folder, "libshort.so"), "GROUP ( libshort.so.10 )\n");
    for (const major of [9, 10])
      copyFileSync(buildLibrary(`int next(void) { return ${major}; }`), join(folder, `libshort.so.${major}`));
    const { stdout, stderr } = runScript(script("next"), {
      args: ["short"],
      env: { LD_LIBRARY_PATH: folder },
      permissions: ["--allow-ffi"],
    });
    assert.equal(stdout + stderr, "10\n");
  });
});

testUnless(notLinux, "a system library with no development link is found", () => {
  assert.deepEqual(Object.keys(dlopen("gcc_s", { __popcountdi2: {} }).symbols), ["__popcountdi2"]);
});

testUnless(notLinux, "a failed load says what was tried and what the loader answered", () => {
  assert.throws(() => dlopen(["nosuch", process.execPath.repeat(2)], {}), {
    message:
      /cannot load "nosuch" or ".*"\n {2}tried libnosuch.so: .*No such file.*\n {2}tried \/.*: .*Not a directory/,
  });
});

test("missing symbols are all named, unless they are optional", () => {
  const path = unique("missing");
  assert.throws(() => dlopen(path, { ...NEXT, gone: {}, lost: { type: "int" } }), /has no symbol "gone", "lost"/);
  const { symbols } = dlopen(path, {
    gone: { optional: true },
    lost: { type: "int", optional: true },
    step: { name: "next", result: "int", optional: true },
  });
  assert.deepEqual([symbols.gone, symbols.lost, symbols.step()], [null, null, 42]);
  assert.equal(symbols.step, symbols.step);
});

test("a global is a ref", () => {
  const { counter, table, next } = dlopen(unique("globals"), {
    ...NEXT,
    counter: { type: "int" },
    table: { type: array("int") },
  }).symbols;
  counter.value += 9;
  assert.deepEqual([next(), counter.value, read("int", table, 8)], [51, 51, 3]);
});

testUnless(notLinux, "a global that the runtime's executable has taken over is the live one", () => {
  const { environ } = dlopen("c", { environ: { type: "pointer" } }).symbols;
  assert.match(read("cstring", environ.value), /=/);
});

testUnless(notLinux, "global: true lends a library's symbols to later ones", () => {
  const user = buildLibrary("int lent_symbol(void); int use(void) { return lent_symbol() + 1; }");
  const lender = buildLibrary("int lent_symbol(void) { return 6; }");
  dlopen(lender, {});
  assert.throws(() => dlopen(user, {}), /undefined symbol: lent_symbol/);
  dlopen(lender, {}, { global: true });
  assert.equal(dlopen(user, { use: { result: "int" } }).symbols.use(), 7);
});

test("every use after close throws, from hot code too", () => {
  const pair = { parameters: ["int"], result: struct({ a: "int", b: "int" }) };
  const library = dlopen(unique("closed"), { ...NEXT, pair, counter: { type: "int" }, unused: { name: "next" } });
  const { symbols } = library;
  const both = () => symbols.next() + symbols.pair(1).b;
  coldAndHot(both, () => assert.ok(both() > 42));
  const { next } = symbols;
  let count = 0;
  assert.throws(() => {
    for (; ; count++) {
      if (count === 2_000_000) library.close();
      next();
    }
  }, /next\(\): the library is closed/);
  assert.equal(count, 2_000_000);
  for (const use of [both, () => symbols.pair(1), () => symbols.counter.value, () => symbols.unused()]) {
    assert.throws(use, /the library is closed/);
  }
  library.close();
});

testUnless(notLinux, "disposing unloads the library", () => {
  const path = unique("unloaded");
  const isMapped = () => readFileSync("/proc/self/maps", "utf8").includes(path);
  const library = dlopen(path, NEXT);
  library.symbols.next();
  assert.equal(isMapped(), true);
  library[Symbol.dispose]();
  assert.equal(isMapped(), false);
});

test("a function outlives its library object and a change of directory", () => {
  const { stdout, stderr } = runScript(script("kept"), { args: [unique("kept")] });
  assert.equal(stdout + stderr, "42 43\n");
});

testUnless(
  notLinux,
  "with no crash report, simple calls load the shim only if it is forced, or for speed on Node",
  () => {
    const { stdout, stderr } = runScript(script("simple"), { env: { EIGHTBYTE_CRASH_REPORT: "0" } });
    assert.equal(stdout + stderr, `${isShimForced || runtime === "node"}\n`);
  },
);

test("a misspelt EIGHTBYTE_ROUTE is refused", () => {
  const { stderr } = runScript(script("next"), { args: [unique("route")], env: { EIGHTBYTE_ROUTE: "shin" } });
  assert.match(stderr, /EIGHTBYTE_ROUTE must be "shim", "auto" or unset, got the string "shin"/);
});

if (runtime === "deno") {
  test("a missing permission is named", () => {
    assert.match(
      runScript(script("next"), { args: ["c"], permissions: ["--allow-env"] }).stderr,
      /run with --allow-ffi/,
    );
  });
}
