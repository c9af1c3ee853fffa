// A package of bindings: what the installed bindgen writes is used from node_modules, and inside an executable.
import assert from "node:assert/strict";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { buildLibrary } from "../support/compile.ts";
import { root } from "../support/runtime.ts";
import { COMMANDS, folderWith, outputOf, repository } from "./support.ts";

const HEADER = `typedef struct { int sides; } shape;
  int corners(const shape *of);
  #define ANGLES(of) (180 * (corners(of) - 2))`;
const library = buildLibrary(`${HEADER}\nint corners(const shape *of) { return of->sides; }`);

const compilerOptions = { strict: true, exactOptionalPropertyTypes: true, module: "nodenext", types: [] };
const cwd = folderWith({
  "package.json": '{ "type": "module", "dependencies": { "shapes": "1" } }',
  "tsconfig.json": JSON.stringify({
    compilerOptions: { ...compilerOptions, declaration: true, outDir: "out" },
    files: ["main.ts"],
  }),
  "shapes.h": HEADER,
  "node_modules/shapes/package.json":
    '{ "name": "shapes", "version": "1.0.0", "type": "module", "exports": "./shapes.js" }',
  "main.ts": `import { alloc } from "eightbyte";
    import { shape, symbols } from "shapes";
    export const angles = symbols.ANGLES;
    export const square = alloc(shape, { sides: 4 });
    console.log(\`\${symbols.corners({ sides: 3 })} \${angles(square)}\`);
    // @ts-expect-error: no such field
    square.edges;`,
  "beside.ts": `import { symbols } from "./node_modules/shapes/shapes.js";
    // @ts-expect-error: a string is no shape
    symbols.corners("three");`,
  "embedding.ts": `import { openLibrary } from "shapes";
    import path from "./node_modules/shapes/libshapes.so" with { type: "file" };
    console.log(openLibrary(path).symbols.ANGLES({ sides: 5 }));`,
});
for (const name of ["package.json", "dist"])
  cpSync(join(repository, name), join(cwd, "node_modules/eightbyte", name), { recursive: true });
cpSync(library, join(cwd, "node_modules/shapes/libshapes.so"));
const flags = ["--library", "node_modules/shapes/libshapes.so", "-o", "node_modules/shapes/shapes.js"];
await outputOf([...COMMANDS.node, "node_modules/eightbyte/dist/cli.js", "bindgen", "shapes.h", ...flags], { cwd });

for (const [runtime, command] of Object.entries(COMMANDS)) {
  test(`a module and its library run from node_modules on ${runtime}`, async () => {
    assert.equal(await outputOf([...command, "main.ts"], { cwd }), "3 360\n");
  });
}

test("tsc and deno check find its declarations", async () => {
  await outputOf([process.execPath, join(root, "node_modules/typescript/bin/tsc")], { cwd });
  await outputOf([COMMANDS.deno[0], "check", "main.ts", "beside.ts"], { cwd });
});

test("openLibrary takes a file that is embedded in an executable", async () => {
  const executable = join(folderWith(), "program");
  await outputOf([COMMANDS.bun[0], "build", "--compile", "--minify", `--outfile=${executable}`, "embedding.ts"], {
    cwd,
  });
  rmSync(join(cwd, "node_modules/shapes/libshapes.so"));
  assert.equal(await outputOf([executable]), "540\n");
});
