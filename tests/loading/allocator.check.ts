/* Whichever allocator a process has, what one part allocates another can free. Each failure here is an abort. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { buildLibrary } from "../support/compile.ts";
import { commandFor, outputOfC, run, systemFile } from "../support/process.ts";
import { quoted } from "../support/programs.ts";
import { executable } from "../support/runtime.ts";

const [JEMALLOC, TCMALLOC] = ["libjemalloc.so.2", "libtcmalloc_minimal.so.4"].map(systemFile);
const WITH_TCMALLOC = ["-O0", "-Wl,--no-as-needed", TCMALLOC];

const COPY = `#include <stdlib.h>
#include <string.h>
char *copy(const char *text) { return strcpy(malloc(strlen(text) + 1), text); }`;

/** Frees what `copy` gave by the option, and by the library's `free` if `declared`. */
const copying = (path, declared) => `{
  const c = dlopen(${quoted(path)}, {
    copy: { parameters: ["cstring"], result: "cstring", free: "free" },
    raw: { name: "copy", parameters: ["cstring"], result: "pointer" },
    free: { parameters: ["pointer"] },
  }).symbols;
  if (${declared}) c.free(c.raw("declared"));
  console.log(c.copy("freed"));
}`;

test("a preloaded allocator frees all that it gave, however it was preloaded", () => {
  const code = `const libc = dlopen("c", "void *strdup(const char *), free(void *); int rand(void);").symbols;
    libc.free(libc.strdup("hi"));
    await libc.free.async(libc.strdup("hi"));
    const fail = { name: "_ZSt20__throw_out_of_rangePKc", parameters: ["cstring"], guarded: true };
    try { dlopen("libstdc++.so.6", { fail }).symbols.fail("no row"); } catch (error) { console.log(error.type); }
    ${copying(buildLibrary(COPY), true)}
    console.log(String(libc.rand()));`;
  const [command, dice] = [commandFor(code), buildLibrary("int rand(void) { return 4; }")];
  const [, loader] = /interpreter: (.*)\]/.exec(run(["readelf", "--program-headers", executable]));
  const expected = "std::out_of_range\nfreed\n4";
  for (const allocator of [JEMALLOC, TCMALLOC])
    assert.equal(run(command, { LD_PRELOAD: `${allocator} ${dice}` }), expected);
  assert.equal(run([loader, "--preload", `${JEMALLOC} ${dice}`, ...command]), expected);
});

test("free is the partner of the malloc that a library calls, when it links an allocator or holds one", () => {
  const own = `${COPY}
    static char heap[4096];
    void *malloc(size_t size) { return heap + 1; }
    void free(void *memory) { if (memory != heap + 1) abort(); }`;
  const code = [
    copying(buildLibrary(COPY, { flags: WITH_TCMALLOC }), true),
    copying(buildLibrary(own, { flags: ["-O0"] }), false),
    copying(buildLibrary(own, { flags: ["-O0", "-Wl,-Bsymbolic"] }), true),
  ];
  assert.equal(run(commandFor(code.join(""))), "freed\nfreed\nfreed");
});

test("an allocator that is opened itself gives its own functions", () => {
  const code = `const c = dlopen(${quoted(TCMALLOC)}, "void *malloc(size_t), free(void *); int MallocExtension_GetOwnership(void *);").symbols;
    const memory = c.malloc(10);
    console.log(String(c.MallocExtension_GetOwnership(memory)));
    c.free(memory);`;
  const IS_OWNED = "1";
  assert.equal(run(commandFor(code)), IS_OWNED);
});

/** The library allocates the string's first buffer, and the C++ runtime frees it. */
const GROW = `#include <string>
extern "C" int grow(const char *start) {
  std::string text(start, start + 40);
  for (int i = 0; i < 1000; i++) text.append("0123456789");
  return text.size();
}`;

const OPERATORS = `#include <cstdlib>
void *operator new(std::size_t size) { return (char *)std::malloc(size + 48) + 48; }
void operator delete(void *memory) noexcept { if (memory) std::free((char *)memory - 48); }
void operator delete(void *memory, std::size_t) noexcept { operator delete(memory); }`;

test("C++ libraries that bring their own new and delete work, in any order", () => {
  const cxx = (source, flags) => buildLibrary(source, { language: "c++", compiler: "g++", flags });
  const [plain, replacing] = [GROW, `${GROW}\n${OPERATORS}`].map((source) => cxx(source, ["-O2"]));
  const linking = cxx(GROW, [...WITH_TCMALLOC, "-O2"]);
  const text = quoted("x".repeat(40));
  const size = outputOfC(`int main(void) { printf("%d", grow(${text})); }`, [replacing]);
  for (const paths of [
    [plain, replacing, linking],
    [replacing, plain, linking],
    [linking, replacing, plain],
  ]) {
    const code = `const grows = ${quoted(paths)}.map((path) => dlopen(path, "int grow(const char *);").symbols.grow);
      console.log(grows.map((grow) => grow(${text})).join());`;
    assert.equal(run(commandFor(code)), [size, size, size].join());
  }
});
