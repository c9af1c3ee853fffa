/* The part of disagreements.ts that is about arm64. */
import { explain } from "../../../mod.ts";
import { arrayShape, SCALARS } from "./shapes.ts";
import { bits, floats, longs, padding, passing, struct, union } from "./shorthand.ts";
import { holds, holdsField, isBitField, isEmpty } from "./traits.ts";

const { i32, i64, i128, f16, f32, f64, f128 } = SCALARS;

const isFloating = ({ kind }) => kind === "float" || kind === "vector";
/** Whether it might be taken for a homogeneous aggregate. */
const hasFloats = (shape) => shape.size <= 64 && holds(shape, isFloating);

const LINUX = [
  {
    name: "packed 128-bit bit-field",
    reason: "gcc 12 starts at an even register for the sake of its type, and clang goes by the packed alignment",
    dialects: ["gcc-arm"],
    affects: ({ shape }) =>
      holdsField(
        shape,
        (field, { pack, packed }) => isBitField(field) && field.shape.size === 16 && (pack || packed || field.packed),
      ),
    example: () => passing(i64, struct([bits(i128, 100)], { pack: 8 })),
  },
  {
    name: "aggregate of nothing but padding",
    reason: "gcc passes its bytes, and clang nothing",
    dialects: ["clang-arm"],
    affects: ({ shape }) => shape.size > 0 && isEmpty(shape),
    example: () => passing(struct([padding(i32, 5)])),
  },
  {
    name: "floats beside a zero-length array or an unnamed bit-field",
    reason: "gcc and clang overlook different ones of these in a homogeneous aggregate",
    dialects: ["clang-arm"],
    affects: ({ shape }) =>
      hasFloats(shape) &&
      (holds(shape, ({ length, kind }) => length === 0 || kind === "flexible") ||
        holdsField(
          shape,
          (field, parent) => isBitField(field) && field.anonymous && (parent.kind === "union" || isEmpty(parent)),
        )),
    example: () => passing(union([f32, bits(i32, 0)])),
  },
  {
    name: "packed homogeneous aggregate of 16-byte members",
    reason: "on the stack gcc aligns it to 8, and clang's callers to 16",
    dialects: ["clang-arm"],
    affects: ({ shape }) =>
      shape.size <= 64 &&
      holdsField(
        shape,
        (field, { pack, packed }) =>
          (pack || packed || field.packed) && holds(field.shape, (part) => isFloating(part) && part.size === 16),
      ),
    example: () => ({ fixed: [...Array(9).fill(f64), struct([f128], { pack: 1 })] }),
  },
].map((entry) => ({ abi: "aapcs64", ...entry }));

const APPLE = [
  {
    name: "128-bit float",
    reason: "Apple has none",
    affects: ({ shape }) => holds(shape, (part) => part === f128),
    example: () => passing(f128),
  },
  {
    name: "homogeneous aggregate with an alignment or members of 16 bytes, as an extra argument",
    reason: "clang's va_arg goes by its alignment, as we do, and its callers do not",
    affects: ({ shape, role }) =>
      role === "extra" && shape.fields && hasFloats(shape) && holds(shape, ({ align }) => align >= 16),
    example: () => ({ fixed: [i64], extras: [f64, struct([floats(16), floats(16)])] }),
  },
  {
    name: "_Float16 as an extra argument at -O0",
    reason: "clang's callers make it a double, which its va_arg expects only when it optimises",
    flag: "-O0",
    affects: ({ shape, role }) => role === "extra" && shape === f16,
    example: () => ({ fixed: [i64], extras: [f16] }),
  },
].map((entry) => ({ dialects: ["apple"], abi: "darwin-arm64", ...entry }));

function isSplit({ shape, before }) {
  const parameters = [...before, shape].map(({ type }) => type);
  const { parts } = explain({ parameters, variadic: true, abi: "win-arm64" }).parameters.at(-1);
  return parts.length === 2 && parts[1].location.startsWith("stack");
}

const MICROSOFT = [
  {
    name: "value with an alignment of 16, as an extra argument",
    reason: "clang's callers start at an even register, as Microsoft says and we do, and its va_arg does not",
    affects: ({ shape, role }) => role === "extra" && shape.align >= 16 && shape.size <= 16,
    example: () => ({ fixed: [i64], extras: [i128] }),
  },
  {
    name: "aggregate of nothing but padding, as an extra argument",
    reason: "clang's callers pass nothing, and its va_arg steps over it",
    affects: ({ shape, role }) => role === "extra" && isEmpty(shape),
    example: () => ({ fixed: [i64], extras: [struct([padding(i32, 5)]), i64] }),
  },
  {
    name: "vector in a variadic call",
    reason: "clang's callers use a vector register, which Microsoft forbids and its va_arg does not read",
    affects: ({ shape, role, variadic }) => variadic && role !== "result" && shape.kind === "vector",
    example: () => ({ fixed: [floats(16)], extras: [i64] }),
  },
  {
    name: "pair that starts at x7 in a variadic call",
    reason: "Microsoft and we split it between x7 and the stack, and clang's callers use the stack alone",
    affects: (use) => use.variadic && use.role !== "result" && use.shape.size > 8 && isSplit(use),
    example: () => ({ fixed: longs(7), extras: [struct([arrayShape(i64, 2)])] }),
  },
].map((entry) => ({ dialects: ["microsoft"], abi: "win-arm64", ...entry }));

const CLANG_ONLY = Object.entries({ apple: "darwin-arm64", microsoft: "win-arm64" }).map(([dialect, abi]) => ({
  name: `floats in a union with a struct of padding, as a result under ${abi}`,
  reason: "clang passes it as a homogeneous aggregate, as we do, and returns it in another way",
  dialects: [dialect],
  abi,
  affects: ({ shape, role }) =>
    role === "result" &&
    hasFloats(shape) &&
    holdsField(shape, (field, { kind }) => kind === "union" && field.shape.size > 0 && isEmpty(field.shape)),
  example: () => ({ fixed: [], result: union([struct([f16, f16]), struct([padding(i32, 28)])]) }),
}));

export const ARM = [...LINUX, ...APPLE, ...MICROSOFT, ...CLANG_ONLY];
