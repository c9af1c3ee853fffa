/* Assembles what users get for a C function: the call, `.async`, and `.with` if it is variadic. */
import { signatureKey, withExtras } from "../abi/signature.ts";
import type { UserFunction } from "../marshal/scope.ts";
import { requireX64 } from "../shim/load.ts";
import { BoundedCache } from "../system/cache.ts";
import { hostModel } from "../system/host.ts";
import { once } from "../system/once.ts";
import { type AsyncCall, compileAsyncCall } from "./async-call.ts";
import { directLinker, jumpLinker } from "./links.ts";
import { compileNativeCall } from "./native-route.ts";
import { jumps, whyShim } from "./route.ts";
import { compileShimCall } from "./shim-route.ts";
import { closedError, type Target } from "./target.ts";
import { VariadicDispatcher } from "./variadic.ts";

function compileCall(target: Target): UserFunction {
  // Linking would load the library again.
  if (target.lifetime?.isClosed) {
    return () => {
      throw closedError(target.site);
    };
  }
  const reason = whyShim(target.signature, target.symbol.name !== undefined);
  if (reason === undefined) return compileNativeCall(target, directLinker(target));
  requireX64(`${target.site}: ${reason}`);
  return jumps(target.signature) ? compileNativeCall(target, jumpLinker(target)) : compileShimCall(target);
}

function withAsync(call: UserFunction, name: string, select: (values: unknown[]) => AsyncCall): UserFunction {
  function async(...values: unknown[]): Promise<unknown> {
    try {
      return select(values)(values);
    } catch (error) {
      return Promise.reject(error);
    }
  }
  return Object.defineProperties(call, { name: { value: name }, async: { value: async } });
}

function fixedFunction(target: Target, name: string): UserFunction {
  return withAsync(
    compileCall(target),
    name,
    once(() => compileAsyncCall(target)),
  );
}

function variadicFunction(target: Target, name: string): UserFunction {
  requireX64(`${target.site}: it is variadic`);
  const extended = (extras: readonly unknown[]): Target => ({
    ...target,
    signature: withExtras(hostModel, target.site, target.signature, extras),
  });
  const calls = new VariadicDispatcher(target, (extras) => compileCall(extended(extras)));
  const asyncCalls = new VariadicDispatcher(target, (extras) => compileAsyncCall(extended(extras)));
  const fixed = new BoundedCache<UserFunction>();

  function withTypes(...extras: unknown[]): UserFunction {
    const specific = extended(extras);
    return fixed.get(signatureKey(specific.signature), () => fixedFunction(specific, name));
  }
  const call = (...values: unknown[]): unknown => calls.select(values)(...values);
  return Object.defineProperty(
    withAsync(call, name, (values) => asyncCalls.select(values)),
    "with",
    { value: withTypes },
  );
}

export function createFunction(target: Target, name: string): UserFunction {
  return (target.signature.variadic ? variadicFunction : fixedFunction)(target, name);
}
