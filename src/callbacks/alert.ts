// Carries a callback's error across the C frames, to be thrown from the call that led to it.
import { ALERT_JUMPED, ALERT_THROWN } from "../shim/generated/contract.ts";
import { shared } from "../system/shared.ts";

/** Not zero while an error waits. Every call tests it on return, and the shim can set it too. */
export const alert: Int32Array = shared.alert;

let isCheckQueued = false;

/** Unwinds the JavaScript that a longjmp has skipped. */
export class LongJump extends Error {
  constructor() {
    super("C left this callback by longjmp. Let this error pass: guarded calls throw it until the callback has ended.");
    this.name = "LongJump";
  }
}

/** By name, since it may be another copy's. `using` joins the errors of its disposals. */
export function isLongJump(error: unknown): boolean {
  if (shared.guard[0] === 0 || !(error instanceof Error)) return false;
  const joined = error as { error?: unknown; suppressed?: unknown };
  return error.name === "LongJump" || (isLongJump(joined.error) && isLongJump(joined.suppressed));
}

function takeError(): unknown {
  const wasThrown = alert[0] === ALERT_THROWN;
  const wasJump = alert[0] === ALERT_JUMPED;
  const { error } = shared;
  alert[0] = 0;
  shared.error = undefined;
  if (wasJump) return new LongJump();
  return wasThrown
    ? error
    : new RangeError("Maximum call stack size exceeded: a callback could not run, and C got zero");
}

/** Calls pass their pointer arguments too, which keeps those alive until C has returned. */
export function raise(): never {
  throw takeError();
}

export function reportUncaught(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}

/** Keeps the first error only. If no call of ours is there to throw it, it is reported as uncaught. */
export function raiseLater(error: unknown): void {
  if (alert[0] !== 0) return;
  alert[0] = ALERT_THROWN;
  shared.error = error;
  if (isCheckQueued) return;
  queueMicrotask(reportIfUnclaimed);
  isCheckQueued = true;
}

function reportIfUnclaimed(): void {
  isCheckQueued = false;
  if (alert[0] !== 0) raise();
}
