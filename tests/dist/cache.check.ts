// The cache file, which macOS, Windows and the BSDs always use, and Linux uses where it has no memfd.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { shimImage } from "../../src/shim/load.ts";
import { root, testUnless } from "../support/runtime.ts";
import {
  assertFailed,
  assertProgramRan,
  bundleProgram,
  COMMANDS,
  cannotMount,
  filesIn,
  folderWith,
  outputOf,
  repository,
  run,
  withMount,
} from "./support.ts";

const NOBODY = 65534;
const notRoot = process.getuid() !== 0 && "giving a file away needs root";
const image = Buffer.from(shimImage());
const program = bundleProgram();
const noMemfd = join(folderWith(), "no-memfd");
await outputOf(["gcc", join(repository, "tests/dist/no-memfd.c"), "-o", noMemfd]);

const RUNTIMES = { ...COMMANDS, deno: [...COMMANDS.deno, "--allow-read", "--allow-write"] };

function launch(cache, command = RUNTIMES.bun, env = {}) {
  return run([noMemfd, ...command, program], { env: { XDG_CACHE_HOME: cache, ...env } });
}

/** The one file in a cache, which must be the shim and private. */
function onlyFile(cache) {
  const [path, ...others] = filesIn(cache);
  assert.deepEqual(others, []);
  assert.ok(fs.readFileSync(path).equals(image));
  for (const entry of [fs.lstatSync(path), fs.lstatSync(dirname(path))]) {
    assert.deepEqual([entry.uid, entry.mode & 0o777], [process.getuid(), 0o700]);
  }
  return path;
}

for (const [runtime, command] of Object.entries(RUNTIMES)) {
  test(`${runtime} writes one file to ~/.cache, and then reuses it`, async () => {
    const HOME = join(folderWith(), "a näme");
    assertProgramRan(await launch(undefined, command, { HOME }));
    const { ino, mtimeMs } = fs.statSync(onlyFile(join(HOME, ".cache/eightbyte")));
    assertProgramRan(await launch(undefined, command, { HOME }));
    assert.partialDeepStrictEqual(fs.statSync(onlyFile(HOME)), { ino, mtimeMs });
  });
}

test("twenty processes that start at once leave one file, also when they find it damaged", async () => {
  const cache = folderWith();
  const commands = Array.from({ length: 20 }, (_, index) => [RUNTIMES.deno, RUNTIMES.node][index % 10] ?? RUNTIMES.bun);
  for (let round = 0; round < 2; round++) {
    for (const result of await Promise.all(commands.map((command) => launch(cache, command)))) assertProgramRan(result);
    fs.truncateSync(onlyFile(cache), 100);
  }
});

/** As long as the shim, and fatal to whatever runs it. */
const tampered = Buffer.from(image).fill(0xcc, 2048, image.length - 2048);

const DAMAGE = {
  "is empty": (path) => fs.truncateSync(path),
  "has other bytes": (path) => fs.writeFileSync(path, tampered),
  "is writable by others": (path) => fs.chmodSync(path, 0o777),
  "is a link to elsewhere": (path) => {
    fs.rmSync(path);
    fs.symlinkSync(join(folderWith({ copy: image }), "copy"), path);
  },
  ...(!notRoot && { "belongs to another user": (path) => fs.chownSync(path, NOBODY, NOBODY) }),
};
for (const [state, damage] of Object.entries(DAMAGE)) {
  test(`a file that ${state} is replaced`, async () => {
    const cache = folderWith();
    assertProgramRan(await launch(cache));
    damage(onlyFile(cache));
    assertProgramRan(await launch(cache));
    onlyFile(cache);
  });
}

const EXPOSURES = [
  ["above/cache/eightbyte", 0o777],
  ["above/cache/eightbyte", 0o1777],
  ["above/cache", 0o770],
  ["above", 0o757],
];
for (const [exposed, mode] of EXPOSURES) {
  test(`nothing is written or loaded if ${exposed} has mode ${mode.toString(8)}, even behind a link`, async () => {
    const top = folderWith();
    fs.mkdirSync(join(top, "above/cache/eightbyte"), { recursive: true, mode: 0o700 });
    fs.chmodSync(join(top, exposed), mode);
    const link = join(folderWith(), "link");
    fs.symlinkSync(join(top, "above/cache"), link);
    assertFailed(
      await launch(link),
      new RegExp(`/${exposed} is writable by other users \\(mode ${mode.toString(8)}\\)`),
    );
    assert.deepEqual(filesIn(top), []);
  });
}

testUnless(notRoot, "nothing is created in another user's folder", async () => {
  const home = folderWith();
  fs.chownSync(home, NOBODY, NOBODY);
  assertFailed(await launch(join(home, ".cache")), /belongs to another user \(uid 65534\)/);
  assert.deepEqual(fs.readdirSync(home), []);
});

test("with no absolute folder to use, the error says what to set", async () => {
  assertFailed(
    await launch("relative", RUNTIMES.bun, { HOME: "" }),
    /set EIGHTBYTE_CACHE or XDG_CACHE_HOME or HOME to an absolute path/,
  );
});

test("Deno names each permission that it lacks", async () => {
  assertFailed(await launch(folderWith(), [...COMMANDS.deno, "--allow-write"]), /memfd_create failed\n.*--allow-read/);
  assertFailed(await launch(folderWith(), [...COMMANDS.deno, "--allow-read"]), /memfd_create failed\n.*--allow-write/);
});

test("Deno needs permissions only for the folder itself, and still sees who can write above it", async () => {
  const cache = folderWith();
  const scoped = [...COMMANDS.deno, `--allow-read=${cache}/eightbyte`, `--allow-write=${cache}/eightbyte`];
  for (const _ of ["writing", "reading"]) assertProgramRan(await launch(cache, scoped));
  onlyFile(cache);
  fs.chmodSync(cache, 0o770);
  assertFailed(await launch(cache, scoped), /is writable by other users \(mode 770\) \(EIGHTBYTE_CACHE chooses/);
});

test("EIGHTBYTE_CACHE is the folder, under the same checks", async () => {
  const [unused, EIGHTBYTE_CACHE] = [folderWith(), join(folderWith(), "new/own/")];
  for (const command of Object.values(RUNTIMES)) assertProgramRan(await launch(unused, command, { EIGHTBYTE_CACHE }));
  assert.deepEqual([`${dirname(onlyFile(EIGHTBYTE_CACHE))}/`, filesIn(unused)], [EIGHTBYTE_CACHE, []]);
  fs.chmodSync(EIGHTBYTE_CACHE, 0o1777);
  assertFailed(await launch(unused, RUNTIMES.bun, { EIGHTBYTE_CACHE }), /own is writable by other users/);
});

test("npm start runs where the shim comes from the cache", async () => {
  const env = { XDG_CACHE_HOME: folderWith() };
  const output = await outputOf([noMemfd, process.execPath, join(root, "scripts/start.mjs")], { env });
  assert.equal(output.match(/^fopen failed with errno 2$/gm).length, 2);
  onlyFile(env.XDG_CACHE_HOME);
});

for (const [options, reason] of Object.entries({ ro: /EROFS/, noexec: /failed to map segment/ })) {
  testUnless(cannotMount, `a temp folder mounted ${options} does not matter, and such a cache is named`, async () => {
    const TMPDIR = folderWith();
    const command = [...withMount(TMPDIR, options), ...RUNTIMES.bun];
    assertProgramRan(await launch(folderWith(), command, { TMPDIR }));
    assertFailed(await launch(TMPDIR, command), new RegExp(`from the cache folder: .*${reason.source}`));
  });
}

testUnless(cannotMount, "without /proc the cache stands in for the memfd", async () => {
  const cache = folderWith();
  assertProgramRan(
    await run([...withMount("/proc", "ro"), ...RUNTIMES.node, program], { env: { XDG_CACHE_HOME: cache } }),
  );
  onlyFile(cache);
});
