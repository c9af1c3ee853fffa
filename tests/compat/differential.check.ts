// The oracle for each layer is the runtime that owns its API: one script must print the same there and here.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { RUNTIMES } from "../../scripts/lib/tools.mjs";
import { buildLibrary } from "../support/compile.ts";
import { POISON } from "../support/garbage.ts";
import { run } from "../support/process.ts";
import { runScript, runtime } from "../support/runtime.ts";
import { MIXED_SOURCE } from "./signatures.ts";

const APIS = { bun: "bun:ffi", deno: "Deno" };
/** "hot" warms one function of each type. All other calls are cold. */
const MODES = { hot: {}, collecting: { ...POISON, EIGHTBYTE_ROUTE: "shim" } };

for (const owner of Object.keys(APIS).filter((name) => name !== runtime)) {
  test(`eightbyte/${owner} does what ${owner} does: cold, hot and while collecting`, () => {
    const library = buildLibrary(readFileSync(new URL("fixture.c", import.meta.url), "utf8") + MIXED_SOURCE);
    const script = fileURLToPath(new URL(`${owner}.script.ts`, import.meta.url));
    // Only cold, since Deno stops checking arguments in optimised code.
    const expected = run([RUNTIMES[owner].path, ...RUNTIMES[owner].run, script, APIS[owner], library, "cold"]).split(
      "\n",
    );
    assert.ok(expected.length > 5000, expected.join("\n"));

    const layer = new URL(`../../src/compat/${owner}.ts`, import.meta.url).href;
    for (const [mode, env] of Object.entries(MODES)) {
      const { status, stdout, stderr } = runScript(script, { args: [layer, library, mode], env });
      assert.equal(status, 0, stderr);
      const lines = stdout.trimEnd().split("\n");
      const differences = expected.flatMap((line, at) =>
        line === lines[at] ? [] : `${owner}: ${line}\nhere: ${lines[at]}`,
      );
      assert.equal(differences.slice(0, 20).join("\n"), "", `${mode}:\n${differences.slice(0, 20).join("\n")}`);
      assert.equal(lines.length, expected.length);
    }
  });
}
