import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "./support/runtime.ts";

/** From the top down, as in docs/internals.md. */
const LAYERS = [
  "cli",
  "bindgen",
  "api",
  "live",
  "calls",
  "callbacks",
  "marshal",
  "memory",
  "shim",
  "loading",
  "system",
  "backends",
  "cdef",
  "abi",
];

test("imports point down the layers", () => {
  assert.deepEqual(readdirSync(join(root, "src")).sort(), [...LAYERS].sort());
  for (const [depth, layer] of LAYERS.entries()) {
    for (const name of readdirSync(join(root, "src", layer)).filter((name) => name.endsWith(".ts"))) {
      for (const [, imported] of readFileSync(join(root, "src", layer, name), "utf8").matchAll(
        /from "\.\.\/(\w+)\//g,
      )) {
        assert.ok(LAYERS.indexOf(imported) > depth, `src/${layer}/${name} imports from src/${imported}`);
      }
    }
  }
});
