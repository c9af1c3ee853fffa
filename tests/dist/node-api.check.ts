// The package on the Nodes that have no node:ffi, with no help from the test rig, and on hosts that are built on Node.
import assert from "node:assert/strict";
import { chmodSync, cpSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { NODE_API_RUNTIMES, nodeRelease, versionNamed } from "../../scripts/lib/tools.mjs";
import { buildLibrary } from "../support/compile.ts";
import {
  assertFailed,
  assertProgramRan,
  bundleProgram,
  COMMANDS,
  filesIn,
  folderWith,
  outputOf,
  repository,
  run,
} from "./support.ts";

const HEADER =
  "typedef struct { int sides; } shape; int corners(shape of);\n#define ANGLES(of) (180 * (corners(of) - 2))";
const library = buildLibrary(`${HEADER}\nint corners(shape of) { return of.sides; }`);
const program = bundleProgram("dist/mod.js");

function projectWith(files) {
  const cwd = folderWith({ "package.json": '{ "type": "module" }', ...files });
  for (const name of ["package.json", "dist"])
    cpSync(join(repository, name), join(cwd, "node_modules/eightbyte", name), { recursive: true });
  return cwd;
}

for (const { version, path } of Object.values(NODE_API_RUNTIMES)) {
  test(`Node ${version} runs the package with no flag and no warning, from one file in the cache`, async () => {
    const env = { XDG_CACHE_HOME: folderWith(), TMPDIR: folderWith() };
    const result = await run([path, program], { env });
    assertProgramRan(result);
    assert.deepEqual([result.stderr, filesIn(env.XDG_CACHE_HOME).length, filesIn(env.TMPDIR)], ["", 1, []]);
  });

  test(`Node ${version} runs mod.ts in a clone`, async () => {
    const code =
      'import { dlopen } from "./mod.ts"; console.log(String(dlopen("c", "int abs(int);").symbols.abs(-3)));';
    assert.equal(await outputOf([path, "--input-type=module", "--eval", code], { cwd: repository }), "3\n");
  });

  test(`Node ${version} runs the installed bindgen, and its module`, async () => {
    const main = 'import { symbols } from "./shapes.js"; console.log(String(symbols.ANGLES({ sides: 5 })));';
    const cwd = projectWith({ "shapes.h": HEADER, "main.js": main });
    const command = [
      "node_modules/eightbyte/dist/cli.js",
      "bindgen",
      "shapes.h",
      "--library",
      library,
      "-o",
      "shapes.js",
    ];
    await outputOf([path, ...command], { cwd });
    assert.equal(await outputOf([path, "main.js"], { cwd }), "540\n");
  });

  test(`Node ${version} names each permission that it lacks`, async () => {
    const env = { XDG_CACHE_HOME: folderWith() };
    const flags = ["--allow-fs-read=*", `--allow-fs-write=${env.XDG_CACHE_HOME}`, "--allow-addons"];
    const allowing = (given) => run([path, "--permission", ...given, program], { env });
    assertFailed(await allowing([`--allow-fs-read=${program}`]), /cannot load its native shim.*--allow-fs-read/s);
    assertFailed(await allowing(flags.slice(0, 1)), /cannot load its native shim.*--allow-fs-write/s);
    assertFailed(await allowing(flags.slice(0, 2)), /cannot load its native shim.*--allow-addons/s);
    assertProgramRan(await allowing(flags));
    assertProgramRan(await allowing([flags[0], flags[2]]));
  });
}

const node24 = NODE_API_RUNTIMES.node24.path;

test("with no cache folder the shim goes to a private one in the temp folder, and never to an open one", async () => {
  const homeless = () => ({ XDG_CACHE_HOME: "", HOME: "", TMPDIR: folderWith() });
  const [env, exposed] = [homeless(), homeless()];
  assertProgramRan(await run([node24, program], { env }));
  assert.equal(filesIn(join(env.TMPDIR, `eightbyte-${process.geteuid()}`)).length, 1);

  const folder = join(exposed.TMPDIR, `eightbyte-${process.geteuid()}`);
  mkdirSync(folder);
  chmodSync(folder, 0o777);
  assertFailed(await run([node24, program], { env: exposed }), /to an absolute path\n.*is writable by other users/);
  assert.deepEqual(filesIn(folder), []);
});

test("a Node whose node:ffi is not turned on does without it, and one that has it writes nothing", async () => {
  const { path } = nodeRelease(versionNamed("NODE_WITH_FFI"));
  for (const [command, files] of [
    [[path], 1],
    [[path, "--experimental-ffi"], 0],
  ]) {
    const env = { XDG_CACHE_HOME: folderWith() };
    assertProgramRan(await run([...command, program], { env }));
    assert.equal(filesIn(env.XDG_CACHE_HOME).length, files);
  }
});

test("posing as Electron, or as a CPU with no shim, Node gets a refusal", async () => {
  const cwd = projectWith({});
  const use = '(await import("eightbyte")).dlopen("c", "int abs(int);")';
  const posing = (node, pose) => run([node, "--input-type=module", "--eval", `${pose}; ${use}`], { cwd });
  for (const node of [node24, COMMANDS.node[0]])
    assertFailed(await posing(node, 'process.versions.electron = "45.0.0"'), /Error: eightbyte cannot run in Electron/);
  assertFailed(
    await posing(node24, 'Object.defineProperty(process, "arch", { value: "riscv64" })'),
    /Error: On riscv64 CPUs eightbyte needs node:ffi/,
  );
});
