import assert from "node:assert/strict";
import { copyFileSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { dlopen } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { AWKWARD_NAME, newFolder } from "./support.ts";

const built = buildLibrary("int answer(void) { return 42; }");
const SYMBOLS = { answer: { parameters: [], result: "int" } };

function copyInto(folder, name, from = built) {
  copyFileSync(from, join(folder, name));
  return join(folder, name);
}

function answerOf(name) {
  using library = dlopen(name, SYMBOLS);
  return library.symbols.answer();
}

test("a path outside ASCII loads, however it is written", () => {
  const path = copyInto(newFolder(AWKWARD_NAME), `${AWKWARD_NAME}.dll`);
  const url = pathToFileURL(path);
  for (const name of [path, path.replaceAll("\\", "/"), `\\\\?\\${path}`, url, url.href]) {
    assert.equal(answerOf(name), 42, String(name));
  }
});

test("a path longer than MAX_PATH loads", () => {
  assert.equal(answerOf(copyInto(newFolder(...Array(4).fill("deep".repeat(20))), "far.dll")), 42);
});

test("a relative path still names its library after the working directory changes", () => {
  const before = process.cwd();
  using library = dlopen(relative(before, built), SYMBOLS);
  process.chdir(newFolder());
  try {
    assert.equal(library.symbols.answer(), 42);
  } finally {
    process.chdir(before);
  }
});

test("system libraries load by short name and by file name, in any case", () => {
  for (const name of ["kernel32", "KERNEL32.DLL", ["no-such-library", "kernel32.dll"]]) {
    using library = dlopen(name, { GetCurrentProcessId: { parameters: [], result: "u32" } });
    assert.equal(library.symbols.GetCurrentProcessId(), process.pid);
  }
});

test("close() lets go of the file", () => {
  const path = copyInto(newFolder(), "brief.dll");
  const library = dlopen(path, SYMBOLS);
  assert.equal(library.symbols.answer(), 42);
  assert.throws(() => rmSync(path));
  library.close();
  rmSync(path);
  assert.equal(existsSync(path), false);
});

test("a dependency is found beside its library, and the error says when one is missing", () => {
  const dependency = buildLibrary("int half(void) { return 21; }");
  const dependent = buildLibrary("int half(void); int answer(void) { return 2 * half(); }", { flags: [dependency] });
  const folder = newFolder(AWKWARD_NAME);
  const path = copyInto(folder, "dependent.dll", dependent);
  assert.throws(() => answerOf(path), /\(error 126\).*a DLL that it needs is missing/);
  copyInto(folder, basename(dependency), dependency);
  assert.equal(answerOf(path), 42);
});

test("a load error names each file tried, with the system's reason", () => {
  assert.throws(() => answerOf("図書館"), /tried 図書館\.dll: \w.* \(error 126\)\n {2}tried lib図書館\.dll: /);
  assert.throws(() => answerOf("C:\\nowhere\\a.dll"), /tried C:\\nowhere\\a\.dll: \w.* \(error 126\)$/);
  assert.throws(() => answerOf(`C:\\${"a".repeat(40_000)}.dll`), /cannot load .*\(error \d+\)$/s);
  const damaged = join(newFolder(), "damaged.dll");
  writeFileSync(damaged, "This is no DLL. ".repeat(100));
  assert.throws(() => answerOf(damaged), /damaged\.dll: [^%]+ \(error 193\)$/);
});

test("a missing symbol is reported with its library's path", () => {
  const path = copyInto(newFolder(), `${AWKWARD_NAME}.dll`);
  const expected = (error) => error.message.includes(`${path} has no symbol "question"`);
  assert.throws(() => dlopen(path, { question: {} }), expected);
});
