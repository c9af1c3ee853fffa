// Libraries from Debian that report errors by leaving sideways.
import assert from "node:assert/strict";
import { test } from "node:test";
import { array, callback, dlopen, struct } from "../../../mod.ts";
import { createWorkspace } from "../../bindgen/workspace.ts";
import { testExceptions } from "./exceptions.ts";
import { throwsPath } from "./libraries.ts";

// Loaded first by a libc++ library, libgcc_s would bind to LLVM's unwinder and crash, as it does in a C program.
dlopen("libstdc++.so.6", {});
testExceptions("libc++", throwsPath("clang++-19", "-stdlib=libc++"));
testExceptions(
  "a hidden libstdc++ and unwinder",
  throwsPath("g++", "-static-libstdc++", "-static-libgcc", "-Wl,--exclude-libs,ALL"),
  true,
);

const workspace = createWorkspace("guarded");
workspace.addProgram("tests/bindgen/programs/png.ts");
workspace.addProgram("tests/bindgen/programs/jpeg.ts");
workspace.bindgen("lua.h lauxlib.h lualib.h --pkg-config lua5.4 --guarded lua* -o lua.ts".split(" "));

test("Lua: JavaScript functions raise errors under lua_pcall", async () => {
  const { symbols: c, lua_CFunction } = await workspace.load("lua.ts");
  const L = c.luaL_newstate();
  c.luaL_openlibs(L);
  let ends = 0;
  using twice = callback(lua_CFunction, () => {
    try {
      c.lua_pushnumber(L, 2 * c.luaL_checknumber(L, 1));
      return 1;
    } finally {
      ends++;
    }
  });
  using relay = callback(lua_CFunction, () => c.lua_call(L, 1, 1) ?? 1);
  c.lua_register(L, "twice", twice);
  c.lua_register(L, "relay", relay);
  for (let count = 0; count < 2000; count++) {
    c.lua_getglobal(L, "twice");
    c.lua_pushstring(L, "text");
    assert.equal(c.lua_pcall(L, 1, 1, 0), 2);
    assert.match(c.lua_tostring(L, -1), /bad argument #1 to 'twice' \(number expected, got string\)/);
    c.lua_pop(L, 1);
  }
  const script = `local failures = 0
    for i = 1, 1000 do if not pcall(relay, twice, i % 2 == 0 and i or {}) then failures = failures + 1 end end
    return failures + twice(0.25)`;
  assert.deepEqual([c.luaL_dostring(L, script), c.lua_tonumber(L, -1), ends], [0, 500.5, 3001]);
  c.lua_close(L);
});

test("libpng: a wrong file and a truncated one, and then a good one", () => {
  assert.equal(workspace.outputOf("png.ts"), "Not a PNG file\nRead Error\n16x16, ending in 255\n");
});

test("libjpeg: a wrong file and a truncated one, and then a good one", () => {
  assert.match(workspace.outputOf("jpeg.ts"), /^Not a JPEG file.*\nBogus Huffman table definition\n16x16, grey 128\n$/);
});

test("their modules and programs pass strict type checking", () => workspace.typeCheck({}));

test("yaml-cpp: a syntax error is a NativeError", async () => {
  const Node = struct({ storage: array("u64", 16) }, { nonTrivial: true });
  const StdString = struct({ text: "cstring", rest: array("u64", 3) }, { nonTrivial: true });
  const table = {
    load: { name: "_ZN4YAML4LoadEPKc", parameters: ["cstring"], result: Node },
    dump: { name: "_ZN4YAML4DumpB5cxx11ERKNS_4NodeE", parameters: ["pointer"], result: StdString },
  };
  const { load, dump } = dlopen("yaml-cpp", table, { guarded: true }).symbols;
  const expected = { type: "YAML::ParserException", message: /end of sequence flow not found/ };
  assert.throws(() => load("[1, 2"), expected);
  await assert.rejects(load.async("[1, 2"), expected);
  assert.equal(dump(load("[1,   2]")).value.text, "[1, 2]");
});
