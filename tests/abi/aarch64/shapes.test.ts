// Each rule of the three conventions, against the compiler in every direction, and by its registers.
import { testShapes } from "../generator/named-shapes.ts";
import { arrayShape, complexShape, SCALARS } from "../generator/shapes.ts";
import { bits, floats, longs, struct, union } from "../generator/shorthand.ts";

const { u8, i16, i32, i64, i128, f16, f32, f64, f128 } = SCALARS;

const doubles = (count) => Array(count).fill(f64);
const triple = () => struct([f32, f32, f32]);
const alignedPair = () => struct(longs(2), { align: 16 });

const EVERYWHERE = [
  ["each float of an HFA takes a register", { fixed: [triple()], result: triple() }, "s0 s1 s2", "s0 s1 s2"],
  [
    "arrays, unions and complex numbers count",
    { fixed: [struct([union([f64, arrayShape(f64, 2)]), complexShape(f64)])] },
    "d0 d1 d2 d3",
  ],
  ["halves do too", { fixed: [struct([f16, f16, f16])], result: struct([f16, f16]) }, "h0 h1 h2", "h0 h1"],
  ["an HVA takes whole registers", { fixed: [struct([floats(16), floats(16)])] }, "q0 q1"],
  ["five floats go by address", { fixed: [struct([arrayShape(f32, 5)])], result: struct(doubles(5)) }, "*x0", "*x8"],
  ["mixed floats are integers", { fixed: [struct([f32, f64])] }, "x0 x1"],
  ["padding spoils an HFA", { fixed: [struct([f32], { align: 8 })] }, "x0"],
  ["a zero-length array spoils it", { fixed: [struct([f32, arrayShape(f32, 0)])] }, "x0"],
  ["a flexible array spoils it", { fixed: [struct([f32, arrayShape(f32)])] }, "x0"],
  [
    "an HFA that does not fit closes the vector registers",
    { fixed: [...doubles(6), triple(), f64] },
    "stack+0, stack+16",
  ],
  [
    "a pair that does not fit closes the general ones",
    { fixed: [...longs(7), struct(longs(2)), i64] },
    "stack+0, stack+16",
  ],
  ["a 32-byte vector goes by address", { fixed: [floats(32)], result: floats(32) }, "*x0", "*x8"],
];

testShapes({
  aapcs64: [
    ...EVERYWHERE,
    ["__int128 starts at an even register", { fixed: [i64, i128] }, "x2 x3"],
    ["a struct's own alignment does not", { fixed: [i64, alignedPair()] }, "x1 x2"],
    ["long double takes a whole register", { fixed: [f128], result: complexShape(f128) }, "q0", "q0 q1"],
    ["small values take whole slots", { fixed: [...longs(8), u8, i16, i32] }, "stack+0, stack+8, stack+16"],
    [
      "an HFA is aligned by its members",
      { fixed: [...doubles(9), struct([{ shape: f64, align: 16 }, f64])] },
      "stack+16",
    ],
    ["extra arguments travel as named ones", { fixed: [i64], extras: [f32, triple(), i32] }, "d0, s1 s2 s3, x1"],
    ["an empty struct takes nothing", { fixed: [struct([]), i64] }, ", x0"],
    ["a zero-width bit-field is overlooked", { fixed: [struct([f32, bits(i32, 0), f32])] }, "s0 s1"],
    [
      "a complex number that fills a struct is taken for it",
      { fixed: [struct([complexShape(f32), arrayShape(i32, 0)])] },
      "s0 s1",
    ],
  ],
  "darwin-arm64": [
    ...EVERYWHERE,
    ["__int128 starts anywhere", { fixed: [i64, i128] }, "x1 x2"],
    ["small values are packed", { fixed: [...longs(8), u8, i16, u8, i32] }, "stack+0, stack+2, stack+4, stack+8"],
    ["HFAs are packed too", { fixed: [...doubles(8), f32, triple(), f32] }, "stack+0, stack+4, stack+16"],
    ["other structs take whole slots", { fixed: [...longs(8), u8, struct([u8]), u8] }, "stack+0, stack+8, stack+16"],
    [
      "extra arguments go on the stack",
      { fixed: [i64], extras: [u8, f32, f16, triple()] },
      "stack+0, stack+8, stack+16, stack+24",
    ],
  ],
  "win-arm64": [
    ...EVERYWHERE,
    ["a struct's own alignment starts it at an even register", { fixed: [i64, alignedPair()] }, "x2 x3"],
    [
      "an HFA is aligned by its floats alone",
      { fixed: [...doubles(9), struct([{ shape: f64, align: 16 }, f64])] },
      "stack+8",
    ],
    [
      "a variadic call uses no vector register",
      { fixed: [f64], extras: [triple(), struct(doubles(3))], result: f64 },
      "x0, x1 x2, *x3",
      "d0",
    ],
  ],
});
