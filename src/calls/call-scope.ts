// The scope of a call, which decides what becomes of the memory that its arguments need.
import type { CheckedSignature } from "../abi/types.ts";
import { NativeCallback } from "../callbacks/callback.ts";
import { Scope, type UserFunction } from "../marshal/scope.ts";
import { ADDRESS } from "../memory/addressable.ts";
import { Cleanup } from "../memory/arena.ts";
import { once } from "../system/once.ts";

/** Everything lives until the synchronous call's arena level ends. */
class CallScope extends Scope {
  keep(address: number): number {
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

export const callScope: () => Scope = once(() => new CallScope());
