// What decides the behaviour of systems and runtimes that these tests do not run on.
import assert from "node:assert/strict";
import { test } from "node:test";
import { cacheHome } from "../../src/backends/cache/cache.ts";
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
    for (const name of ["./x", "a\\b", "libx.so", "libx.so.1.2", "libx.3.dylib", "X.DLL", "@rpath/x"]) {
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
    "/System/Library/Frameworks/none.framework/none",
  ]);
  assert.deepEqual(candidates("none", "windows"), ["none.dll", "libnone.dll"]);
  assert.deepEqual(candidates("none-2.0", "freebsd"), ["libnone-2.0.so"]);
  assert.deepEqual(candidates("libnone", "openbsd"), ["libnone.so", "liblibnone.so"]);
});

test("the cache is in the folder that each system sets aside, and never in a relative one", () => {
  const home = (os, variables) => cacheHome(os, (name) => variables[name]);
  const all = { HOME: "/h", XDG_CACHE_HOME: "/x", LOCALAPPDATA: "C:\\l" };
  assert.equal(home("linux", all), "/x");
  assert.equal(home("freebsd", { ...all, XDG_CACHE_HOME: "x" }), "/h/.cache");
  assert.equal(home("darwin", all), "/h/Library/Caches");
  assert.equal(home("windows", all), "C:\\l");
  assert.equal(home("windows", { LOCALAPPDATA: "\\\\server\\l" }), "\\\\server\\l");
  assert.throws(() => home("windows", { ...all, LOCALAPPDATA: "C:l" }), /set LOCALAPPDATA to an absolute path/);
  assert.throws(() => home("darwin", {}), /set HOME to an absolute path/);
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
