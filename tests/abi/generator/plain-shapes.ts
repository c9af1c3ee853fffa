/* Draws scalars, and small structs of them with no attributes: the types that have the quickest routes. */
import { recordShape, SCALARS } from "./shapes.ts";

const named = (names) => names.split(" ").map((name) => SCALARS[name]);
/** A struct draws from one of these, so that floats often share a register, and words often fill one each. */
const PALETTES = ["f32", "f64", "i8 u8 i16 u16 bool", "f64 i64 u64 pointer", "f32 i32 u32"].map(named);
const ALL = PALETTES.flat();

export class PlainSource {
  #random;
  #prefix;
  #count = 0;

  constructor(random, prefix) {
    this.#random = random;
    this.#prefix = prefix;
  }

  #struct(palette, mayNest) {
    const random = this.#random;
    const fields = Array.from({ length: random.between(1, 4) }, () => ({
      name: `f${this.#count++}`,
      shape: mayNest && random.chance(15) ? this.#struct(palette, false) : random.pick(palette),
    }));
    return recordShape("struct", `${this.#prefix}_t${this.#count++}`, fields, {
      pack: random.chance(5) ? 1 : undefined,
    });
  }

  value() {
    const random = this.#random;
    if (random.chance(45)) return random.pick(ALL);
    for (;;) {
      const shape = this.#struct(random.chance(35) ? ALL : random.pick(PALETTES), true);
      if (shape.size <= 16 || random.chance(10)) return shape;
    }
  }
}
