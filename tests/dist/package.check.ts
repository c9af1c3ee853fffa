import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import * as api from "../../mod.ts";
import { root, testUnless } from "../support/runtime.ts";
import {
  assertFailed,
  assertProgramRan,
  COMMANDS,
  folderWith,
  LAYERS_OUTPUT,
  outputOf,
  programImporting,
  programsOnLayers,
  repository,
  run,
} from "./support.ts";

const packed = folderWith();
await outputOf(["npm", "pack", "--pack-destination", packed], { cwd: repository });
const tarball = join(packed, readdirSync(packed)[0]);

const SOURCES = { tarball, "git URL": `git+file://${repository}` };
/** With an empty cache and no network, so that an install which needs any other package fails. */
const npm = ["npm", "install", "--offline", "--no-audit", "--no-fund", `--cache=${folderWith()}`];

async function install(command) {
  const cwd = folderWith({
    "package.json": '{ "type": "module" }',
    ...programImporting("eightbyte"),
    ...programsOnLayers((name) => `eightbyte/${name}`),
  });
  await outputOf(command, { cwd });
  return cwd;
}

const projects = {};
for (const [source, specifier] of Object.entries(SOURCES)) {
  projects[source] = await install([...npm, specifier]);
  for (const [runtime, command] of Object.entries(COMMANDS)) {
    test(`the ${source} installs with npm and runs on ${runtime}`, async () => {
      assertProgramRan(await run([...command, "main.ts"], { cwd: projects[source] }));
    });
  }
  test(`the ${source} installs with bun and runs there`, async () => {
    const cwd = await install([COMMANDS.bun[0], "add", specifier]);
    assertProgramRan(await run([...COMMANDS.bun, "main.ts"], { cwd }));
  });
}
const cwd = projects.tarball;

test("the package has no dependency, no script that installing runs, and no sources", () => {
  const installed = join(cwd, "node_modules/eightbyte");
  const { dependencies, scripts } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  assert.equal(dependencies, undefined);
  // For a git URL, any of these makes npm install the development tools.
  assert.deepEqual(
    Object.keys(scripts).filter((name) => /^((pre|post)?install|prepare|prepack|build)$/.test(name)),
    [],
  );
  assert.deepEqual(
    readdirSync(installed).filter((name) => !/^(dist|docs|package.json|README.md|LICENSE)$/.test(name)),
    [],
  );
});

test("what mod.ts exports is all that can be imported", async () => {
  const evaluate = (code) => [...COMMANDS.node, "--input-type=module", "--eval", code];
  const names = await outputOf(evaluate('console.log(Object.keys(await import("eightbyte")).join())'), { cwd });
  assert.equal(names.trim(), Object.keys(api).join());
  assertFailed(await run(evaluate('import "eightbyte/dist/cli.js"'), { cwd }), /ERR_PACKAGE_PATH_NOT_EXPORTED/);
});

// Deno preloads only a path or a URL.
writeFileSync(join(cwd, "register.mjs"), 'import "eightbyte/register";');
const PRELOADS = {
  bun: ["--preload", "eightbyte/register"],
  deno: ["--preload", "./register.mjs"],
  node: ["--import", "eightbyte/register"],
};
for (const [runtime, command] of Object.entries(COMMANDS)) {
  test(`the layers run on ${runtime}, and eightbyte/register gives bun:ffi`, async () => {
    assert.equal(await outputOf([...command, "layers.ts"], { cwd }), LAYERS_OUTPUT);
    assert.equal(await outputOf([...command, ...PRELOADS[runtime], "for-bun.mjs"], { cwd }), "2\n");
  });
}

test("the layers use the package's one bundle, which holds nothing of them", () => {
  const textOf = (name) => readFileSync(join(cwd, "node_modules/eightbyte/dist", name), "utf8");
  const sourcesIn = (name) => new Set(textOf(name).match(/(?<=^\/\/ src\/)\w+/gm));
  for (const name of ["bun.js", "deno.js", "register.js"]) assert.deepEqual([...sourcesIn(name)], ["compat"]);
  assert.deepEqual(
    ["api", "compat"].map((floor) => sourcesIn("mod.js").has(floor)),
    [true, false],
  );
});

const BINS = {
  bun: [COMMANDS.bun[0], "run", "--bun", "eightbyte"],
  deno: [COMMANDS.deno[0], "run", "--allow-all", "npm:eightbyte"],
  node: [join(cwd, "node_modules/.bin/eightbyte")],
};
for (const [runtime, command] of Object.entries(BINS)) {
  test(`the eightbyte command runs on ${runtime}`, async () => {
    const env = runtime === "node" ? { PATH: `${dirname(COMMANDS.node[0])}:${process.env.PATH}` } : {};
    assert.match(await outputOf([...command, "--help"], { cwd, env }), /bindgen/);
  });
}

writeFileSync(
  join(cwd, "types.ts"),
  `
  import { dlopen, struct } from "eightbyte";
  const result = struct({ quot: "int", rem: "int" });
  const { div } = dlopen("c", { div: { parameters: ["int", "int"], result } }).symbols;
  export const quotient: number = div(7, 2).quot;
  // @ts-expect-error: a string is no int
  div("7", 2);
  // @ts-expect-error: no such field
  div(7, 2).other;
`,
);

for (const module of ["nodenext", "preserve"]) {
  test(`the types resolve in a strict project with no other types and module ${module}`, async () => {
    const strict = { strict: true, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true };
    const compilerOptions = {
      ...strict,
      module,
      target: "es2022",
      types: [],
      noEmit: true,
      declaration: true,
      skipLibCheck: false,
    };
    const files = ["libc.ts", "callback-and-async.ts", "types.ts", "exported.ts", "layers.ts"];
    const exported = readFileSync(new URL("exported.ts", import.meta.url), "utf8");
    writeFileSync(join(cwd, "exported.ts"), exported.replace("../../mod.ts", "eightbyte"));
    writeFileSync(join(cwd, `${module}.json`), JSON.stringify({ compilerOptions, files }));
    await outputOf([process.execPath, join(root, "node_modules/typescript/bin/tsc"), "-p", `${module}.json`], { cwd });
  });
}

test("the types resolve in deno check", async () => {
  await outputOf([COMMANDS.deno[0], "check", "main.ts", "types.ts", "layers.ts"], { cwd });
});

const systemNode = process.env.EIGHTBYTE_SYSTEM_NODE;
const version = (await outputOf([systemNode, "--version"])).trim().slice(1);

testUnless(Number.parseInt(version, 10) >= 22 && "this Node is new", "an older Node gets one message", async () => {
  const code = 'import("eightbyte").catch((error) => console.log(String(error)))';
  const message = await outputOf([systemNode, "--eval", code], { cwd });
  assert.match(
    message,
    new RegExp(`^Error: eightbyte needs at least Bun [\\d.]+, Deno [\\d.]+ or Node 22[^\n]* Node ${version}\n$`),
  );
  assertFailed(await run([systemNode, ...BINS.node, "--help"]), /eightbyte needs at least Bun/);
});
