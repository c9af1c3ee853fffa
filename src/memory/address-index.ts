// Finds the ranges that an address lies in, in constant time, while more are being added.

interface Range<Self> {
  readonly start: number;
  readonly end: number;
  readonly isGone: boolean;
  reaches(address: number): boolean;
  covers(other: Self): boolean;
}

/** Each range goes to the finest grid whose cells are as long as it is. So it lies in at most two, with few others. */
const FINEST_CELL = 64;
const COARSER_BY = 16;
/** A cell can be crowded by views of the same bytes. A range that is there twice does no harm. */
const MOST_COMPARED = 16;

export class AddressIndex<T extends Range<T>> {
  readonly #grids: { readonly cell: number; readonly cells: Map<number, T[]> }[] = [];
  #lowest = Number.POSITIVE_INFINITY;
  #highest = 0;

  add(range: T): void {
    const { start, end } = range;
    let cell = FINEST_CELL;
    while (cell < end - start) cell *= COARSER_BY;
    let cells = this.#grids.find((grid) => grid.cell === cell)?.cells;
    if (!cells) {
      cells = new Map();
      this.#grids.push({ cell, cells });
    }
    for (let key = Math.floor(start / cell); key * cell <= end; key++) {
      const others = cells.get(key | 0);
      if (!others) cells.set(key | 0, [range]);
      else if (!others.slice(-MOST_COMPARED).some((other) => other.covers(range))) others.push(range);
    }
    this.#lowest = Math.min(this.#lowest, start);
    this.#highest = Math.max(this.#highest, end);
  }

  clear(): void {
    for (const { cells } of this.#grids) cells.clear();
  }

  mayHave(address: number): boolean {
    return address >= this.#lowest && address <= this.#highest;
  }

  reaching(address: number): T[] {
    const found: T[] = [];
    for (const { cell, cells } of this.#grids) {
      const ranges = cells.get((address / cell) | 0);
      if (ranges) for (const range of ranges) if (range.reaches(address) && !range.isGone) found.push(range);
    }
    return found;
  }
}
