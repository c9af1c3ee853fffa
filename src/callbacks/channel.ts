// This thread's end of native/common/module.c: where every callback and every finished async call arrives.
import { builtin } from "../backends/platform.ts";
import { backend, keepingErrno } from "../backends/select.ts";
import { allocateBlock } from "../memory/block.ts";
import * as contract from "../shim/generated/contract.ts";
import { shimFunction, shimLibrary } from "../shim/load.ts";
import { requireShim } from "../system/host.ts";
import { once } from "../system/once.ts";
import { shared } from "../system/shared.ts";
import { alert, isLongJump, raiseLater, reportUncaught } from "./alert.ts";
import { Notices } from "./notices.ts";
import { findStackFloor } from "./stack-floor.ts";

export const RECEIVE: unique symbol = Symbol("receive");

export interface Receiver {
  /** Reads the arguments from the mailbox, and leaves the result there. */
  [RECEIVE](): void;
}

/** An async call in flight. */
export interface Job {
  /** How messages name the function. */
  readonly site: string;
  uses(receiver: Receiver): boolean;
  /** Notes a callback's error, to reject with. */
  fail(error: unknown): void;
  finish(): void;
}

/** Small integer ids for things that native code refers to. Zero is never one. */
class Registry<T> {
  readonly entries: (T | undefined)[] = [undefined];
  readonly #free: number[] = [];

  add(entry: T): number {
    const id = this.#free.pop() ?? this.entries.length;
    this.entries[id] = entry;
    return id;
  }

  remove(id: number): void {
    this.entries[id] = undefined;
    this.#free.push(id);
  }
}

export const receivers: Registry<Receiver> = new Registry();
export const jobs: Registry<Job> = new Registry();

const setKeepAlive = shimFunction("eb_channel_keep_alive", ["f64", "i32"], "void");
const announceExit = shimFunction("eb_channel_exit", ["f64"], "void");
const takeJob = shimFunction("eb_job_take", ["f64"], "i32");

let keepers = 0;
const notices = new Notices<Job>();

function finishJobs(): void {
  const { address } = channel();
  for (let id = takeJob()(address) as number; id !== 0; id = takeJob()(address) as number) {
    const job = jobs.entries[Math.abs(id)] as Job;
    jobs.remove(Math.abs(id));
    notices.withdraw(job);
    if (id < 0) job.fail(new Error(`${job.site} never returned: C ended its thread, as pthread_exit() does`));
    job.finish();
  }
}

/** An error on another thread belongs to the async call on that thread, or else to one that was given the callback. */
function reportForeign(error: unknown, receiver: Receiver | undefined, jobId: number): void {
  const job = jobs.entries[jobId] ?? (receiver && jobs.entries.find((job) => job?.uses(receiver)));
  if (job) {
    job.fail(error);
    notices.post(job, error);
  } else reportUncaught(error);
}

function closedError(): Error {
  return new Error(
    "C called a callback after its close(), and got zero. A plain function is closed when the call that took it ends: " +
      "use callback() for one that C keeps.",
  );
}

function createReceive(mailbox: DataView): () => void {
  return () => {
    const id = mailbox.getInt32(contract.FRAME_ID, true);
    if (id === contract.ID_JOBS_DONE) return finishJobs();
    const isForeign = (mailbox.getInt32(contract.FRAME_FLAGS, true) & contract.FLAG_FOREIGN) !== 0;
    const jobId = mailbox.getInt32(contract.FRAME_JOB, true);
    const receiver = id === contract.ID_CLOSED ? undefined : receivers.entries[id];
    if (isForeign && jobId === 0) shared.foreignCalls++;
    // An earlier error is the outer call's to throw, not that of a call made in this callback.
    const outerAlert = alert[0];
    const outerError = shared.error;
    alert[0] = 0;
    shared.callbackDepth++;
    try {
      if (receiver === undefined) throw closedError();
      receiver[RECEIVE]();
      mailbox.setInt32(contract.FRAME_FLAGS, contract.FLAG_ANSWERED, true);
    } catch (error) {
      if (isLongJump(error)) return;
      if (isForeign) reportForeign(error, receiver, jobId);
      else raiseLater(error, outerAlert === 0);
    } finally {
      shared.callbackDepth--;
      if (outerAlert !== 0) {
        alert[0] = outerAlert;
        shared.error = outerError;
      }
    }
  };
}

/** `isMainThread` can be true in a web Worker. */
function isMainThread(): boolean {
  return builtin("node:worker_threads").isMainThread && !("WorkerGlobalScope" in globalThis);
}

type Open = (
  receive: () => void,
  mailbox: number,
  alert: number,
  guard: number,
  entry: number,
  needsScope: number,
  isMain: number,
  stackFloor: number,
) => number | undefined;

interface Channel {
  readonly address: number;
  readonly mailbox: DataView;
}

function openChannel(): Channel {
  const module: { exports: { open?: Open } } = { exports: {} };
  builtin("node:process").dlopen(module, shimLibrary().path);
  const { FRAME_STACK } = requireShim("callbacks").frame;
  const block = allocateBlock(FRAME_STACK, 64);
  const mailbox = new DataView(block.view.buffer, block.offset, FRAME_STACK);
  const receive = createReceive(mailbox);
  const entry = backend.createEntry?.(receive) ?? 0;
  const address = module.exports.open?.(
    receive,
    block.address,
    backend.addressOf(alert),
    backend.addressOf(shared.guard),
    entry,
    Number(backend.needsHandleScope),
    Number(isMainThread()),
    findStackFloor(),
  );
  if (address === undefined)
    throw new Error("eightbyte cannot set up callbacks: this runtime's Node-API is incomplete");
  backend.onExit(() => announceExit()(address));
  return { address, mailbox };
}

export const channel: () => Channel = once(() => keepingErrno(openChannel));

/** Holds the event loop open while the changes add up to more than zero. */
export function keepAlive(change: 1 | -1): void {
  keepers += change;
  if (keepers === (change === 1 ? 1 : 0)) setKeepAlive()(channel().address, keepers);
}
