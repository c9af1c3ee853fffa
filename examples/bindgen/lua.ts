// Lua: run a script, call its function, and give it one written in JavaScript. Most of these calls are macros.
// First: eightbyte bindgen lua.h lauxlib.h lualib.h --pkg-config lua5.4 -o bindings/lua.js
import { callback, own } from "eightbyte";
import { symbols as c, LUA_OK, lua_CFunction } from "./bindings/lua.js";

using L = own(c.luaL_newstate(), c.lua_close);
c.luaL_openlibs(L);

using hypot = callback(lua_CFunction, (state) => {
  c.lua_pushnumber(state, Math.hypot(c.lua_tonumber(state, 1), c.lua_tonumber(state, 2)));
  return 1;
});
c.lua_register(L, "hypot", hypot);

const script = `function describe(point) return ("%s is %g away"):format(point.name, hypot(point.x, point.y)) end`;
if (c.luaL_dostring(L, script)) throw new Error(`Lua: ${c.lua_tostring(L, -1)}`);

c.lua_getglobal(L, "describe");
c.lua_newtable(L);
c.lua_pushstring(L, "home");
c.lua_setfield(L, -2, "name");
for (const [key, value] of Object.entries({ x: 3, y: 4 })) {
  c.lua_pushinteger(L, value);
  c.lua_setfield(L, -2, key);
}
if (c.lua_pcall(L, 1, 1, 0) === LUA_OK) console.log(c.lua_tostring(L, -1));
c.lua_pop(L, 1);

c.lua_getglobal(L, "describe");
if (c.lua_pcall(L, 0, 1, 0) !== LUA_OK) console.log(`with no point: ${c.lua_tostring(L, -1).split(": ")[1]}`);
