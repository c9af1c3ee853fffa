// Callbacks that C does not expect to return.
import type { UserFunction } from "../marshal/scope.ts";
import { FLAG_GUARDED, FRAME_FLAGS } from "../shim/generated/contract.ts";
import { printLine } from "../system/libc.ts";
import { isLongJump } from "./alert.ts";
import { channel } from "./channel.ts";

/** Makes a `noReturn` callback's function always throw. The shim then abandons the guarded call that led to it. */
export function withoutReturn(site: string, target: UserFunction): UserFunction {
  const { mailbox } = channel();
  return (...values) => {
    const isGuarded = (mailbox.getInt32(FRAME_FLAGS, true) & FLAG_GUARDED) !== 0;
    try {
      target(...values);
      throw new TypeError(`${site} is noReturn, so it must throw, but it returned`);
    } catch (cause) {
      if (isGuarded || isLongJump(cause)) throw cause;
      const message = `${site} is noReturn, but the call that led to it is not guarded, so C goes on`;
      // C is likely to abort before the error can be thrown.
      printLine(`eightbyte: ${message}. ${cause instanceof Error ? cause.message : "The callback threw."}`);
      throw new Error(message, { cause });
    }
  };
}
