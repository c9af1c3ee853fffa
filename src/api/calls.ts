import { booleanOption, checkOptions, wrongType } from "../abi/errors.ts";
import { parseSignature, signatureKey } from "../abi/signature.ts";
import { TypeBase } from "../abi/types.ts";
import { NativeCallback } from "../callbacks/callback.ts";
import { captured } from "../calls/errno.ts";
import { type Explanation, explainSignature } from "../calls/explanation.ts";
import { createFunction } from "../calls/function.ts";
import { makeSyscall } from "../calls/syscall.ts";
import { TypedArgument } from "../calls/variadic.ts";
import type { UserFunction } from "../marshal/scope.ts";
import { BoundedCache } from "../system/cache.ts";
import { hostModel } from "../system/host.ts";
import { typed, typeOf } from "./builders.ts";
import type { CFunction, Implementation, Signature, SignatureOf } from "./functions.ts";
import { checkPointer } from "./memory.ts";
import type { AnyRef, Arg, Bytes, Callback, CType, Passed, TypeSpec } from "./values.ts";

/** Virtual calls bind the same few addresses again and again. */
const bound = new BoundedCache<UserFunction>();

function nameIn(site: string, signature: Signature | CType): string | undefined {
  const name = signature instanceof TypeBase ? undefined : (signature as Signature).name;
  if (name === undefined || typeof name === "string") return name;
  throw wrongType(`${site}: the name`, "a string", name);
}

/** A function for a C function pointer. The signature's `name`, if any, appears in error messages. */
export function bind<const S extends Signature | CType>(address: bigint, signature: S): CFunction<SignatureOf<S>> {
  const start = checkPointer("bind(): the address", address);
  const checked = parseSignature(hostModel, "bind()", signature);
  const name = nameIn("bind()", signature) ?? `0x${address.toString(16)}`;
  const create = (): UserFunction =>
    createFunction({ site: `${name}()`, signature: checked, symbol: { address: start } }, name);
  return typed(bound.get(`${start} ${signatureKey(checked)} ${name}`, create));
}

/** One extra argument of a variadic call, with its type. C's default promotions apply. */
export function arg<const T extends TypeSpec>(type: T, value: Passed<T>): Arg {
  return typed(new TypedArgument(typeOf("arg(): the type", type), value));
}

/**
 * Makes a JavaScript function callable from C, on any thread, until it is closed.
 * With `keepAlive`, it holds the event loop open until then.
 */
export function callback<const S extends Signature | CType>(
  signature: S,
  implementation: NoInfer<Implementation<SignatureOf<S>>>,
  options?: { readonly keepAlive?: boolean },
): Callback<Implementation<SignatureOf<S>>> {
  const checked = parseSignature(hostModel, "callback()", signature);
  if (typeof implementation !== "function")
    throw wrongType("callback(): the implementation", "a function", implementation);
  const keepAlive = booleanOption("callback()", checkOptions("callback()", options, ["keepAlive"]), "keepAlive");
  return typed(
    new NativeCallback(
      `callback(${nameIn("callback()", signature) ?? implementation.name})`,
      checked,
      implementation as UserFunction,
      keepAlive,
    ),
  );
}

/** What the last `errno: true` call on this thread left in errno. */
export function errno(): number {
  return captured.errno;
}

/** What the last `errno: true` call on this thread left for GetLastError. Zero except on Windows. */
export function lastError(): number {
  return captured.lastError;
}

type SyscallArgument = number | bigint | string | null | Bytes | AnyRef;

interface Syscall {
  (nameOrNumber: string | number, ...values: SyscallArgument[]): bigint;
  /** As `syscall`, but a failure is returned as the negative errno. */
  raw(nameOrNumber: string | number, ...values: SyscallArgument[]): bigint;
}

/** Makes a system call, by number or by Linux name, with up to six arguments. A failure throws `SyscallError`. */
export const syscall: Syscall = Object.assign(
  (nameOrNumber: string | number, ...values: SyscallArgument[]) => makeSyscall(nameOrNumber, values, true),
  { raw: (nameOrNumber: string | number, ...values: SyscallArgument[]) => makeSyscall(nameOrNumber, values, false) },
);

/** The route that a call takes, and where each argument and the result travel. */
export function explain(signature: Signature | CType): Explanation {
  return explainSignature(parseSignature(hostModel, "explain()", signature));
}
