// What was unlinked while C was at work. C may still have it in a variable, where no sweep can see it.
import { reach, type Target, weightOf } from "./holdings.ts";

/** A main loop never returns, so a target is given up once this many bytes have been unlinked after it. */
const MOST_LATER_BYTES = 32 << 20;

export class Limbo {
  #fresh: Target[] = [];
  /** One for each sweep, the oldest first. */
  readonly #batches: { targets: Target[]; weight: number }[] = [];

  add(target: Target): void {
    this.#fresh.push(target);
  }

  /** Ends a period, and gives all that must stay. `stillLinked` is what C can reach anyway, and weighs nothing. */
  settle(stillLinked: () => Set<Target>): Target[] {
    const batches = this.#batches;
    if (this.#fresh.length > 0) {
      const targets = [...new Set(this.#fresh.splice(0))];
      batches.push({ targets, weight: weightOf(reach(targets, stillLinked())) });
    }
    let later = 0;
    const oldest = batches.findLastIndex(({ weight }) => {
      later += weight;
      return later > MOST_LATER_BYTES;
    });
    batches.splice(0, Math.max(oldest, 0));
    return batches.flatMap(({ targets }) => targets);
  }

  /** For when C is no longer at work. Gives what has not been through a sweep yet. */
  empty(): Target[] {
    this.#batches.length = 0;
    return this.#fresh.splice(0);
  }
}
