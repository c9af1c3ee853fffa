// The first steps with seven libraries from Debian, each bound by the command at the top of its program.
import assert from "node:assert/strict";
import { test } from "node:test";
import { syscall } from "../../mod.ts";
import { testUnless } from "../support/runtime.ts";
import { createWorkspace } from "./workspace.ts";

const workspace = createWorkspace("tutorials");
const { outputOf } = workspace;

for (const name of ["ffmpeg", "git", "lua"]) workspace.addProgram(`tests/bindgen/programs/${name}.ts`);
for (const name of ["freetype", "glib", "sdl", "uring"]) workspace.addProgram(`tests/bindgen/programs/${name}.ts`);

test("the seven modules and their programs pass strict type checking", () => workspace.typeCheck({}));

test("FFmpeg: frames come back from MPEG-1 as they went in", () => {
  const levels = Array.from({ length: 25 }, (_, index) => index * 10);
  assert.equal(outputOf("ffmpeg.ts"), `25 frames of 352x288: ${levels.join(" ")}\n`);
});

test("FreeType: a glyph is rendered", () => {
  assert.match(outputOf("freetype.ts"), /^DejaVu Sans, kerned\n(#\.+\n){8}#+\n$/);
});

test("libgit2: two commits, and the log", () => {
  assert.match(
    outputOf("git.ts"),
    /^\w{40} eightbyte 1700000001 Rewrite the notes\n\w{40} eightbyte 1700000000 Start the notes\n$/,
  );
});

test("Lua: a script calls JavaScript, and fails under lua_pcall", () => {
  assert.equal(outputOf("lua.ts"), "home is 5 away\nwith no point: attempt to index a nil value (local 'point')\n");
});

test("GLib: a hash table, a signal and a main loop", () => {
  assert.equal(
    outputOf("glib.ts"),
    "trees: birch 60, oak 300\nGObject tick 1\nGObject tick 2\nGObject tick 3\n1 reference\n",
  );
});

test("SDL2: a blit and two events, with the dummy driver", () => {
  assert.equal(outputOf("sdl.ts"), "0 ff0000 ff\nEscape\n");
});

const ring = syscall.raw("io_uring_setup", 1, new Uint8Array(120));
testUnless(ring < 0 && `the kernel refuses io_uring with errno ${-ring}`, "liburing: a read through the ring", () => {
  assert.equal(outputOf("uring.ts"), "request 42 read 9 bytes: // First:\n");
});

test("GLib's constants from another folder are there, and every macro can be prepared", async () => {
  const { symbols, G_MAXSIZE, G_DIR_SEPARATOR } = await workspace.load("bindings/glib.ts");
  assert.deepEqual([G_MAXSIZE, G_DIR_SEPARATOR], [2n ** 64n - 1n, 47]);
  assert.ok(Object.values(symbols).filter((symbol) => typeof symbol === "function").length > 2500);
});
