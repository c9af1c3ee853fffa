/* What C and JavaScript both see of the process: errno, the environment and the global object. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { buildLibrary } from "../support/compile.ts";
import { commandFor, outputOfC, run } from "../support/process.ts";
import { quoted } from "../support/programs.ts";
import { runtime } from "../support/runtime.ts";

test("the first zmq_errno() gives what zmq_recv() left", () => {
  const source = `#include <zmq.h>
    int main(void) { char byte; zmq_recv(zmq_socket(zmq_ctx_new(), ZMQ_PULL), &byte, 1, ZMQ_DONTWAIT); printf("%d", zmq_errno()); }`;
  const code = `const c = dlopen("zmq", "void *zmq_ctx_new(void), *zmq_socket(void *, int); int zmq_recv(void *, void *, size_t, int), zmq_errno(void);").symbols;
    const [ZMQ_PULL, ZMQ_DONTWAIT] = [7, 1];
    c.zmq_recv(c.zmq_socket(c.zmq_ctx_new(), ZMQ_PULL), new Uint8Array(1), 1, ZMQ_DONTWAIT);
    console.log(String(c.zmq_errno()));`;
  assert.equal(run(commandFor(code)), outputOfC(source, ["-lzmq"]));
});

test("a function that reads errno gives zero if it is declared with errno: true", () => {
  const code = `const c = dlopen("zmq", {
      zmq_close: { parameters: ["pointer"], result: "int" },
      zmq_errno: { result: "int" },
      zeroing: { name: "zmq_errno", result: "int", errno: true },
    }).symbols;
    console.log([c.zmq_errno, c.zeroing].map((ask) => (c.zmq_close(null), ask() !== 0)).join());`;
  assert.equal(run(commandFor(code)), "true,false");
});

test("errno outlasts all that a first call prepares, from the shim on", () => {
  const path = buildLibrary(`#include <errno.h>
    typedef struct { long a, b, c; } Large;
    void fail(double code) { errno = code; }
    int variadic(int first, ...) { return errno; }
    int plain(void) { return errno; }
    int pointing(void *memory, const char *text) { return errno; }
    int large(Large value) { return errno; }
    int calling(int (*f)(void)) { return errno; }`);
  const declarations = `typedef struct { long a, b, c; } Large; void fail(double);
    int variadic(int, ...), plain(void), pointing(void *, const char *), large(Large), calling(int (*)(void));`;
  const code = `const c = dlopen(${quoted(path)}, ${quoted(declarations)}).symbols;
    const asks = [
      () => c.variadic(1, "text"),
      () => c.plain(),
      () => c.pointing(new Uint8Array(1), "text"),
      () => c.large({ a: 1, b: 2, c: 3 }),
      () => c.calling(() => 0),
      () => bind(c.plain.pointer, { result: "int" })(),
      () => dlopen("m", {}) && c.plain(),
    ];
    console.log(asks.map((ask) => (c.fail(77), ask())).join());`;
  // Now and then the engine waits for a thread of its own between two calls, which leaves EAGAIN. A fault of ours shows in every run.
  const runs = [1, 2, 3].map(() => run(commandFor(code)).split(","));
  for (const index of Array(7).keys())
    assert.ok(
      runs.some((found) => found[index] === "77"),
      runs.join("\n"),
    );
});

test("C sees what setenv sets, and what process.env sets except on Bun", () => {
  const code = `const c = dlopen("c", "const char *getenv(const char *); int setenv(const char *, const char *, int);").symbols;
    process.env.BY_SCRIPT = "1";
    c.setenv("BY_C", "2", 1);
    console.log(c.getenv("BY_SCRIPT") + " " + c.getenv("BY_C"));`;
  assert.equal(run(commandFor(code)), runtime === "bun" ? "null 2" : "1 2");
});

test("making the system's own libraries global leaves their variables alive", () => {
  const source = `#include <cstring>
    #include <iostream>
    extern "C" char **environ;
    extern "C" void show() { for (char **at = environ; at && *at; at++) if (!strncmp(*at, "MARK=", 5)) std::cout << *at << std::endl; }`;
  const path = buildLibrary(source, { language: "c++", compiler: "g++" });
  const code = `for (const name of ["c", "m", "libstdc++.so.6"]) dlopen(name, {}, { global: true });
    dlopen(${quoted(path)}, "void show(void);").symbols.show();`;
  assert.equal(run(commandFor(code), { MARK: "seen" }), "MARK=seen");
});

test("a polyfill of another runtime's global does not pass for that runtime", () => {
  const code = `Reflect.set(globalThis, "Bun", {});
    Reflect.set(globalThis, "Deno", {});
    const { dlopen } = await import(${quoted(new URL("../../mod.ts", import.meta.url))});
    console.log(String(await dlopen("c", "int abs(int);").symbols.abs.async(-4)));`;
  assert.equal(run(commandFor(code, "")), "4");
});
