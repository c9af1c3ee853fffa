// The manual's examples that need a generated module or a compiled library. Each page has a folder, and runs in order.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { delimiter, dirname, relative } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { RUNTIMES } from "../scripts/lib/tools.mjs";
import { fetchZigLibrary } from "../scripts/lib/zig.mjs";
import { CLI, createWorkspace, EIGHTBYTE } from "./bindgen/workspace.ts";
import { assertAsShown, examplesIn, importingSources, PAGES, textOf } from "./support/manual.ts";
import { root, runScript, runtime } from "./support/runtime.ts";

/** `npx eightbyte` runs the sources on Bun, which starts fastest. */
const COMMANDS = {
  npx: `shift; exec eightbyte "$@"`,
  eightbyte: `if [ "$1" = bindgen ]; then shift; set -- bindgen --import ${EIGHTBYTE} "$@"; fi; exec ${RUNTIMES.bun.path} ${CLI} "$@"`,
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
    const PATH = [workspace.path("bin"), dirname(RUNTIMES.node.path), process.env.PATH].join(delimiter);
    const zig = examples.some(({ needsZig }) => needsZig) ? { ZIG_LIB_DIR: fetchZigLibrary() } : {};
    const env = { ...process.env, ...zig, NO_COLOR: "1", PATH };
    for (const [index, example] of examples.entries()) {
      const { kind, code, name = `example-${index}.mts` } = example;
      if (kind === "commands") assertAsShown(example, spawnSync("sh", ["-ec", code], { cwd, env, encoding: "utf8" }));
      else workspace.write(name, importingSources(code, relative(cwd, root)));
      if (kind === "program") assertAsShown(example, runScript(workspace.path(name), { cwd }));
    }
    if (runtime === "bun" && examples.some(({ kind }) => kind === "program")) workspace.typeCheck({});
  });
}

test("each error that the troubleshooting guide quotes is a real one", () => {
  const workspace = createWorkspace("manual-errors");
  workspace.write("empty.h", "");
  const mistakes = [["empty.h", "--libclang", "absent"], ["x.h"], ["empty.h", "-o", "empty.js"]];
  const fromBindgen = mistakes.map((words) => workspace.attempt([...words, "--library", "absent"]).stderr);
  workspace.write(
    "main.mjs",
    `import { alloc, cdef, defineModule, dlopen } from ${JSON.stringify(EIGHTBYTE)};
    const { symbols, types } = cdef("struct a { int x; }; struct b { char y[4]; }; void free(struct a *); long atol(char *);");
    const c = dlopen("c", symbols).symbols;
    for (const mistake of [
      () => dlopen("absent", {}),
      () => defineModule({ format: 1, targets: { elsewhere: {} } }),
      () => dlopen("c", "void absent(void);"),
      () => c.atol("1"),
      () => c.free(alloc(types["struct b"])),
      () => c.atol(new Uint8Array(1)) + 1,
    ]) await Promise.try(mistake).catch(({ message }) => console.log(message));`,
  );
  const printed = fromBindgen.join("") + spawnSync(RUNTIMES.node.path, [workspace.path("main.mjs")]).stdout;
  const quoted = [...textOf("docs/troubleshooting.md").matchAll(/^\| `([^`]*)` \|/gm)];
  assert.ok(quoted.length > 0);
  for (const [, text] of quoted) assert.ok(printed.includes(text), `${text}\n${printed}`);
});
