/* Short ways to write the shapes and signatures of particular cases. */
import { recordShape, SCALARS, vectorShape } from "./shapes.ts";

const { i64, f32, f64 } = SCALARS;

let names = 0;

function record(kind, members, options) {
  const fields = members.map((member) => ({ name: `f${names++}`, ...(member.kind ? { shape: member } : member) }));
  return recordShape(kind, `t${names++}`, fields, options);
}

export const struct = (members, options) => record("struct", members, options);
export const union = (members, options) => record("union", members, options);
export const bits = (shape, width, more) => ({ shape, width, anonymous: width === 0, ...more });
export const padding = (shape, width) => bits(shape, width, { anonymous: true });
export const floats = (size) => vectorShape(`v${names++}`, f32, size);
export const longs = (count) => Array(count).fill(i64);
/** The scalars that follow show how many registers were taken. */
export const passing = (...shapes) => ({ fixed: [...shapes, i64, f64] });
export const returning = (result) => ({ fixed: [i64, f64], result });
export const MS = { bitLayout: "ms" };
