// The scope of a call, which decides what becomes of the memory that its arguments need.

import type { CheckedSignature } from "../abi/types.ts";
import { NativeCallback } from "../callbacks/callback.ts";
import { checkedCopy } from "../crashes/check.ts";
import { settings } from "../crashes/settings.ts";
import { Scope, type UserFunction } from "../marshal/scope.ts";
import { ADDRESS } from "../memory/addressable.ts";
import { Cleanup, Temporary } from "../memory/arena.ts";
import { once } from "../system/once.ts";

/** Everything lives until the synchronous call's arena level ends. */
class CallScope extends Scope {
  keep(address: number, _size: number, _align: number, _site: string): number {
    return address;
  }

  borrow(object: object): void {
    this.arena.hold(object);
  }

  override lend(signature: CheckedSignature, target: UserFunction, site: string): number {
    const callback = new NativeCallback(site, signature, target);
    this.arena.hold(new Cleanup(() => callback.close()));
    return callback[ADDRESS](site);
  }
}

/** A class apart, so that a call tests nothing while the check is off. */
class CheckedCallScope extends CallScope {
  override keep(address: number, size: number, _align: number, site: string): number {
    const copy = checkedCopy(address, size, site, (run) => this.arena.hold(new Cleanup(run)));
    this.arena.hold(new Temporary(copy, size));
    return copy;
  }
}

export const callScope: () => Scope = once(() => (settings().checks ? new CheckedCallScope() : new CallScope()));
