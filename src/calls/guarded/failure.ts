// The JavaScript side of a guarded call, and the entry of this folder. native/common/guard.h has the other side.
//   native-error  turns a C++ exception into a `NativeError`
import { backend } from "../../backends/select.ts";
import { alert, LongJump, raise } from "../../callbacks/alert.ts";
import * as contract from "../../shim/generated/contract.ts";
import { requireShim } from "../../system/host.ts";
import { takeNativeError } from "./native-error.ts";

export function requireGuard(site: string): void {
  const { unguarded } = requireShim(`${site}: it is guarded`);
  const reason = backend.os === "openbsd" ? "OpenBSD ends a process that runs on another stack" : unguarded[backend.os];
  if (reason) throw new Error(`${site} cannot be guarded: ${reason}`);
}

/** Throws for a call that did not return. `texts` is what the frame has for its target by now. */
export function failGuarded(outcome: number, texts: number, site: string): never {
  const exception = outcome === contract.OUTCOME_THREW ? takeNativeError(texts) : undefined;
  // A callback's error came first, and is often the cause.
  if (alert[0] !== 0) raise();
  if (outcome === contract.OUTCOME_JUMPED) throw new LongJump();
  if (outcome === contract.OUTCOME_TOO_DEEP)
    throw new RangeError(`${site}: guarded calls nest at most ${contract.GUARD_MOST_LEVELS} deep`);
  throw exception ?? new RangeError(`${site}: the system gave no memory for a guarded call's stack`);
}
