// The manual's examples that need a generated module or a compiled library. Each page has a folder, and runs in order.
import { spawnSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { delimiter, relative } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { RUNTIMES } from "../scripts/lib/tools.mjs";
import { CLI, createWorkspace, EIGHTBYTE } from "./bindgen/workspace.ts";
import { assertAsShown, examplesIn, importingSources, PAGES } from "./support/manual.ts";
import { root, runScript, runtime } from "./support/runtime.ts";

const words = (name) => [RUNTIMES[name].path, ...RUNTIMES[name].run].join(" ");

/** `npx eightbyte` runs the sources on Bun, which starts fastest. `node` is the runtime under test. */
const COMMANDS = {
  npx: `shift; exec eightbyte "$@"`,
  eightbyte: `if [ "$1" = bindgen ]; then shift; set -- bindgen --import ${EIGHTBYTE} "$@"; fi; exec ${words("bun")} ${CLI} "$@"`,
  node: `exec ${words(runtime)} "$@"`,
};

// `npm run test:readme` follows the README as a user would.
for (const page of PAGES.filter((page) => page !== "README.md")) {
  const examples = examplesIn(page).filter(({ kind, needsFiles }) => kind !== "program" || needsFiles);
  if (examples.length === 0) continue;
  test(`the examples in ${page} that need files run, print what they show, and pass tsc`, () => {
    const workspace = createWorkspace(`manual-${page.replace(/\W/g, "-")}`);
    const cwd = workspace.folder;
    for (const [name, body] of Object.entries(COMMANDS)) {
      workspace.write(`bin/${name}`, `#!/bin/sh\n${body}\n`);
      chmodSync(workspace.path(`bin/${name}`), 0o755);
    }
    const env = { ...process.env, NO_COLOR: "1", PATH: workspace.path("bin") + delimiter + process.env.PATH };
    for (const [index, example] of examples.entries()) {
      const { kind, code, name = `example-${index}.mts` } = example;
      if (kind === "commands") assertAsShown(example, spawnSync("sh", ["-ec", code], { cwd, env, encoding: "utf8" }));
      else workspace.write(name, importingSources(code, relative(cwd, root)));
      if (kind === "program") assertAsShown(example, runScript(workspace.path(name), { cwd }));
    }
    if (runtime === "bun" && examples.some(({ kind }) => kind === "program")) workspace.typeCheck({});
  });
}
