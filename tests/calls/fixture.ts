import { array, chars, dlopen, member, struct, union } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";

export const path = buildLibrary(new URL("fixture.c", import.meta.url));

/** A new function each time, so that every test starts with cold code. */
export function declare(name, parameters, result, options = {}) {
  return dlopen(path, { [name]: { parameters, result, ...options } }).symbols[name];
}

export const echo = (name, type = name) => declare(`echo_${name}`, [type], type);
export const { entered } = dlopen(path, { entered: { type: "int" } }).symbols;

export const Vec = struct({ x: "double", y: "double" });
export const Shape = struct({ id: "i32", corners: array(Vec, 2), name: chars(8), note: "cstring", data: "pointer" });
export const Value = union({ i: "i32", f: "f32", text: "cstring" });
export const Tagged = struct({ tag: "i32", as: member(union({ i: "i32", d: "f64" }), { anonymous: true }) });

export const SHAPE = {
  id: 7,
  corners: [
    { x: 1, y: 2 },
    { x: 3, y: 4 },
  ],
  name: "box",
  note: "né",
  data: 16n,
};
