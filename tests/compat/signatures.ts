// Seeded signatures that mix the types, with C that records each argument and hands them all to a callback.
import { Random } from "../abi/generator/random.ts";

export const SEED = 23;

const C_TYPES = {
  i8: "int8_t",
  u8: "uint8_t",
  i16: "int16_t",
  u16: "uint16_t",
  i32: "int32_t",
  u32: "uint32_t",
  i64: "int64_t",
  u64: "uint64_t",
  f32: "float",
  f64: "double",
  bool: "_Bool",
  pointer: "void *",
};
const SCALARS = Object.keys(C_TYPES);

function randomType(random, depth) {
  if (depth === 0 || random.chance(65)) return random.pick(SCALARS);
  return { struct: Array.from({ length: random.between(1, 4) }, () => randomType(random, depth - 1)) };
}

/** The first half have only scalars, since Bun has no structs. Each returns its parameter number `returned`. */
export const SIGNATURES = Array.from({ length: 60 }, (_, index) => {
  const random = new Random(SEED * 1000 + index);
  const hasStructs = index >= 30;
  const parameters = Array.from({ length: random.between(1, 12) }, () => randomType(random, hasStructs ? 2 : 0));
  const returned = random.between(0, parameters.length - 1);
  return { name: `mixed${index}`, hasStructs, parameters, returned, result: parameters[returned] };
});

const cType = (type) =>
  C_TYPES[type] ?? `struct { ${type.struct.map((field, index) => `${cType(field)} f${index};`).join(" ")} }`;

const leavesOf = (type, path) => type.struct?.flatMap((field, index) => leavesOf(field, `${path}.f${index}`)) ?? [path];

function cFunctions({ name, parameters, returned }) {
  const types = parameters.map((_, index) => `${name}_t${index}`);
  const values = parameters.map((_, index) => `a${index}`);
  const declared = types.map((type, index) => `${type} ${values[index]}`);
  const notes = parameters.flatMap((type, index) => leavesOf(type, values[index])).map((leaf) => `NOTE(${leaf});`);
  return `${parameters.map((type, index) => `typedef ${cType(type)} ${types[index]};`).join("\n")}
${types[returned]} ${name}(${declared}) { ${notes.join(" ")} return a${returned}; }
${types[returned]} ${name}_back(${types[returned]} (*callback)(${types}), ${declared}) { return callback(${values}); }`;
}

/** Follows fixture.c. It folds each field into `bits`, so padding does not count. */
export const MIXED_SOURCE = `
#define NOTE(leaf) { uint64_t word = 0; memcpy(&word, &leaf, sizeof leaf); bits = (bits ^ word) * 0x100000001b3 + 1; }
${SIGNATURES.map(cFunctions).join("\n")}`;

/** The size and alignment of a type, and the offset, size and type of each scalar in it. */
export function layoutOf(type) {
  if (!type.struct) {
    const size = type === "bool" ? 1 : type === "pointer" ? 8 : type.slice(1) / 8;
    return { size, align: size, leaves: [{ offset: 0, size, type }] };
  }
  const fields = type.struct.map(layoutOf);
  let end = 0;
  const leaves = fields.flatMap(({ size, align, leaves }) => {
    const start = Math.ceil(end / align) * align;
    end = start + size;
    return leaves.map((leaf) => ({ ...leaf, offset: start + leaf.offset }));
  });
  const align = Math.max(...fields.map((field) => field.align));
  return { size: Math.ceil(end / align) * align, align, leaves };
}
