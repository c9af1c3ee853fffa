// What decides the behaviour of systems and runtimes that these tests do not run on.
import assert from "node:assert/strict";
import { test } from "node:test";
import { cacheFolder } from "../../src/backends/cache/cache.ts";
import { operatingSystem } from "../../src/backends/platform.ts";
import { OLDEST, requireVersion } from "../../src/backends/versions.ts";
import { parseDeclarations } from "../../src/cdef/cdef.ts";
import { LP64 } from "../../src/cpu/x86_64/models.ts";
import { explained } from "../../src/loading/posix.ts";
import { candidatesFor } from "../../src/loading/search.ts";
import { hintFor } from "../../src/loading/windows.ts";

const candidates = (name, os) => [...candidatesFor(name, os)];

test("c and m are each system's own libraries", () => {
  const both = (os) => [...candidates("c", os), ...candidates("m", os)];
  assert.deepEqual(both("linux"), ["libc.so.6", "libm.so.6"]);
  assert.deepEqual(both("darwin"), ["/usr/lib/libSystem.B.dylib", "/usr/lib/libSystem.B.dylib"]);
  assert.deepEqual(both("windows"), ["msvcrt.dll", "ucrtbase.dll"]);
  assert.deepEqual(both("freebsd"), ["libc.so.7", "libm.so.5"]);
  assert.deepEqual(both("netbsd"), ["libc.so", "libm.so"]);
});

test("a path or a file name is used as it is", () => {
  for (const os of ["linux", "darwin", "windows", "freebsd"]) {
    for (const name of ["./x", "a\\b", "libx.so", "libx.so.1.2", "./libx.3.dylib", "X.DLL", "@rpath/x"]) {
      assert.deepEqual(candidates(name, os), [name]);
    }
  }
});

test("a short name takes each system's prefix, suffix and folders", () => {
  assert.deepEqual(candidates("none", "darwin"), [
    "libnone.dylib",
    "/usr/lib/libnone.dylib",
    "/usr/local/lib/libnone.dylib",
    "/opt/homebrew/lib/libnone.dylib",
    "/opt/local/lib/libnone.dylib",
    "/Library/Frameworks/none.framework/none",
    "/System/Library/Frameworks/none.framework/none",
  ]);
  assert.deepEqual(candidates("none", "windows"), ["none.dll", "libnone.dll"]);
  assert.deepEqual(candidates("z", "windows").slice(0, 3), ["z.dll", "libz.dll", "zlib1.dll"]);
  assert.deepEqual(candidates("none-2.0", "freebsd"), ["libnone-2.0.so"]);
  assert.deepEqual(candidates("libnone", "openbsd"), ["libnone.so", "liblibnone.so"]);
});

test("on macOS, a file name alone is also looked for where Homebrew and MacPorts install", () => {
  const folders = ["", "/usr/lib/", "/usr/local/lib/", "/opt/homebrew/lib/", "/opt/local/lib/"];
  assert.deepEqual(
    candidates("libuv.1.dylib", "darwin"),
    folders.map((folder) => `${folder}libuv.1.dylib`),
  );
  assert.deepEqual(candidates("libuv.1.dylib", "linux"), ["libuv.1.dylib"]);
});

test("the cache is in the folder that each system sets aside, and never in a relative one", () => {
  const home = (os, variables) => cacheFolder(os, (name) => variables[name]);
  const all = { HOME: "/h", XDG_CACHE_HOME: "/x", LOCALAPPDATA: "C:\\l" };
  assert.equal(home("linux", all), "/x/eightbyte");
  assert.equal(home("freebsd", { ...all, XDG_CACHE_HOME: "x" }), "/h/.cache/eightbyte");
  assert.equal(home("darwin", all), "/h/Library/Caches/eightbyte");
  assert.equal(home("windows", all), "C:\\l\\eightbyte");
  assert.equal(home("windows", { LOCALAPPDATA: "\\\\server\\l" }), "\\\\server\\l\\eightbyte");
  assert.throws(
    () => home("windows", { ...all, LOCALAPPDATA: "C:l" }),
    /set EIGHTBYTE_CACHE or LOCALAPPDATA to an absolute path/,
  );
  assert.throws(() => home("darwin", {}), /set EIGHTBYTE_CACHE or HOME to an absolute path/);
  for (const [os, EIGHTBYTE_CACHE] of Object.entries({ linux: "/own", darwin: "/own", windows: "D:\\own" })) {
    assert.equal(home(os, { ...all, EIGHTBYTE_CACHE }), EIGHTBYTE_CACHE);
    assert.equal(home(os, { ...all, EIGHTBYTE_CACHE: "" }), home(os, all));
    assert.throws(
      () => home(os, { ...all, EIGHTBYTE_CACHE: "own" }),
      /EIGHTBYTE_CACHE must be an absolute path, got "own"/,
    );
  }
});

test("an unknown system is named", () => {
  assert.equal(operatingSystem("win32"), "windows");
  assert.throws(() => operatingSystem("aix"), /runs on linux, .* not on aix/);
});

test("versions are compared as numbers", () => {
  for (const version of [OLDEST.Bun, "1.10.0", "2.0.0", `${OLDEST.Bun}-canary.1`]) requireVersion("Bun", version);
  for (const version of ["1.3.14", "0.9.9"]) {
    assert.throws(
      () => requireVersion("Bun", version),
      new RegExp(`at least Bun ${OLDEST.Bun}, .* is Bun ${version}$`),
    );
  }
});

test("on macOS, crypto and ssl never reach the stubs that abort", () => {
  for (const name of ["crypto", "libssl", "libcrypto.dylib"])
    assert.ok(
      candidates(name, "darwin").every((path) => /^\/(usr\/local|opt\/\w+)\/lib\/lib(crypto|ssl)\.dylib$/.test(path)),
    );
  assert.equal(candidates("ssl", "darwin").length, 3);
});

test("on macOS, an asm label loses the linker's underscore", () => {
  const nameOn = (platform) =>
    parseDeclarations(LP64, 'int stat(void) asm("_stat$INODE64");', platform).symbols.stat.name;
  assert.deepEqual([nameOn("darwin"), nameOn("glibc")], ["stat$INODE64", "_stat$INODE64"]);
});

test("a refusal to load unsigned code names the cause", () => {
  assert.match(hintFor(4551, true), /Smart App Control/);
  assert.match(explained("code signature in <1> not valid for use in process"), /disable-library-validation/);
});
