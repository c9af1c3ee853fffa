import assert from "node:assert/strict";
import { test } from "node:test";
import { hashShimSources } from "../../scripts/lib/shim-sources.mjs";
import { SOURCE_HASH } from "../../src/shim/generated/contract.ts";
import { root } from "../support/runtime.ts";

test("the embedded shim was built from the sources in native/", () => {
  assert.equal(SOURCE_HASH, hashShimSources(root), "run npm run build:shim");
});
