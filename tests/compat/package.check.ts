// A package that was written for Bun runs on Node as npm has it, and draws what it draws on Bun.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { fetchPackage, RUNTIMES } from "../../scripts/lib/tools.mjs";
import { inFolder, run } from "../support/process.ts";
import { executable, runtime } from "../support/runtime.ts";

const VERSION = "0.1.90";
const PACKAGES = ["@opentui/core", `@opentui/core-${process.platform}-${process.arch}`];
const PRELOADS = ["../../src/compat/register.ts", "./beyond-ffi.mjs"].flatMap((path) => [
  "--import",
  new URL(path, import.meta.url).href,
]);

if (runtime === "node") {
  test(`@opentui/core ${VERSION} runs on Node with eightbyte/register`, () =>
    inFolder((folder) => {
      for (const name of PACKAGES)
        cpSync(fetchPackage(name, VERSION), join(folder, "node_modules", name), { recursive: true });
      const script = join(folder, "main.mjs");
      cpSync(new URL("opentui.script.mjs", import.meta.url), script);
      const env = { XDG_DATA_HOME: folder, XDG_CONFIG_HOME: folder };

      const frames = run([executable, ...RUNTIMES.node.run, ...PRELOADS, script], env);
      assert.match(
        frames,
        /^┌─Birds─+┐\n│A wren, a robin and a finch │\n│sat on a fence ✓ +│\n[\s\S]*│héron +│[\s\S]*typed héron$/,
      );
      assert.equal(frames, run([RUNTIMES.bun.path, "--no-install", script], env));
    }));
}
