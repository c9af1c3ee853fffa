// What a call goes to: an address, its signature and its lifetime.
import type { CheckedSignature } from "../abi/types.ts";
import type { Link, NativeSymbol } from "../backends/backend.ts";
import { channel } from "../callbacks/channel.ts";
import { Lease } from "../memory/lease.ts";
import { shimFunction } from "../shim/load.ts";
import { shared } from "../system/shared.ts";

const openLane = shimFunction("eb_lane_open", ["f64"], "f64");
const closeLane = shimFunction("eb_lane_close", ["f64"], "void");

let lifetimes = 0;
const open = new Set<Lifetime>();

/** Whether a library's code may be called, and when it may be unloaded. */
export class Lifetime {
  readonly id: number = lifetimes++;
  readonly lease: Lease;
  readonly #links: Link[] = [];
  readonly #isSerial: boolean;
  #lane = 0;

  constructor(unload: (staysMapped: boolean) => void, isSerial: boolean) {
    const foreignCallsAtOpen = shared.foreignCalls;
    this.#isSerial = isSerial;
    this.lease = new Lease(closedError, () => {
      open.delete(this);
      if (this.#lane !== 0) closeLane()(this.#lane);
      for (const link of this.#links.splice(0)) link.close();
      // A thread that called back may be this library's, and nothing says when it has left its code.
      unload(shared.foreignCalls !== foreignCallsAtOpen);
    });
    // The garbage collector never unloads a library: C may still hold pointers into it.
    open.add(this);
  }

  /** The thread of this library's async calls, or zero if they go to the pool. */
  lane(site: string): number {
    if (!this.#isSerial) return 0;
    this.#lane ||= openLane()(channel().address) as number;
    if (this.#lane === 0) throw new Error(`${site}: the system gave no thread for the call`);
    return this.#lane;
  }

  adopt(link: Link): void {
    this.#links.push(link);
  }

  close(): void {
    // The callback may have been called by this very library.
    if (!this.lease.isOver && shared.callbackDepth > 0) queueMicrotask(this.lease.retain());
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
  readonly signature: CheckedSignature;
  readonly symbol: NativeSymbol & { readonly address: number };
  /** Absent for a bare function pointer. */
  readonly lifetime?: Lifetime;
  /** The function that frees a string result. */
  readonly free?: { readonly key: string; readonly call: (pointer: unknown) => unknown };
  /** For code that many functions share: it takes the site and the address from here. */
  readonly callee?: Callee;
}
