import assert from "node:assert/strict";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";
import { fetchPackage } from "../../scripts/lib/tools.mjs";
import { root } from "../support/runtime.ts";
import {
  assertFailed,
  assertProgramRan,
  COMMANDS,
  filesIn,
  folderWith,
  LAYERS_OUTPUT,
  outputOf,
  programImporting,
  programsOnLayers,
  repository,
  run,
} from "./support.ts";

const server = createServer((request, response) => {
  const type = request.url.endsWith(".json") ? "application/json" : "application/typescript";
  readFile(join(repository, new URL(request.url, "http://127.0.0.1").pathname)).then(
    (bytes) => response.writeHead(200, { "content-type": type }).end(bytes),
    () => response.writeHead(404).end(),
  );
});
await once(server.listen(0, "127.0.0.1"), "listening");
after(() => server.close());

const host = `127.0.0.1:${server.address().port}`;
const [deno] = COMMANDS.deno;
const allowImport = `--allow-import=${host}`;
const layerAt = (name) => `http://${host}/src/compat/${name}.ts`;
const cwd = folderWith({ ...programImporting(`http://${host}/mod.ts`), ...programsOnLayers(layerAt) });

test("Deno imports mod.ts from a URL with only --allow-ffi, and nothing is written", async () => {
  const home = folderWith();
  const env = { HOME: home, XDG_CACHE_HOME: home, TMPDIR: home };
  assertProgramRan(await run([...COMMANDS.deno, allowImport, "main.ts"], { cwd, env }));
  assert.deepEqual(filesIn(home), []);
});

for (const flags of [[], ["--allow-ffi=libc.so.6,libdl.so.2"], ["--allow-ffi", "--deny-ffi=/opt"]]) {
  test(`with ${flags.join(" ") || "no permission"}, the error names the flag`, async () => {
    const result = await run([deno, "run", "--no-prompt", ...flags, allowImport, "main.ts"], { cwd });
    assertFailed(result, /eightbyte needs Deno's FFI permission: run with --allow-ffi, without a list of paths/);
  });
}

test("the layers run from a URL, and so does register", async () => {
  const command = [...COMMANDS.deno, allowImport];
  assert.equal(await outputOf([...command, "layers.ts"], { cwd }), LAYERS_OUTPUT);
  assert.equal(await outputOf([...command, "--preload", layerAt("register"), "for-bun.mjs"], { cwd }), "2\n");
});

test("the program and the remote sources pass deno check", async () => {
  await outputOf([deno, "check", "--all", allowImport, "main.ts", "layers.ts", layerAt("register")], { cwd });
});

test("the command runs from a URL", async () => {
  assert.match(await outputOf([...COMMANDS.deno, allowImport, `http://${host}/src/cli/main.ts`, "--help"]), /bindgen/);
});

test("deno.json passes a dry run of publishing, with the version of package.json", async () => {
  // Deno 2.9.10 downloads its publisher. This one has it built in.
  const publisher = join(fetchPackage("@deno/linux-x64-glibc", "2.9.6"), "deno");
  const { status, stderr } = await run([publisher, "publish", "--dry-run", "--allow-dirty"], { cwd: root });
  assert.equal(status, 0, stderr);
  assert.doesNotMatch(stderr, /warning|\/tests\/|\/dist\//);
  const { version } = JSON.parse(await readFile(join(repository, "package.json"), "utf8"));
  assert.ok(stderr.includes(`@eightbyte/eightbyte@${version}`), stderr);
});
