import type { Signature } from "../abi/types.ts";
import type { Link, NativeSymbol } from "../backends/backend.ts";
import { countUnknownThreadCalls, isInsideCallback } from "../callbacks/channel.ts";
import { Lease } from "../memory/lease.ts";

const open = new Set<Lifetime>();

/** Whether a library's code may be called, and when it may be unloaded. */
export class Lifetime {
  readonly lease: Lease;
  readonly #links: Link[] = [];

  constructor(unload: () => void) {
    const threadCallsAtOpen = countUnknownThreadCalls();
    this.lease = new Lease(closedError, () => {
      open.delete(this);
      for (const link of this.#links.splice(0)) link.close();
      // A thread that called back may be this library's, and nothing says when it has left its code.
      if (countUnknownThreadCalls() === threadCallsAtOpen) unload();
    });
    // The garbage collector never unloads a library: C may still hold pointers into it.
    open.add(this);
  }

  adopt(link: Link): void {
    this.#links.push(link);
  }

  close(): void {
    // The callback may have been called by this very library.
    if (!this.lease.isOver && isInsideCallback()) queueMicrotask(this.lease.retain());
    this.lease.end();
  }
}

export function closedError(site: string): Error {
  return new Error(`${site}: the library is closed`);
}

/** Which of the functions that share some code is being called. */
export interface Callee {
  site: string;
  address: number;
}

/** A C function, and all that is needed to generate calls to it. */
export interface Target {
  /** How messages name it, such as `div()`. */
  readonly site: string;
  readonly signature: Signature;
  readonly symbol: NativeSymbol & { readonly address: number };
  /** Absent for a bare function pointer. */
  readonly lifetime?: Lifetime;
  /** The function that frees a string result. */
  readonly free?: { readonly address: number; readonly call: (pointer: unknown) => unknown };
  /** For code that many functions share: it takes the site and the address from here. */
  readonly callee?: Callee;
}
