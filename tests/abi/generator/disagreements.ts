/*
 * Where compilers part ways. The generator draws again if `affects` is true for the compiler in use, and
 * disagreements.check.ts shows that each `example` really fails with those compilers and otherwise passes with gcc.
 *
 * `affects` gets a shape with its `role` (fixed, extra or result) and what it knows of the signature.
 * The dialects are gcc and clang on Linux and macOS, and mingw and msvc (clang's MSVC target) on Windows.
 * On arm64 they are gcc-arm and clang-arm on Linux, and apple and microsoft, which are clang for those systems.
 * A compiler may have a second dialect, `also`, such as gcc-16.
 */
import { ARM } from "./arm-disagreements.ts";
import { arrayShape, complexShape, SCALARS, vectorShape } from "./shapes.ts";
import { bits, floats, longs, MS, padding, passing, returning, struct, union } from "./shorthand.ts";
import {
  asksForAlignment,
  gprsTaken,
  hasMisalignedBitField,
  hasPaddedFloat,
  holds,
  holdsAt,
  holdsField,
  holdsUnionOf,
  isBitField,
  isClassified,
  isDisguisedVector,
  isEmpty,
  isLoneDouble,
  isMsBitField,
  isWideVector,
  spillsHalfComplex,
} from "./traits.ts";

const { u8, i16, i32, i64, i128, f16, f32, f64, f80, f128 } = SCALARS;

const GCC_AGAINST_ITSELF = [
  {
    name: "padding-only aggregate in a variadic function",
    reason: "gcc's callers give it no stack space, but its va_start and va_arg step over some",
    dialects: ["gcc", "mingw"],
    affects: ({ shape, variadic, role }) => variadic && role !== "result" && shape.size > 0 && isEmpty(shape),
    example: () => ({ fixed: [...longs(6), struct([padding(i32, 5)])], extras: [i64] }),
  },
  {
    name: "wide vector in a union or beside a flexible array, as an extra argument",
    reason: "gcc crashes on the va_arg, so we follow the psABI and use the stack",
    dialects: ["gcc", "mingw"],
    abi: "sysv",
    affects: ({ shape, role }) => role === "extra" && isDisguisedVector(shape),
    example: () => ({ fixed: [i64], extras: [union([floats(32)])] }),
  },
  {
    name: "wide vector in a union or beside a flexible array, as a result at -O2",
    reason: "gcc clears the register's upper part with vzeroupper before it returns",
    dialects: ["gcc", "mingw"],
    abi: "sysv",
    flag: "-O2",
    affects: ({ shape, role }) => role === "result" && isDisguisedVector(shape),
    example: () => returning(union([floats(32)])),
  },
  {
    name: "complex _Float16 inside an eightbyte, in an array or before padding",
    reason: "gcc classes the next eightbyte as one _Float16, which loses bytes or wastes a register",
    dialects: ["gcc", "mingw"],
    abi: "sysv",
    affects: ({ shape }) => shape.size > 8 && shape.size <= 16 && spillsHalfComplex(shape),
    example: () => passing(struct([arrayShape(i16, 3), arrayShape(complexShape(f16), 2)])),
  },
  {
    name: "extra argument that Win64 would pass by address",
    reason: "MinGW's va_arg reads it through a pointer in a System V function too, though its callers pass the value",
    dialects: ["mingw"],
    abi: "sysv",
    affects: ({ shape, role }) => role === "extra" && ![1, 2, 4, 8].includes(shape.size),
    example: () => ({ fixed: [i64], extras: [struct(longs(2))] }),
  },
];

const LAYOUT = [
  {
    name: "Microsoft bit-field in a union",
    reason: "it aligns the union under gcc, and under clang and MSVC only sizes it",
    dialects: ["clang", "msvc", "microsoft"],
    affects: ({ shape }) =>
      holdsField(shape, (field, parent) => isMsBitField(field, parent) && parent.kind === "union"),
    example: () => passing(union([bits(i32, 3)], MS)),
  },
  {
    name: "Microsoft bit-field with the packed attribute",
    reason: "clang's ms_struct ignores the attribute",
    dialects: ["clang"],
    affects: ({ shape }) =>
      holdsField(shape, (field, parent) => isMsBitField(field, parent) && (field.packed || parent.packed)),
    example: () => passing(struct([u8, bits(i32, 3)], { ...MS, packed: true })),
  },
  {
    name: "zero-width Microsoft bit-field under #pragma pack",
    reason: "clang's ms_struct ignores the pragma",
    dialects: ["clang"],
    affects: ({ shape }) =>
      holdsField(shape, (field, parent) => isMsBitField(field, parent) && field.width === 0 && parent.pack),
    example: () => passing(struct([bits(u8, 3), bits(i64, 0), u8], { ...MS, pack: 2 })),
  },
  {
    name: "bit-field with the aligned attribute",
    reason: "clang drops an alignment above #pragma pack, and applies one after other rules",
    dialects: ["clang", "clang-arm", "apple", "microsoft"],
    affects: ({ shape }) => holdsField(shape, (field) => isBitField(field) && field.align),
    example: () => passing(struct([bits(u8, 1), bits(i16, 6, { align: 4 })], { pack: 1 })),
  },
];

const SYSTEM_V = [
  {
    name: "unnamed bit-field",
    reason: "gcc classes it as an integer, even at zero width in a union, and clang as padding",
    affects: ({ shape }) =>
      isClassified(shape) &&
      holdsField(shape, (field, { kind }) => isBitField(field) && field.anonymous && (field.width || kind === "union")),
    example: () => passing(struct([f32, padding(i32, 5)])),
  },
  {
    name: "zero-length array",
    reason: "gcc classes its element if it starts inside an eightbyte, and clang ignores it",
    affects: ({ shape }) => isClassified(shape) && holds(shape, ({ length }) => length === 0),
    example: () => passing(struct([f32, arrayShape(i32, 0)])),
  },
  {
    name: "misaligned aggregate of aligned scalars",
    reason: "gcc tests only scalars, and only in an array's first element; clang tests every member",
    affects: ({ shape }) =>
      shape.size <= 16 &&
      holdsAt(
        shape,
        (part, offset) =>
          (part.fields || part.kind === "array") && holdsAt(part, ({ align }, at) => at % align !== 0, offset),
      ),
    example: () => passing(struct([arrayShape(struct([f32, i16], { packed: true }), 2)])),
  },
  {
    name: "misaligned bit-field, in a union or as wide as an integer",
    reason: "gcc takes it for a misaligned integer and uses memory, and clang uses registers",
    affects: ({ shape }) => shape.size <= 16 && holdsAt(shape, hasMisalignedBitField),
    example: () => passing(struct([u8, union([bits(i16, 9)], { packed: true })], { packed: true })),
  },
  {
    name: "union of __float128 and other members",
    reason: "gcc merges their classes as the psABI says, and clang 19 can pick other registers",
    affects: ({ shape }) => shape.size === 16 && holdsUnionOf(shape, (part) => part === f128),
    example: () => passing(union([f128, arrayShape(f32, 4)])),
  },
  {
    name: "union with a _Float16 or a padded float",
    reason: "clang 19 passes only the bytes of one member, and loses the rest of the eightbyte",
    affects: ({ shape }) => shape.size <= 16 && holdsUnionOf(shape, (part) => part === f16 || hasPaddedFloat(part)),
    example: () => passing(union([struct([f32, f64]), arrayShape(f32, 4)])),
  },
  {
    name: "__int128 with one register left",
    reason: "both pass it on the stack, but clang 19 then leaves r9 unused",
    affects: (use) =>
      use.role !== "result" && use.shape.kind === "integer" && use.shape.size === 16 && gprsTaken(use) === 5,
    example: () => passing(...longs(5), i128),
  },
  {
    name: "wide vector as a named argument of a variadic function",
    reason: "gcc uses a register and clang the stack",
    affects: ({ shape, role, variadic }) => variadic && role === "fixed" && isWideVector(shape),
    example: () => ({ fixed: [floats(32)], extras: [f64] }),
  },
  {
    name: "vector of one double as a result",
    reason: "gcc returns it in memory and clang in xmm0",
    affects: ({ shape, role }) => role === "result" && isLoneDouble(shape),
    example: () => returning(vectorShape("lone", f64, 8)),
  },
].map((entry) => ({ dialects: ["clang"], abi: "sysv", ...entry }));

const BOTH_CONVENTIONS = [
  {
    name: "flexible array member",
    reason: "gcc ignores it, and clang passes the struct in memory",
    dialects: ["clang", "msvc"],
    affects: ({ shape, abi }) =>
      (abi === "sysv" ? isClassified(shape) : shape.size <= 8) && holds(shape, ({ kind }) => kind === "flexible"),
    example: () => passing(struct([i32, arrayShape(i32)])),
  },
  {
    name: "padding-only aggregate",
    reason: "gcc gives it no stack space and no hidden result pointer",
    dialects: ["clang", "msvc"],
    affects: ({ shape }) => shape.size > 0 && isEmpty(shape),
    example: () => returning(struct([padding(i64, 64), padding(i64, 64), padding(i64, 64)])),
  },
];

const WIN64 = [
  {
    name: "_Float16",
    reason: "gcc uses an integer register, and clang and gcc 16 an xmm register",
    dialects: ["clang", "msvc", "gcc-16"],
    affects: ({ shape }) => shape === f16,
    example: () => passing(f16),
  },
  {
    name: "__float128",
    reason: "gcc passes and returns it by address, and clang in an xmm register",
    dialects: ["clang"],
    affects: ({ shape }) => shape === f128,
    example: () => passing(f128),
  },
  {
    name: "x87 long double as a result",
    reason: "gcc uses the hidden pointer, and clang's ms_abi uses st0",
    dialects: ["clang"],
    affects: ({ shape, role }) => role === "result" && shape === f80,
    example: () => returning(f80),
  },
  {
    name: "8-byte vector other than __m64",
    reason: "gcc treats it as __m64, and clang as a 16-byte vector",
    dialects: ["clang", "msvc"],
    affects: ({ shape }) => shape.kind === "vector" && shape.size === 8 && (shape.length > 1 || isLoneDouble(shape)),
    example: () => returning(floats(8)),
  },
  {
    name: "wide vector as a result",
    reason: "gcc uses the hidden pointer, and clang and MSVC ymm0 or zmm0; on a Windows host we follow MSVC",
    dialects: ["clang", "mingw"],
    affects: ({ shape, role }) => role === "result" && shape.kind === "vector" && shape.size > 16,
    example: () => returning(floats(32)),
  },
  {
    name: "empty aggregate as a result",
    reason: "clang takes a hidden pointer for it",
    dialects: ["clang"],
    affects: ({ shape, role }) => role === "result" && shape.size === 0,
    example: () => returning(struct([])),
  },
].map((entry) => ({ abi: "win64", ...entry }));

const MSVC = [
  {
    name: "types that MSVC lacks",
    reason: "it has no __float128, no x87 long double and no gcc bit-field layout",
    affects: ({ shape }) => holds(shape, (part) => part === f80 || part === f128 || part.bitLayout === "gcc"),
    example: () => passing(f80),
  },
  {
    name: "aggregate of size zero",
    reason: "it takes 4 bytes in C under clang's MSVC target",
    affects: ({ shape }) => holds(shape, ({ fields, size }) => fields && size === 0),
    example: () => passing(struct([])),
  },
  {
    name: "packed member that asks for alignment",
    reason: "MSVC keeps an explicit alignment under any packing, and gcc lowers it",
    affects: ({ shape }) =>
      holdsField(
        shape,
        (field, { pack, packed }) =>
          (pack && field.align > pack) || ((pack || packed || field.packed) && asksForAlignment(field.shape)),
      ),
    example: () => passing(struct([u8, { shape: i32, align: 8 }], { pack: 2 })),
  },
  {
    name: "wide vector under #pragma pack(16)",
    reason: "clang's MSVC target ignores that pragma",
    affects: ({ shape }) => holdsField(shape, (field, { pack }) => pack === 16 && field.shape.align > 16),
    example: () => passing(struct([u8, floats(32)], { pack: 16 })),
  },
  {
    name: "packed bit-field that is aligned, of zero width or packed by itself",
    reason: "MSVC has no such attribute, and gcc and clang imagine it differently",
    affects: ({ shape }) =>
      holdsField(
        shape,
        (field, { packed }) =>
          isBitField(field) && (packed || field.packed) && (field.align || field.width === 0 || field.packed),
      ),
    example: () => passing(struct([bits(u8, 2, { align: 8 })], { packed: true })),
  },
].map((entry) => ({ dialects: ["msvc", "microsoft"], ...entry }));

export const DISAGREEMENTS = [
  ...GCC_AGAINST_ITSELF,
  ...LAYOUT,
  ...SYSTEM_V,
  ...BOTH_CONVENTIONS,
  ...WIN64,
  ...MSVC,
  ...ARM,
];

export function isDisputed({ dialect, also, flags }, use) {
  return DISAGREEMENTS.some(
    ({ dialects, abi = use.abi, flag, affects }) =>
      abi === use.abi &&
      (dialects.includes(dialect) || dialects.includes(also)) &&
      (!flag || flags.includes(flag)) &&
      affects(use),
  );
}
