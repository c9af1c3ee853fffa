// Carries a callback's error across the C frames, to be thrown from the call that led to it.
import { ALERT_JUMPED, ALERT_OTHER_STACK, ALERT_THROWN } from "../shim/generated/contract.ts";
import { shared } from "../system/shared.ts";
import { Notices } from "./notices.ts";

/** Not zero while an error waits. Every call tests it on return, and the shim can set it too. */
export const alert: Int32Array = shared.alert;

let isCheckQueued = false;
const notices = new Notices<unknown>();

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
  const reason = alert[0];
  const { error } = shared;
  alert[0] = 0;
  shared.error = undefined;
  if (reason === ALERT_THROWN) {
    notices.withdraw(error);
    return error;
  }
  if (reason === ALERT_JUMPED) return new LongJump();
  if (reason === ALERT_OTHER_STACK) {
    return new Error(
      "C called back from a stack of its own, such as a fibre's, where JavaScript cannot run, and got zero. " +
        "Make the call with .async().",
    );
  }
  return new RangeError(
    "Maximum call stack size exceeded: a callback could not run, and C got zero. " +
      "If it is C that uses so much stack, make the call with .async(), or declare it with guarded: true.",
  );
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

/**
 * Keeps the first error only. If no call of ours is there to throw it, it is reported as uncaught.
 * `isFirst` is false if an earlier one has been set aside, and will take its place.
 */
export function raiseLater(error: unknown, isFirst: boolean): void {
  if (alert[0] !== 0) return;
  alert[0] = ALERT_THROWN;
  shared.error = error;
  if (isFirst) notices.post(error, error);
  if (isCheckQueued) return;
  queueMicrotask(reportIfUnclaimed);
  isCheckQueued = true;
}

function reportIfUnclaimed(): void {
  isCheckQueued = false;
  // Another copy of eightbyte may have thrown some.
  notices.withdrawAll();
  if (alert[0] !== 0) raise();
}
