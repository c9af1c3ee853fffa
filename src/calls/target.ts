import type { Signature } from "../abi/types.ts";
import type { Link, NativeSymbol } from "../backends/backend.ts";
import { countUnknownThreadCalls, isInsideCallback } from "../callbacks/channel.ts";

const open = new Set<Lifetime>();

/** Whether a library's code may be called, and when it may be unloaded. */
export class Lifetime {
  isClosed = false;
  readonly #links: Link[] = [];
  readonly #unload: () => void;
  readonly #threadCallsAtOpen = countUnknownThreadCalls();
  #uses = 0;

  constructor(unload: () => void) {
    this.#unload = unload;
    // The garbage collector never unloads a library: C may still hold pointers into it.
    open.add(this);
  }

  adopt(link: Link): void {
    this.#links.push(link);
  }

  /** Keeps the library loaded, even if it is closed, until the returned function is called. */
  retain(): () => void {
    this.#uses++;
    return () => {
      if (--this.#uses > 0 || !this.isClosed) return;
      open.delete(this);
      for (const link of this.#links.splice(0)) link.close();
      // A thread that called back may be this library's, and nothing says when it has left its code.
      if (countUnknownThreadCalls() === this.#threadCallsAtOpen) this.#unload();
    };
  }

  close(): void {
    if (this.isClosed) return;
    const release = this.retain();
    this.isClosed = true;
    // The callback may have been called by this very library.
    if (isInsideCallback()) queueMicrotask(release);
    else release();
  }
}

export function closedError(site: string): Error {
  return new Error(`${site}: the library is closed`);
}

/** A C function, and all that is needed to generate calls to it. */
export interface Target {
  /** How messages name it, such as `div()`. */
  readonly site: string;
  readonly signature: Signature;
  readonly symbol: NativeSymbol & { readonly address: number };
  /** Absent for a bare function pointer. */
  readonly lifetime?: Lifetime;
}
