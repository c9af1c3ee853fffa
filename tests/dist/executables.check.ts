import assert from "node:assert/strict";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { buildSync } from "esbuild";
import { testUnless } from "../support/runtime.ts";
import {
  assertProgramRan,
  bundleProgram,
  COMMANDS,
  cannotMount,
  filesIn,
  folderWith,
  outputOf,
  programImporting,
  repository,
  run,
  withMount,
} from "./support.ts";

/** Compiles the program beside a copy of the sources, and deletes both. */
async function compile([runtime, ...args], outputFlag) {
  const cwd = folderWith(programImporting("./eightbyte/mod.ts"));
  for (const name of ["mod.ts", "src"])
    cpSync(join(repository, name), join(cwd, "eightbyte", name), { recursive: true });
  const executable = join(folderWith(), "program");
  await outputOf([runtime, ...args, `${outputFlag}=${executable}`, "main.ts"], { cwd });
  rmSync(cwd, { recursive: true });
  return executable;
}

const executable = await compile([COMMANDS.bun[0], "build", "--compile", "--minify"], "--outfile");
const everywhere = (folder) => ({ cwd: folder, env: { HOME: folder, XDG_CACHE_HOME: folder, TMPDIR: folder } });

test("a Bun executable runs with the sources gone, and twenty launches leave no file", async () => {
  const folder = folderWith();
  for (let count = 0; count < 20; count++) assertProgramRan(await run([executable], everywhere(folder)));
  assert.deepEqual(filesIn(folder), []);
});

for (const options of ["ro", "noexec"]) {
  testUnless(cannotMount, `it runs where the temp, cache and home folders are all mounted ${options}`, async () => {
    const folder = folderWith();
    assertProgramRan(await run([...withMount(folder, options), executable], everywhere(folder)));
  });
}

const noDenort = !process.env.DENORT_BIN && "set DENORT_BIN to a denort, which is not on npm";
testUnless(noDenort, "a Deno executable runs with the sources gone", async () => {
  assertProgramRan(await run([await compile([COMMANDS.deno[0], "compile", "--allow-ffi"], "--output")]));
});

const BUNDLES = {
  "of the sources": ["mod.ts", { platform: "neutral" }],
  "of the sources, minified": ["mod.ts", { platform: "node", minify: true }],
  "of the package, minified, as CommonJS": ["dist/mod.js", { platform: "node", minify: true, format: "cjs" }],
};
for (const [kind, [entry, options]] of Object.entries(BUNDLES)) {
  for (const [runtime, command] of Object.entries(COMMANDS)) {
    test(`an esbuild bundle ${kind} runs on ${runtime}`, async () => {
      // Deno reads a CommonJS file with the program's own permissions.
      const flags = runtime === "deno" && options.format === "cjs" ? ["--allow-read"] : [];
      assertProgramRan(await run([...command, ...flags, bundleProgram(entry, options)]));
    });
  }
}

/** A folder with a library, and a program that opens it twice by what `path` evaluates to. */
async function embedding(imports, path, entry) {
  const cwd = folderWith({
    "count.c": "static int count; int next(void) { return ++count; }",
    "main.js": `${imports} import { dlopen } from ${JSON.stringify(join(repository, entry))};
      const next = () => dlopen(${path}, "int next(void);").symbols.next();
      console.log(String([next(), next()]));`,
  });
  await outputOf(["gcc", "-shared", "-fPIC", "count.c", "-o", "libcount.so"], { cwd });
  return { cwd, program: join(folderWith(), "program") };
}

async function assertEmbeddedRan({ cwd, program }) {
  rmSync(cwd, { recursive: true });
  assert.equal(await outputOf([program]), "1,2\n");
}

test("a library that is embedded in a Bun executable loads", async () => {
  const built = await embedding('import path from "./libcount.so" with { type: "file" };', "path", "mod.ts");
  await outputOf([COMMANDS.bun[0], "build", "--compile", `--outfile=${built.program}`, "main.js"], built);
  await assertEmbeddedRan(built);
});

test("a library that is an asset of a Node executable loads", async () => {
  const built = await embedding("", '"libcount.so"', "dist/mod.js");
  const { cwd, program: output } = built;
  buildSync({ entryPoints: [join(cwd, "main.js")], outfile: join(cwd, "main.cjs"), bundle: true, platform: "node" });
  writeFileSync(
    join(cwd, "sea.json"),
    JSON.stringify({ main: "main.cjs", output, assets: { "libcount.so": "libcount.so" } }),
  );
  await outputOf([COMMANDS.node[0], "--build-sea", "sea.json"], built);
  await assertEmbeddedRan(built);
});

testUnless(noDenort, "a library that is included in a Deno executable loads", async () => {
  const built = await embedding("", 'new URL("libcount.so", import.meta.url)', "mod.ts");
  await outputOf(
    [COMMANDS.deno[0], "compile", "--allow-ffi", "--include=libcount.so", `--output=${built.program}`, "main.js"],
    built,
  );
  await assertEmbeddedRan(built);
});
