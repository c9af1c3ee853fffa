/** A seeded source of choices that is the same on every runtime. */
export class Random {
  #state;
  /** Off for the older seeds, whose values must stay as they are. */
  drawsNaN = false;

  constructor(seed) {
    this.#state = mix(seed);
  }

  word() {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    return mix(this.#state);
  }

  between(least, most) {
    return least + (this.word() % (most - least + 1));
  }

  chance(percent) {
    return this.between(0, 99) < percent;
  }

  pick(choices) {
    return choices[this.word() % choices.length];
  }

  bigint(width) {
    let value = 0n;
    for (let filled = 0; filled < width; filled += 32) value = (value << 32n) | BigInt(this.word());
    return BigInt.asUintN(width, value);
  }
}

/** MurmurHash3's finaliser. */
function mix(value) {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}
