import assert from "node:assert/strict";
import { copyFileSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { dlopen } from "../../mod.ts";
import { findFree } from "../../src/loading/allocator.ts";
import { openLibrary } from "../../src/loading/search.ts";
import { buildLibrary } from "../support/compile.ts";
import { outputOf, quoted } from "../support/programs.ts";
import { AWKWARD_NAME, MINGW_LIBRARIES, newFolder } from "./support.ts";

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

test("a short name finds the DLLs that MSYS2, vcpkg and zlib name after it, with only the FFI permission", () => {
  const folder = newFolder(AWKWARD_NAME);
  const found = { a: "liba-10.dll", B: "b-3.dll", "c-2.0": "libc-2.0-0.dll", d: "libd-3-x64.dll" };
  const others = ["liba-9.dll", "libba-11.dll", "libe2.dll", "libe-2-1.dll", "libe-3-arm64.dll", "e-extra.dll"];
  for (const name of [...Object.values(found), ...others]) copyInto(folder, name);
  const code = `for (const name of ${quoted([...Object.keys(found), "e", "z"])})
    try { dlopen(name, { absent: {} }); } catch ({ message }) { console.log(/([^\\\\]*) has no symbol/.exec(message)?.[1] ?? "none"); }`;
  copyInto(folder, "zlib1.dll");
  const env = { PATH: `C:\\nowhere;;${folder};${process.env.PATH}` };
  const output = outputOf(code, { env, permissions: ["--allow-ffi"] });
  assert.deepEqual(output.split("\n"), [...Object.values(found), "none", "zlib1.dll"]);
});

test('free: "free" is that of the C runtime which the library imports', () => {
  const source = `void *malloc(unsigned long long); void free(void *);
    __declspec(dllexport) void *own_free(void) { extern void *__imp_free; return __imp_free; }
    __declspec(dllexport) char *empty(void) { char *text = malloc(1); return *text = 0, text; }`;
  const frees = ["msvcrt-os", "ucrtbase", "ucrt"].map((runtime) => {
    const path = buildLibrary(source, { compiler: "clang", flags: [`${MINGW_LIBRARIES}/lib${runtime}.a`] });
    const table = { own_free: { result: "pointer" }, empty: { result: "cstring", free: "free" } };
    const { own_free, empty } = dlopen(path, table).symbols;
    assert.deepEqual([BigInt(findFree("free", openLibrary(path).handle)), empty()], [own_free(), ""], runtime);
    return own_free();
  });
  assert.equal(new Set(frees).size, 2);
});
