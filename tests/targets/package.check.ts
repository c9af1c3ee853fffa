// examples/package, from its author's build to its users' machines.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, rmSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { RUNTIMES } from "../../scripts/lib/tools.mjs";
import { createWorkspace } from "../bindgen/workspace.ts";
import { root } from "../support/runtime.ts";
import { MACHINES, NODE, outputOf } from "./machines.ts";

const workspace = createWorkspace("targets-package");
const [author, user] = ["author", "user"].map(workspace.path);
// The build runs on the pinned Node.
const env = { CLANG: "clang-19", PATH: dirname(RUNTIMES.node.path) + delimiter + process.env.PATH };
const npm = (cwd, ...args) => outputOf(["npm", "--offline", "--no-audit", "--loglevel=error", ...args], { cwd, env });
const pack = (cwd) =>
  workspace.path(npm(cwd, "pack", "--pack-destination", workspace.folder).trim().split("\n").at(-1));

const eightbyte = pack(root);
cpSync(join(root, "examples/package"), author, { recursive: true });
npm(author, "install", "--no-save", eightbyte);
const tally = pack(author);
rmSync(author, { recursive: true });

const compilerOptions = { strict: true, module: "nodenext", types: [], noEmit: true };
mkdirSync(user);
workspace.write("user/package.json", '{ "type": "module" }');
workspace.write("user/tsconfig.json", JSON.stringify({ compilerOptions, files: ["main.ts"] }));
workspace.write(
  "user/main.ts",
  `import { alloc } from "eightbyte";
  import { symbols as c, tally } from "tally";
  const rain = alloc(tally);
  c.tally_init(rain);
  for (const value of [2, 9, 4]) c.tally_add(rain, value);
  const count: number = rain.count;
  console.log(\`\${count} \${c.tally_mean(rain)} \${c.tally_range(rain).high}\`);
  // @ts-expect-error: no such field
  rain.size;`,
);
npm(user, "install", eightbyte, tally);
const PRINTED = "3 5 9\n";

test("a user of the installed package passes tsc", () => {
  outputOf([NODE, join(root, "node_modules/typescript/bin/tsc")], { cwd: user });
});

for (const { name, run } of MACHINES.filter(({ name }) => !/^(bun|deno) under qemu/.test(name)))
  test(`it runs on ${name}`, () => assert.equal(run(join(user, "main.ts")), PRINTED));

test("it runs as a Bun single executable, with the package gone", () => {
  const executable = workspace.path("program");
  outputOf([RUNTIMES.bun.path, "build", "--compile", "--minify", `--outfile=${executable}`, "main.ts"], { cwd: user });
  rmSync(user, { recursive: true });
  assert.equal(outputOf([executable]), PRINTED);
});
