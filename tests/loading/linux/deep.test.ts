/* Which definition of a symbol a library gets. Each runtime exports some of these names, and Node all. */
import assert from "node:assert/strict";
import { dlopen } from "../../../mod.ts";
import { buildLibrary } from "../../support/compile.ts";
import { notLinux, outputOf, quoted } from "../../support/programs.ts";
import { testUnless } from "../../support/runtime.ts";

const test = (name, body) => testUnless(notLinux, name, body);
const FLAGS = { flags: ["-O0", "-w"] };

/** Every runtime has napi_get_version, which fails with 1 when it is given no environment. */
const CLASHING = `int napi_get_version(void *env, void *out) { return 40; } int crc32(void) { return 2; }`;
const USER = `int napi_get_version(void *, void *), crc32(void), at_load;
__attribute__((constructor)) static void start(void) { at_load = napi_get_version(0, 0); }
int answer(void) { return napi_get_version(0, 0) + crc32(); }`;
const ANSWER = "int answer(void); int at_load;";

test("a library gets its own symbols and its dependencies', from its constructors on", () => {
  const withDependency = buildLibrary(USER, { flags: ["-O0", buildLibrary(CLASHING, FLAGS)] });
  for (const path of [buildLibrary(CLASHING + USER, FLAGS), withDependency]) {
    const { answer, at_load } = dlopen(path, ANSWER).symbols;
    assert.deepEqual([answer(), at_load.value], [42, 40]);
  }
});

test("deep: false leaves it the runtime's, and deep: true then names them", () => {
  const path = buildLibrary(`${CLASHING}${USER} /* shallow */`, FLAGS);
  assert.equal(dlopen(path, ANSWER, { deep: false }).symbols.at_load.value, 1);
  assert.throws(
    () => dlopen(path, ANSWER, { deep: true }),
    /gets the runtime's .*napi_get_version in place of its own, because it was loaded before/,
  );
});

const PROCESS = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
extern char **environ;
static char **early;
__attribute__((constructor)) static void look(void) { early = environ; }
int sees(char **real_environ, FILE *real_stdout) { free(strdup("x")); return early && environ == real_environ && stdout == real_stdout; }
int roll(void) { return rand(); }
void *allocator(void) { return malloc; }`;

test("it still sees the real environ, stdout and malloc, and LD_PRELOAD and global: true still come first", () => {
  const path = buildLibrary(`${CLASHING}${USER}\n${PROCESS}`, FLAGS);
  const preload = buildLibrary(
    "int rand(void) { return 4; } void *__libc_malloc(long); void *malloc(long n) { return __libc_malloc(n); }",
    FLAGS,
  );
  const code = `
    dlopen(${quoted(buildLibrary("int crc32(void) { return 3; }"))}, {}, { global: true });
    const c = dlopen(${quoted(path)}, "int answer(void), sees(void *, void *), roll(void); void *allocator(void);").symbols;
    const libc = dlopen("c", "void *environ, *stdout; int rand(void); void *malloc(size_t);").symbols;
    const own = dlopen(${quoted(preload)}, "void *malloc(size_t);").symbols.malloc.pointer;
    console.log([c.answer(), c.sees(libc.environ.value, libc.stdout.value), c.roll(), libc.rand(), c.allocator() === own, libc.malloc.pointer === own].join());`;
  assert.equal(outputOf(code, { env: { LD_PRELOAD: preload }, permissions: ["--allow-ffi"] }), "43,1,4,4,true,true");
});

test("a C++ library prints through the one std::cout, and throws and catches", () => {
  const source = `#include <iostream>
  #include <stdexcept>
  extern "C" void greet() { try { throw std::runtime_error("caught"); } catch (std::exception &e) { std::cout << e.what() << std::endl; } }`;
  assert.equal(
    outputOf(
      `dlopen(${quoted(buildLibrary(source, { language: "c++", compiler: "g++" }))}, "void greet();").symbols.greet();`,
    ),
    "caught",
  );
});

test("a variable with the name of one of libc's is the copy that the library uses", () => {
  const source = "int error = 7, timezone = 5; int sum(void) { return error + timezone; }";
  for (const [flags, options] of [
    [["-Wl,-Bsymbolic"], {}],
    [[], {}],
    [["-Wl,-Bsymbolic", "-O1"], { deep: false }],
  ]) {
    const { error, timezone, sum } = dlopen(
      buildLibrary(source, { flags: ["-w", ...flags] }),
      "int error, timezone, sum(void);",
      options,
    ).symbols;
    assert.deepEqual([error.value, timezone.value], [7, 5]);
    error.value = timezone.value = 10;
    assert.equal(sum(), 20);
  }
});

test("lazy leaves a missing function until it is called", () => {
  const path = buildLibrary("int absent_function(void); int use(int does) { return does ? absent_function() : 3; }");
  assert.throws(() => dlopen(path, {}), /undefined symbol: absent_function/);
  assert.equal(dlopen(path, "int use(int);", { lazy: true }).symbols.use(0), 3);
});

test("null is the process", () => {
  using program = dlopen(null, "int abs(int), napi_get_version(void *, void *); void *environ;");
  assert.deepEqual([program.symbols.abs(-2), program.symbols.napi_get_version(null, null)], [2, 1]);
  assert.notEqual(program.symbols.environ.value, null);
  assert.throws(() => dlopen(null, "int nowhere(void);"), /the program has no symbol "nowhere"/);
});

test("loading and unloading leave arithmetic as it was", () => {
  const rounding = `#include <fenv.h>
  __attribute__((constructor, destructor)) static void change(void) { fesetround(FE_UPWARD); feenableexcept(FE_DIVBYZERO); }`;
  const code = [buildLibrary("int x;", { flags: ["-Ofast"] }), buildLibrary(rounding, { flags: ["-w", "-lm"] })].map(
    (path) => `{
      const [tiny, one, zero] = new Float64Array([5e-324, 1, 0]), check = () => console.log([tiny * one > 0, one + tiny === 1, one / zero].join());
      const library = dlopen(${quoted(path)}, {});
      check(); library.close(); check();
    }`,
  );
  assert.equal(outputOf(code.join("")), Array(4).fill("true,true,Infinity").join("\n"));
});
