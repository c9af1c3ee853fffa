import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { runExplain } from "../../src/cli/explain.ts";

const explain = (source, abi = "sysv") => runExplain([source, "--abi", abi]);

test("System V returns an ldiv_t in two registers", () => {
  assert.equal(
    explain("ldiv_t ldiv(long, long)"),
    `Data model LP64: long has 64 bits

ldiv(), System V convention
  argument 1  i64     [########]  -> rdi
  argument 2  i64     [########]  -> rsi
  result      ldiv_t  [########]  <- rax  quot
                      [########]  <- rdx  rem

ldiv_t, 16 bytes, aligned to 8
  offset  size
  0       8 bytes  [########]  quot: i64
  8       8 bytes  [########]  rem: i64
`,
  );
});

test("Win64 has a 32-bit long, so it returns one in a single register", () => {
  const drawing = explain("ldiv_t ldiv(long, long)", "win64");
  assert.match(drawing, /^Data model LLP64/);
  assert.match(drawing, /argument 1 +long +\[#### {4}\] +-> rcx\n/);
  assert.match(drawing, /\[########\] +<- rax +quot, rem\n +32 bytes of stack/);
});

test("padding, memory arguments and hidden pointers are drawn", () => {
  const source =
    "struct P { char a; float f; double d; }; struct H { double v[9]; }; struct H f(struct P, struct H, ...)";
  const drawing = explain(source);
  assert.match(drawing, /struct P +\[#\.\.\.####\] +-> rsi +a, f\n +\[########\] +-> xmm0 +d\n/);
  assert.match(drawing, /\[########\] 7 more \[########\] +-> stack\+0 +v\n/);
  assert.match(drawing, /result +struct H +its address +-> rdi/);
  assert.match(drawing, /Extra arguments follow/);
  assert.match(explain(source, "win64"), /struct P +its address +-> rdx/);
});

test("bit-fields and anonymous unions are drawn in their places", () => {
  assert.equal(
    explain("struct B { unsigned a : 3, b : 9; union { short s; char c; }; double d; char last; }").split("\n\n")[1],
    `struct B, 24 bytes, aligned to 8
  offset  size
  0       3 bits   [#       ]  a: u32
  0:3     9 bits   [##      ]  b: u32
  1:4     4 bits   [ .      ]  (padding)
  2       2 bytes  [  ##    ]  s: i16
  2       1 byte   [  #     ]  c: i8
  4       4 bytes  [    ....]  (padding)
  8       8 bytes  [########]  d: f64
  16      1 byte   [#       ]  last: i8
  17      7 bytes  [ .......]  (padding)
`,
  );
});

test("declarations with nothing to draw are refused", () => {
  assert.throws(() => explain("extern int x;"), /no function, struct or union/);
});

test("the manual's drawing is what the command prints", () => {
  const manual = readFileSync(new URL("../../docs/abi.md", import.meta.url), "utf8");
  const [, source, drawing] = /\$ npx eightbyte explain '(.*?)'\n(.*?)```/s.exec(manual);
  assert.equal(explain(source), drawing);
});
