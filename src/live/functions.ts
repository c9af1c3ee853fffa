/* Plain functions in memory of ours, as in a struct of callbacks. */
import type { CheckedSignature } from "../abi/types.ts";
import { NativeCallback } from "../callbacks/callback.ts";
import type { HeldFunction } from "../marshal/live.ts";
import { shareWithOtherCopies } from "../marshal/other-copies.ts";
import type { UserFunction } from "../marshal/scope.ts";
import { ADDRESS, CODE } from "../memory/addressable.ts";
import type { Holding } from "../memory/holdings.ts";
import { once } from "../system/once.ts";

const closer = once(() => new FinalizationRegistry<NativeCallback>((callback) => callback.close()));

/** Apart from the holder, so that the callback's closure cannot keep that alive. */
function weakCaller(holder: WeakRef<Held>, site: string): UserFunction {
  return (...values) => {
    const target = holder.deref()?.target;
    if (target) return target(...values);
    throw new Error(`${site}: C called a function that is no longer stored there, and got zero`);
  };
}

/** The function often refers to the struct that holds it, so an open callback must not keep it alive. */
class Held implements HeldFunction {
  readonly target: UserFunction;
  readonly address: number;
  /** What the field reads as. Passed on, it gives C this same address. */
  readonly callable: UserFunction;

  constructor(signature: CheckedSignature, target: UserFunction, site: string) {
    const callback = new NativeCallback(site, signature, weakCaller(new WeakRef(this), site));
    this.target = target;
    this.address = callback[ADDRESS](site);
    this.callable = Object.defineProperties(
      shareWithOtherCopies((...values: unknown[]) => this.target(...values)),
      {
        [CODE]: { value: callback },
        pointer: { value: callback.pointer },
      },
    );
    closer().register(this, callback);
  }
}

/** The function that was stored, which stays callable after its place is overwritten. */
export function holdFunction(signature: CheckedSignature, target: UserFunction, site: string): HeldFunction {
  return new Held(signature, target, site);
}

export function heldFunctionIn(holding: Holding | undefined): UserFunction | undefined {
  const object = holding?.object;
  if (object instanceof Held) return object.callable;
  return typeof object === "function" ? (object as UserFunction) : undefined;
}
