// Shapes that have broken other FFI libraries. Each is checked against gcc in every direction, and by its registers.
import assert from "node:assert/strict";
import { test } from "node:test";
import { testShapes } from "../generator/named-shapes.ts";
import { arrayShape, complexShape, SCALARS } from "../generator/shapes.ts";
import { bits, floats, longs, MS, padding, struct, union } from "../generator/shorthand.ts";

const { u8, u16, i32, u32, i64, i128, f32, f64, f80 } = SCALARS;
const GCC = { bitLayout: "gcc" };

const doubles = (count) => Array(count).fill(f64);
const mixed = () => struct([i64, f64]);
const misaligned = struct([f32, f64], { packed: true });
const onlyFlexible = struct([arrayShape(f32, 0), arrayShape(i32)]);
const bytes = (count) => struct([arrayShape(u8, count)]);
const threeBitFields = (layout) => struct([bits(u8, 3), bits(u32, 9), bits(u8, 2)], layout);
const afterOneByte = (shape) => struct([u8, struct([shape], GCC)], { packed: true });

const SHAPES = {
  sysv: [
    ["a mixed struct takes the last integer register", { fixed: [...longs(5), f64, mixed()] }, "xmm0, r9 xmm1"],
    ["a mixed struct with no xmm register left goes whole", { fixed: [...doubles(8), mixed(), i64] }, "stack+0, rdi"],
    ["a pair with one register left goes whole", { fixed: [...longs(5), struct(longs(2)), i64] }, "stack+0, r9"],
    ["__int128 with one register left goes whole", { fixed: [...longs(5), i128, i64] }, "stack+0, r9"],
    ["a 40-byte result takes rdi", { fixed: longs(6), result: struct(longs(5)) }, "r9, stack+0", "*rdi"],
    ["nested floats share registers", { fixed: [struct([f32, struct([f32, f32])])] }, "xmm0 xmm1"],
    ["a union of double and int is an integer", { fixed: [union([f64, i32])] }, "rdi"],
    ["a union of double and floats is not", { fixed: [union([f64, arrayShape(f32, 2)])] }, "xmm0"],
    ["a misaligned field means memory", { fixed: [misaligned], result: misaligned }, "stack+0", "*rdi"],
    ["long double alone in a struct returns in st0", { fixed: [f80], result: struct([f80]) }, "stack+0", "st0"],
    ["complex long double returns in two", { fixed: [i32], result: complexShape(f80) }, "rdi", "st0 st1"],
    [
      "an eightbyte of padding takes no register",
      { fixed: [struct([f64], { align: 16 }), i64, f64] },
      "xmm0, rdi, xmm1",
    ],
    ["an empty struct takes nothing", { fixed: [struct([]), i64], result: struct([]) }, ", rdi", ""],
    ["a flexible array takes nothing", { fixed: [struct([f32, arrayShape(i32)])] }, "xmm0"],
    ["an unnamed bit-field is an integer", { fixed: [struct([f32, padding(i32, 5)], GCC)] }, "rdi"],
    ["a misaligned 16-bit bit-field means memory", { fixed: [afterOneByte(bits(u16, 16))] }, "stack+0"],
    ["a misaligned 15-bit bit-field does not", { fixed: [afterOneByte(bits(u16, 15))] }, "rdi"],
    ["a vector alone in a struct takes one register", { fixed: [struct([floats(16)]), f64] }, "xmm0, xmm1"],
    ["a vector's upper half beside an integer", { fixed: [union([floats(16), i64])] }, "rdi xmm0"],
    ["a stack slot keeps its alignment", { fixed: [bytes(17), struct([i32], { align: 64 })] }, "stack+0, stack+64"],
    ["gcc's bit-fields share 4 bytes", { fixed: [threeBitFields(GCC)] }, "rdi"],
    ["Microsoft's bit-fields take 12 bytes", { fixed: [threeBitFields(MS)] }, "rdi rsi"],
  ],
  win64: [
    ["a struct of floats is an integer", { fixed: [struct([f32, f32])], result: struct([f64]) }, "rcx", "rax"],
    ["3, 5, 6 and 7 bytes go by address", { fixed: [3, 5, 6, 7].map(bytes) }, "*rcx, *rdx, *r8, *r9"],
    ["a 3-byte result shifts the arguments", { fixed: doubles(4), result: bytes(3) }, "xmm3, stack+32", "*rcx"],
    ["__int128 goes by address and returns in xmm0", { fixed: [i128], result: i128 }, "*rcx", "xmm0"],
    ["a variadic function's floats go twice", { fixed: [f64], extras: [f32, f64] }, "xmm0 rcx, xmm1 rdx, xmm2 r8"],
    ["a flexible array makes a result of no bytes indirect", { fixed: [i64], result: onlyFlexible }, "rdx", "*rcx"],
    ["padding takes no stack slot", { fixed: [...longs(4), struct([padding(u8, 3)]), i64] }, ", stack+32"],
  ],
};

testShapes(SHAPES);

test("three bit-fields take 4 bytes in gcc's layout and 12 in Microsoft's", () => {
  assert.deepEqual([threeBitFields(GCC).size, threeBitFields(MS).size], [4, 12]);
});
