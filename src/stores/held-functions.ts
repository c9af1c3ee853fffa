// Plain functions in memory of ours, as in a struct of callbacks.
import { signatureKey } from "../abi/signature.ts";
import type { CheckedSignature } from "../abi/types.ts";
import { NativeCallback } from "../callbacks/callback.ts";
import type { UserFunction } from "../marshal/scope.ts";
import { CODE } from "../memory/addressable.ts";
import { shareWithOtherCopies } from "../memory/other-copies.ts";
import { once } from "../system/once.ts";

/** What the field reads as. C can call it for as long as it is reachable. Passed on, it gives C the same address. */
type Held = UserFunction & { readonly [CODE]: NativeCallback };

const closer = once(() => new FinalizationRegistry<NativeCallback>((callback) => callback.close()));

/** The function often refers to the struct that holds it, so an open callback must not keep it alive. */
function weakCaller(held: WeakRef<UserFunction>, site: string): UserFunction {
  return (...values) => {
    const target = held.deref();
    if (target) return target(...values);
    throw new Error(`${site}: C called a function that is no longer stored there, and got zero`);
  };
}

function createHeld(signature: CheckedSignature, target: UserFunction, site: string): Held {
  const held = shareWithOtherCopies((...values: unknown[]) => target(...values));
  const callback = new NativeCallback(site, signature, weakCaller(new WeakRef(held), site));
  closer().register(held, callback);
  return Object.defineProperties(held, { [CODE]: { value: callback }, pointer: { value: callback.pointer } }) as Held;
}

/** A callback is closed only once the event loop turns, so a function that is stored again gets the same one. */
const byTarget = new WeakMap<UserFunction, Map<string, Held>>();

export function holdFunction(signature: CheckedSignature, target: UserFunction, site: string): Held {
  const known = byTarget.get(target) ?? new Map<string, Held>();
  const key = `${signatureKey(signature)} ${site}`;
  const held = known.get(key) ?? createHeld(signature, target, site);
  byTarget.set(target, known.set(key, held));
  return held;
}
