/* Draws C types, most of them aggregates of 1 to 16 bytes that mix floats and integers. */
import { hasF128, isArm } from "../../support/runtime.ts";
import { arrayShape, charsShape, complexShape, recordShape, SCALARS, vectorShape } from "./shapes.ts";

const named = (names) => names.split(" ").map((name) => SCALARS[name]);
const COMMON = named("f32 f32 f32 f32 f32 f64 f64 f64 f16 i8 u8 i16 u16 i32 u32 i64 u64 bool pointer");
const WIDE = named(isArm ? "f128 i128 u128" : `f80 f80 ${hasF128 ? "f128" : "f80"} i128 u128`);
const BIT_FIELDS = named("bool i8 u8 i8 u8 i16 u16 i16 u16 i32 u32 i32 u32 i64 u64 i64 u64 i128 u128");
const LANES = named("f32 f32 f64 f64 f16 i8 u8 i16 u16 i32 u32 i64 u64");
const COMPLEX_PARTS = named(`f16 f32 f32 f32 f64 f64 ${isArm ? "f128" : "f80"}`);

const HOMOGENEOUS = named("f16 f32 f32 f32 f64 f64 f64 f128");

const DEEPEST = 3;
const LARGEST = 256;

export class ShapeSource {
  #random;
  #prefix;
  #target;
  #count = 0;
  /** Multiplies the odds of attributes and nesting, whose combinations would otherwise be rare. */
  #oddness;

  constructor(random, prefix, target) {
    this.#random = random;
    this.#prefix = prefix;
    this.#target = target;
    this.#oddness = random.pick([1, 1, 1, 1, 4]);
  }

  /** Mostly of one float or one size of vector, with a stranger now and then. */
  #nearlyHomogeneous() {
    const random = this.#random;
    const [size, float] = [random.pick([0, 0, 0, 0, 8, 16]), random.pick(HOMOGENEOUS)];
    const leaf = () => {
      if (size > 0) return vectorShape(this.#name(`${this.#prefix}_v`), random.pick(LANES), size);
      return random.chance(10) ? complexShape(float) : float;
    };
    for (;;) {
      const record = this.#record(1, { mostFields: random.pick([2, 4, 5]), wide: 20, leaf });
      if (record.size <= 80) return record;
    }
  }

  #leafIn({ wide, leaf }) {
    return leaf && this.#random.chance(95) ? leaf() : this.#leaf(wide);
  }

  /** A type that can be passed by value. */
  value() {
    if (isArm && this.#random.chance(30)) return this.#nearlyHomogeneous();
    if (this.#random.chance(35)) return this.#leaf(15);
    const isSmall = this.#random.chance(78);
    for (;;) {
      const record = this.#record(1, {
        mostFields: isSmall ? 4 : this.#random.pick([1, 2, 6]),
        wide: isSmall ? 8 : 30,
      });
      if (record.size <= (isSmall ? 16 : LARGEST)) return record;
    }
  }

  #rarely(percent) {
    return this.#random.chance(percent * this.#oddness);
  }

  #name(letter) {
    return `${letter}${this.#count++}`;
  }

  /** `wide` is the percentage of wide scalars, and of vectors and complex numbers together. */
  #leaf(wide) {
    const random = this.#random;
    if (!random.chance(wide)) return random.pick(random.chance(wide) ? WIDE : COMMON);
    if (random.chance(35)) return complexShape(random.pick(COMPLEX_PARTS));
    const size = Math.min(random.pick([8, 8, 16, 16, 32, 64]), this.#target.widestVector);
    return vectorShape(this.#name(`${this.#prefix}_v`), random.pick(LANES), size);
  }

  #memberShape(depth, style) {
    const random = this.#random;
    if (random.chance(2)) return charsShape(random.between(1, 9));
    if (random.chance(14))
      return arrayShape(this.#memberShape(depth + 1, style), random.pick([0, 1, 1, 2, 2, 2, 3, 3, 4, 5]));
    return depth < DEEPEST && random.chance(16) ? this.#record(depth + 1, style) : this.#leafIn(style);
  }

  #bitField() {
    const random = this.#random;
    const shape = random.pick(BIT_FIELDS);
    const most = shape.kind === "bool" ? 1 : shape.size * 8;
    if (random.chance(12)) return { shape, width: 0, anonymous: true };
    const width = random.chance(15) ? random.pick([8, 16, 32, 64, 128]) : random.between(1, random.pick([7, most]));
    return { shape, width: Math.min(width, most), anonymous: random.chance(15) };
  }

  #field(depth, style, options, bitFields) {
    const random = this.#random;
    const name = this.#name("f");
    if (depth < DEEPEST && this.#rarely(6)) {
      return { name, shape: this.#record(depth + 1, style, options), anonymous: true };
    }
    return {
      name,
      ...(random.chance(bitFields) ? this.#bitField() : { shape: this.#memberShape(depth, style) }),
      packed: this.#rarely(4),
      align: this.#rarely(3) ? random.pick([1, 2, 4, 8, 8, 16, 32]) : undefined,
    };
  }

  /** With `parent`, an anonymous member, to which its parent's pragma applies too. */
  #record(depth, style, parent) {
    const random = this.#random;
    const kind = random.chance(22) ? "union" : "struct";
    const bitFields = this.#rarely(20) ? random.pick([25, 75]) : 0;
    const options = {
      pack: parent ? parent.pack : this.#rarely(10) ? random.pick([1, 1, 2, 4, 8, 16]) : undefined,
      packed: this.#rarely(8),
      align: this.#rarely(5) ? random.pick([2, 4, 8, 16, 16, 32, 64, 128]) : undefined,
      bitLayout: bitFields > 0 && !isArm ? random.pick(["gcc", "ms"]) : undefined,
    };
    const length = random.chance(3) ? 0 : random.between(1, style.mostFields + (bitFields > 50 ? 2 : 0));
    const fields = Array.from({ length }, () => this.#field(depth, style, options, bitFields));
    if (depth === 1 && kind === "struct" && fields.some((field) => !field.anonymous) && random.chance(4)) {
      fields.push({ name: this.#name("f"), shape: arrayShape(this.#leafIn(style)) });
    }
    return recordShape(kind, parent ? undefined : this.#name(`${this.#prefix}_t`), fields, options);
  }
}
