// What only a process of its own can show: what the layers keep alive, and what eightbyte/register does.
import assert from "node:assert/strict";
import { test } from "node:test";
import { buildLibrary } from "../support/compile.ts";
import { commandFor, run } from "../support/process.ts";
import { poisonedOutputOf, runtime } from "../support/runtime.ts";

const KEPT = {
  bun: "a buffer 42\na buffer as text 42\nthe address of a buffer 42\nptr lets go true\n",
  deno: "a pointer 42\na nonblocking call 42\na moved pointer 42\n",
};

for (const owner of Object.keys(KEPT).filter((name) => name !== runtime)) {
  test(`eightbyte/${owner} keeps a buffer alive while C has its address`, () => {
    const library = buildLibrary(new URL("fixture.c", import.meta.url));
    assert.equal(poisonedOutputOf(new URL("lifetimes.script.ts", import.meta.url), [owner, library]), KEPT[owner]);
  });
}

const entry = (name) => JSON.stringify(new URL(`../../src/compat/${name}.ts`, import.meta.url));

test("eightbyte/register makes bun:ffi the layer, for import and for require, and defines no global", () => {
  const code = `
    const layer = await import(${entry("bun")});
    const before = Reflect.ownKeys(globalThis).length;
    await import(${entry("register")});
    const required = process.getBuiltinModule("node:module").createRequire(import.meta.url)("bun:ffi");
    const imported = await import("bun:ffi");
    console.log(imported.dlopen === layer.dlopen, required.dlopen === layer.dlopen, Reflect.ownKeys(globalThis).length - before);`;
  assert.equal(run(commandFor(code, "")), "true true 0");
});

test("a callback holds the process open only while Deno's ref() says so", () => {
  const code = `
    const bun = await import(${entry("bun")});
    const { UnsafeCallback } = await import(${entry("deno")});
    const definition = { parameters: [], result: "void" };
    new bun.JSCallback(() => {}, { threadsafe: true });
    new UnsafeCallback(definition, () => {});
    const held = UnsafeCallback.threadSafe(definition, () => {});
    const { setTimeout } = await import("node:timers");
    setTimeout(() => console.log("still running", held.unref()), 50).unref();`;
  assert.equal(run(commandFor(code, "")), "still running 0");
});
