/* What belongs to one runtime: its tables, its flags and its event loop. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { callback, dlopen } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { executable, root, runtime, testUnless } from "../support/runtime.ts";

const path = buildLibrary(`typedef struct { int id; struct { float x, y; } at; } Point;
Point moved(Point p, float by) { p.at.y += by; return p; }
float through(Point (*f)(Point)) { return f((Point){1, {2, 3}}).at.y; }
int length(const char *text) { return __builtin_strlen(text); }`);

test("Deno's tables paste in: a struct is raw bytes, and nonblocking gives a promise", async () => {
  const Point = { struct: ["i32", { struct: ["f32", "f32"] }] };
  const { moved, later, through } = dlopen(path, {
    moved: { parameters: [Point, "f32"], result: Point },
    later: { name: "moved", parameters: [Point, "f32"], result: Point, nonblocking: true },
    through: { parameters: ["function"], result: "f32", callback: true },
  }).symbols;
  const [given, expected] = [Float32Array.of(9, 1, 2), new Uint8Array(Float32Array.of(9, 1, 2.5).buffer)];
  assert.deepEqual(moved(given, 0.5), expected);
  assert.deepEqual(await later(given.buffer, 0.5), expected);
  using same = callback({ parameters: [Point], result: Point }, (bytes) => bytes);
  assert.equal(through(same), 3);
  assert.throws(() => moved(new Uint8Array(11), 0), /argument 1 must have at least 12 bytes/);
  assert.throws(() => moved({ id: 1 }, 0), /must be a buffer with the 12 bytes of/);
});

test("node:ffi's tables paste in", () => {
  assert.equal(dlopen(path, { length: { arguments: ["string"], return: "int32" } }).symbols.length("four"), 4);
});

test("a callback's answer outlasts the promises that it resolves", async () => {
  const source = `#include <pthread.h>
  static int (*asked)(void), answer;
  static void *run(void *unused) { answer = asked(); return 0; }
  int ask_from_thread(int (*f)(void)) { pthread_t t; asked = f; pthread_create(&t, 0, run, 0); pthread_join(t, 0); return answer; }
  int ask(int (*f)(void)) { return f(); }`;
  const c = dlopen(buildLibrary(source), "int ask_from_thread(int (*)(void)), ask(int (*)(void));").symbols;
  const { promise, resolve } = Promise.withResolvers();
  const inner = promise.then(() => c.ask(() => 7));
  assert.deepEqual([await c.ask_from_thread.async(() => resolve() ?? 42), await inner], [42, 7]);
});

testUnless(runtime !== "node" && "it is about Node", "V8's flags are left as they were", () => {
  const code = `import { once } from "node:events";
    import { Worker } from "node:worker_threads";
    const use = 'import("./mod.ts").then(({ dlopen }) => dlopen("c", "int abs(int);").symbols.abs(1))';
    await once(new Worker(use, { eval: true }), "exit");
    await eval(use);
    try { new Function("%IsSmi(1)"); console.log("on"); } catch { console.log("off"); }`;
  for (const [flags, expected] of [
    [["--allow-natives-syntax"], "on"],
    [["--freeze-flags-after-init"], "off"],
    [[], "off"],
  ]) {
    const args = [...flags, "--no-warnings", "--input-type=module", "--eval", code];
    const { status, stdout, stderr } = spawnSync(executable, args, { cwd: root, encoding: "utf8" });
    assert.deepEqual([status, stdout + stderr], [0, `${expected}\n`]);
  }
});
