// Assembles what users get for a C function: the call, `.async`, and either `.out` or, if it is variadic, `.with`.
//   target, function-pointers                         what a call goes to
//   routes/, async/, guarded/                         the synchronous call, the call on another thread, and the call that may not return
//   out-parameters                                    `.out`
//   variadic, printf, macro-variants                  calls whose types depend on the values
//   argument-checks, call-scope, frame-image, invoke  the parts that generated calls share
//   shared-code                                       one piece of code for many addresses
//   explanation, trace                                `explain` and EIGHTBYTE_TRACE
//   syscall, error-names                              system calls

import { signatureKey, withExtras } from "../abi/signature.ts";
import type { ClassFinder } from "../abi/types.ts";
import { bigIntFromNumber } from "../backends/words.ts";
import { startReport } from "../crashes/report.ts";
import { type AddressableCode, type Passing, passingOf } from "../marshal/callback-fit.ts";
import type { UserFunction } from "../marshal/scope.ts";
import { ADDRESS, BYTE_LENGTH, CODE, LEASE, PASSING, REGION } from "../memory/addressable.ts";
import { FOREVER, type Lease } from "../memory/lease.ts";
import { shareWithOtherCopies } from "../memory/other-copies.ts";
import { asAddressable } from "../memory/sources.ts";
import { classify } from "../shim/classify.ts";
import { BoundedCache } from "../system/cache.ts";
import { hostModel, requireShim } from "../system/host.ts";
import { once } from "../system/once.ts";
import { type AsyncCall, compileAsyncCall } from "./async/compile.ts";
import { outFunction } from "./out-parameters.ts";
import { routeFor } from "./routes/choose.ts";
import { ownOrShared } from "./shared-code.ts";
import { closedError, type Target } from "./target.ts";
import { isTracing, traced } from "./trace.ts";
import { VariadicDispatcher } from "./variadic.ts";

function compileCall(target: Target): UserFunction {
  // Linking would load the library again.
  if (target.lifetime?.lease.isOver) {
    return () => {
      throw closedError(target.site);
    };
  }
  return routeFor(target).compile();
}

/** What a C function is when it is given for a pointer. */
class FunctionAddress implements AddressableCode {
  readonly target: Target;
  readonly [LEASE]: Lease;
  #passing: Passing | undefined;

  constructor(target: Target) {
    this.target = target;
    this[LEASE] = target.lifetime?.lease ?? FOREVER;
  }

  [ADDRESS](site: string): number {
    if (this[LEASE].isOver) throw closedError(`${site} is ${this.target.site}`);
    return this.target.symbol.address;
  }

  [BYTE_LENGTH](): undefined {
    return undefined;
  }

  [REGION](): undefined {
    return undefined;
  }

  [PASSING](): Passing {
    const { site, signature } = this.target;
    this.#passing ??= passingOf(signature, classify(site, signature));
    return this.#passing;
  }
}

/** What a C function calls, or undefined for any other value. */
export function targetOf(value: unknown): Target | undefined {
  const address = asAddressable(value);
  return address instanceof FunctionAddress ? address.target : undefined;
}

function pointerOf(this: { [CODE]: FunctionAddress }): bigint {
  return bigIntFromNumber(this[CODE][ADDRESS]("the function"));
}

function assemble(
  call: UserFunction,
  target: Target,
  name: string,
  select: (values: unknown[]) => AsyncCall,
): UserFunction {
  function async(...values: unknown[]): Promise<unknown> {
    try {
      return select(values)(values);
    } catch (error) {
      return Promise.reject(error);
    }
  }
  const isAsync = target.signature.nonblocking;
  const later = isTracing() ? traced(async, `${name}.async`) : async;
  const now = isTracing() && !isAsync ? traced(call, name) : call;
  return Object.defineProperties(shareWithOtherCopies(isAsync ? later : now), {
    name: { value: name },
    async: { value: later },
    pointer: { get: pointerOf },
    [CODE]: { value: new FunctionAddress(target) },
  });
}

function fixedFunction(target: Target, name: string): UserFunction {
  return assemble(
    ownOrShared(target, compileCall),
    target,
    name,
    once(() => ownOrShared(target, compileAsyncCall)),
  );
}

function variadicFunction(target: Target, name: string): UserFunction {
  requireShim(`${target.site}: it is variadic`);
  const extended = (extras: readonly unknown[]): Target => ({
    ...target,
    signature: withExtras(hostModel, target.site, target.signature, extras),
  });
  const calls = new VariadicDispatcher(target, (extras) => ownOrShared(extended(extras), compileCall));
  const asyncCalls = new VariadicDispatcher(target, (extras) => ownOrShared(extended(extras), compileAsyncCall));
  const fixed = new BoundedCache<UserFunction>();

  function withTypes(...extras: unknown[]): UserFunction {
    const specific = extended(extras);
    return fixed.get(signatureKey(specific.signature), () => fixedFunction(specific, name));
  }
  const call = (...values: unknown[]): unknown => calls.select(values)(...values);
  return Object.defineProperty(
    assemble(call, target, name, (values) => asyncCalls.select(values)),
    "with",
    { value: withTypes },
  );
}

/** `findClass` makes the structs that `.out` gives. A function that users never see needs neither. */
export function createFunction(target: Target, name: string, findClass: ClassFinder | undefined): UserFunction {
  startReport();
  if (target.signature.variadic) return variadicFunction(target, name);
  if (!findClass) return fixedFunction(target, name);
  const out = outFunction(target, findClass);
  return Object.defineProperty(fixedFunction(target, name), "out", {
    value: isTracing() ? traced(out, `${name}.out`) : out,
  });
}
