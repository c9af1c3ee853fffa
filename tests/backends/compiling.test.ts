import assert from "node:assert/strict";
import { test } from "node:test";
import { runScript } from "../support/runtime.ts";

test("a library, a Worker and the process can end while the engine is compiling their calls", () => {
  // glibc overwrites what is freed, so that reading it crashes.
  const poison = { MALLOC_PERTURB_: "165", GLIBC_TUNABLES: "glibc.malloc.tcache_count=0" };
  const env = { ...poison, DENO_V8_FLAGS: "--allow-natives-syntax" };
  const result = runScript(new URL("compiling.script.ts", import.meta.url), { env });
  assert.deepEqual(result, { status: 0, signal: null, stdout: "7\n", stderr: "" });
});
