// Structs by value.
import { runtime } from "../../tests/support/runtime.ts";
import {
  Big,
  Box,
  Color,
  floor,
  hasOwnFfi,
  integerLoop,
  loop,
  Mixed,
  ours,
  own,
  Point,
  theirs,
  Vec,
} from "../setup.ts";

const values = [1, 2].map((byte) => new Uint8Array(64).fill(byte));
const labels = ["first label ....", "second label ..."];

function byValue(name, koffiTimes, prototype, [parameters, result], step, extra = () => ({})) {
  const symbol = prototype.match(/(\w+)\(/)[1];
  return {
    name,
    target: { koffiTimes },
    create: () => ({
      eightbyte: loop(step, { f: ours(symbol, parameters, result), values, labels }),
      koffi: loop(step, { f: theirs.func(prototype), values, labels }),
      c: floor(symbol),
      ...extra(),
    }),
  };
}

/** Deno passes structs as raw bytes. Bun cannot pass them. */
function ownVecAdd() {
  if (runtime !== "deno") return {};
  const raw = { struct: ["f64", "f64"] };
  const step = "(a[0] = i, b[1] = i, new Float64Array(keep(i, f(a, b)).buffer)[0])";
  return {
    own:
      hasOwnFfi &&
      loop(step, { f: own("vec_add", [raw, raw], raw), a: Float64Array.of(0, 1.5), b: Float64Array.of(0.5, 0) }),
  };
}

const VEC_PAIR = "{ x: i, y: 1.5 }, { x: 0.5, y: i }";
const MANY = Array.from({ length: 200 }, (_, index) => `vec_${100 + index}`);

export default [
  {
    ...byValue("`double dot(Vec, Vec)`", 15, "double dot(Vec, Vec)", [[Vec, Vec], "double"], `f(${VEC_PAIR})`, () => ({
      own: hasOwnFfi && loop("f(i, 1.5, 0.5, i)", { f: own("dot_doubles", Array(4).fill("f64"), "f64") }),
    })),
    target: { koffiTimes: 15, ownTimes: 2 },
  },
  {
    name: "`draw({f32, f32}, f32, {u8 x 4})`",
    target: { koffiTimes: 30 },
    create() {
      const step = "f({ x: i, y: 0.5 }, 2.5, { r: i & 255, g: 2, b: 3, a: 255 })";
      return {
        eightbyte: integerLoop(step, { f: ours("draw", [Point, "float", Color], "int") }),
        koffi: integerLoop(step, { f: theirs.func("int draw(Point, float, Color)") }),
        c: floor("draw"),
      };
    },
  },
  byValue(
    "`Vec add(Vec, Vec)`",
    15,
    "Vec vec_add(Vec, Vec)",
    [[Vec, Vec], Vec],
    `keep(i, f(${VEC_PAIR})).x`,
    ownVecAdd,
  ),
  byValue(
    "the same, not vectorised by gcc",
    undefined,
    "Vec vec_plain(Vec, Vec)",
    [[Vec, Vec], Vec],
    `keep(i, f(${VEC_PAIR})).x`,
  ),
  byValue(
    "mixed int/float struct",
    15,
    "Mixed mixed_step(Mixed)",
    [[Mixed], Mixed],
    "keep(i, f({ id: i, weight: 0.5, value: i + 0.25 })).value",
  ),
  byValue(
    "nested struct",
    15,
    "Box box_move(Box, Vec)",
    [[Box, Vec], Box],
    "keep(i, f({ min: { x: i, y: 0.5 }, max: { x: 1.5, y: i } }, { x: 0.5, y: 0.25 })).max.y",
  ),
  byValue(
    "48-byte struct",
    15,
    "Big big_turn(Big)",
    [[Big], Big],
    "keep(i, f({ a: 0.5, b: i, c: 1.5, d: 2.5, e: 3.5, f: 4.5 })).a",
  ),
  byValue(
    "struct and buffer",
    5,
    "Vec vec_offset(Vec, void *)",
    [[Vec, "pointer"], Vec],
    "keep(i, f({ x: i, y: 0.5 }, values[i & 1])).x",
  ),
  byValue(
    "struct and string",
    5,
    "Vec vec_label(Vec, const char *)",
    [[Vec, "cstring"], Vec],
    "keep(i, f({ x: i, y: 0.5 }, labels[i & 1])).x",
  ),
  {
    name: "200 struct functions in turn",
    target: { koffiTimes: 12 },
    create() {
      const step = `keep(i, all[i % 200](${VEC_PAIR})).x`;
      const eightbyte = loop(step, { all: MANY.map((name) => ours(name, [Vec, Vec], Vec)) });
      // Each of the 200 needs as many calls to get hot as one function does.
      eightbyte(200 * 50_000);
      // The same sums with no FFI: the price of the objects that a call site with 200 targets must really make.
      const inScript = (name) => new Function("a", "b", `return { x: a.x + b.x + ${name.slice(4)}, y: a.y + b.y };`);
      const script = loop(step, { all: MANY.map(inScript) });
      script(200 * 50_000);
      return {
        eightbyte,
        koffi: loop(step, { all: MANY.map((name) => theirs.func(`Vec ${name}(Vec, Vec)`)) }),
        script,
      };
    },
  },
];
