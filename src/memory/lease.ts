// When something ends, and who puts that off.
/** The time for which something may be used: a library, a callback, or what `own` and `pin` give. */
export class Lease {
  isOver = false;
  /** The error for a use after the end. */
  readonly error: (site: string) => Error;
  readonly #release: (() => void) | undefined;
  #inner: Set<Lease> | undefined;
  #leaveOuter: (() => void) | undefined;
  #uses = 0;

  /** `release` runs once, when the lease is over and no longer retained. */
  constructor(error: (site: string) => Error, release?: () => void, outer?: Lease) {
    this.error = error;
    this.#release = release;
    if (!outer || outer === FOREVER) return;
    const stopRetaining = outer.retain();
    outer.#inner ??= new Set();
    outer.#inner.add(this);
    this.#leaveOuter = () => {
      outer.#inner?.delete(this);
      stopRetaining();
    };
  }

  check(site: string): void {
    if (this.isOver) throw this.error(site);
  }

  /** Puts off the release, even past the end, until the returned function is called. */
  retain(): () => void {
    this.#uses++;
    return () => {
      if (--this.#uses > 0 || !this.isOver) return;
      try {
        this.#release?.();
      } finally {
        this.#leaveOuter?.();
      }
    };
  }

  /** The leases on parts of it end first, the latest first, while their releases can still use it. */
  end(): void {
    if (this.isOver) return;
    const stopRetaining = this.retain();
    try {
      if (this.#inner) endAll([...this.#inner]);
    } finally {
      this.isOver = true;
      stopRetaining();
    }
  }
}

function endAll(leases: Lease[]): void {
  const errors: unknown[] = [];
  for (const lease of leases.reverse()) {
    try {
      lease.end();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors.length === 1 ? errors[0] : new AggregateError(errors, "several releases failed");
}

export const FOREVER: Lease = new Lease((site) => new Error(`${site} never ends`));
