// An async call in flight: what it keeps alive, and how it settles.

import { F64, I32 } from "../../abi/scalars.ts";
import { alignUp, type CheckedSignature } from "../../abi/types.ts";
import { reportUncaught } from "../../callbacks/alert.ts";
import { NativeCallback } from "../../callbacks/callback.ts";
import { channel, type Job, jobs, keepAlive, type Receiver } from "../../callbacks/channel.ts";
import { checkedCopy } from "../../crashes/check.ts";
import { settings } from "../../crashes/settings.ts";
import { allocateNative, freeNative } from "../../loading/allocator.ts";
import { valueAt } from "../../marshal/plain-access.ts";
import { Scope, type UserFunction } from "../../marshal/scope.ts";
import { ADDRESS, LEASE, REGION } from "../../memory/addressable.ts";
import { Temporary } from "../../memory/arena.ts";
import { isResizable } from "../../memory/buffers.ts";
import { type Source, sourceOf } from "../../memory/sources.ts";
import { lend } from "../../memory/sweeper.ts";
import { FRAME_OUTCOME, FRAME_TARGET, OUTCOME_RETURNED, OUTCOME_THREW } from "../../shim/generated/contract.ts";
import { shimFunction } from "../../shim/load.ts";
import { copyMemory } from "../../system/libc.ts";
import { takeNativeError } from "../guarded/native-error.ts";

const submitJob = shimFunction("eb_job_submit", ["f64", "f64", "f64"], "i32");

export type Decoder = (frame: number, constructed: unknown) => unknown;

/**
 * One async call, and the scope of its arguments. Its frame and copies are on the C heap, where they
 * survive even the end of the Worker that made the call.
 */
export class AsyncJob extends Scope implements Job {
  /** Whether C was given memory that JavaScript owns. */
  borrowsMemory = false;
  /** The ref for a non-trivial result. */
  constructed: unknown;
  isGuarded = false;
  site = "";
  frame = 0;
  /** Zero for the pool. */
  lane = 0;
  id = 0;
  readonly #borrowed: { object: object; buffer: ArrayBufferView | undefined; site: string }[] = [];
  readonly #copies: Temporary[] = [];
  readonly #releases: (() => void)[] = [];
  readonly #decode: Decoder;
  readonly #resolve: (value: unknown) => void;
  readonly #reject: (error: unknown) => void;
  #failure: { error: unknown } | undefined;

  constructor(decode: Decoder, resolve: (value: unknown) => void, reject: (error: unknown) => void) {
    super();
    this.#decode = decode;
    this.#resolve = resolve;
    this.#reject = reject;
  }

  allocate(size: number, align: number): number {
    const start = allocateNative(size + align);
    this.onFinish(() => freeNative(start));
    return alignUp(start, align);
  }

  onFinish(release: () => void): void {
    this.#releases.push(release);
  }

  keep(address: number, size: number, align: number, site: string): number {
    const { checks } = settings();
    const copy = checks ? checkedCopy(address, size, site, (run) => this.onFinish(run)) : this.allocate(size, align);
    if (!checks) copyMemory(copy, address, size);
    this.#copies.push(new Temporary(copy, size));
    return copy;
  }

  borrow(object: object, _address: number, site: string): void {
    const source = sourceOf(object, site) as Source;
    const region = source[REGION]();
    const buffer = region?.buffer;
    if (buffer && isResizable(buffer))
      throw new TypeError(`${site} must be a buffer of fixed length in an async call, got a resizable one`);
    this.#borrowed.push({ object, buffer, site });
    this.onFinish(source[LEASE].retain());
    if (region?.holdings?.mayPoint) this.onFinish(lend(region.holdings, true));
    this.borrowsMemory ||= region !== undefined && !region.isPlain;
  }

  override lend(signature: CheckedSignature, target: UserFunction, site: string): number {
    const callback = new NativeCallback(site, signature, target);
    const address = callback[ADDRESS](site);
    this.borrow(callback, address, site);
    callback.close();
    return address;
  }

  /** `fill` writes the frame, and may throw. */
  start(site: string, fill: (job: AsyncJob) => void): void {
    this.site = site;
    this.id = jobs.add(this);
    try {
      fill(this);
      // A getter in a later argument may have detached one.
      this.#checkAttached();
      if (!submitJob()(channel().address, this.frame, this.lane))
        throw new Error(`${site}: the system gave no thread for the call`);
    } catch (error) {
      jobs.remove(this.id);
      this.#release();
      throw error;
    }
    keepAlive(1);
  }

  uses(receiver: Receiver): boolean {
    return this.#borrowed.some(({ object }) => object === receiver);
  }

  fail(error: unknown): void {
    this.#failure ??= { error };
  }

  finish(): void {
    try {
      if (this.isGuarded) this.#takeOutcome();
      if (this.#failure) throw this.#failure.error;
      this.#checkAttached();
      this.#resolve(this.arena.inLevel(() => this.#result()));
    } catch (error) {
      this.#reject(error);
    } finally {
      this.#release();
      keepAlive(-1);
    }
  }

  #takeOutcome(): void {
    const outcome = valueAt(I32, this.frame + FRAME_OUTCOME);
    if (outcome === OUTCOME_THREW) this.fail(takeNativeError(valueAt(F64, this.frame + FRAME_TARGET) as number));
    else if (outcome !== OUTCOME_RETURNED) this.fail(new Error("C called a noReturn callback that could not run"));
  }

  #result(): unknown {
    // The result may point into them.
    for (const copy of this.#copies) this.arena.hold(copy);
    for (const { object } of this.#borrowed) this.arena.hold(object);
    return this.#decode(this.frame, this.constructed);
  }

  /** No runtime can forbid a transfer for a while, so the most that can be done is to report one. */
  #checkAttached(): void {
    for (const { buffer, site } of this.#borrowed) {
      if ((buffer?.buffer as ArrayBuffer | undefined)?.detached) {
        throw new TypeError(`${site} must stay attached until the async call settles, but was transferred`);
      }
    }
  }

  #release(): void {
    for (const release of this.#releases) {
      try {
        release();
      } catch (error) {
        // One of them may be the user's own, put off by this call.
        reportUncaught(error);
      }
    }
  }
}
