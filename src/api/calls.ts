// The public functions around calls: `bind`, `callback`, `arg`, `errno`, `syscall` and `explain`.

import { booleanOption, checkOptions, wrongType } from "../abi/errors.ts";
import { parseSignature } from "../abi/signature.ts";
import { TypeBase } from "../abi/types.ts";
import { NativeCallback } from "../callbacks/callback.ts";
import { type Explanation, explainSignature } from "../calls/explanation.ts";
import { functionAt } from "../calls/function-pointers.ts";
import { syscallFunction } from "../calls/syscall.ts";
import { TypedArgument } from "../calls/variadic.ts";
import type { Abi } from "../cpu/abis.ts";
import { findClass } from "../live/entry.ts";
import type { UserFunction } from "../marshal/scope.ts";
import { hostModel } from "../system/host.ts";
import { shared } from "../system/shared.ts";
import { typed, typeOf } from "./builders.ts";
import { checkPointer } from "./locate.ts";
import type { CFunction, Implementation, Signature, SignatureOf } from "./typing/functions.ts";
import type { Memory } from "./typing/inputs.ts";
import type { Arg, Callback, CType, Passed, TypeSpec } from "./typing/values.ts";

function nameIn(site: string, signature: Signature | CType): string | undefined {
  const name = signature instanceof TypeBase ? undefined : (signature as Signature).name;
  if (name === undefined || typeof name === "string") return name;
  throw wrongType(`${site}: the name`, "a string", name);
}

/**
 * Turns a C function pointer into a function that you can call. Error messages use the signature's `name`.
 *
 * ```ts
 * const { abs } = dlopen("c", "int abs(int);").symbols;
 * bind(abs.pointer, { parameters: ["int"], result: "int" })(-5); // 5
 * ```
 */
export function bind<const S extends Signature | CType>(address: bigint, signature: S): CFunction<SignatureOf<S>> {
  const start = checkPointer("bind(): the address", address);
  const checked = parseSignature(hostModel, "bind()", signature);
  const name = nameIn("bind()", signature) ?? `0x${address.toString(16)}`;
  return typed(functionAt(start, checked, name, findClass));
}

/**
 * Gives a C type to one extra argument of a variadic call. C's default promotions apply, so a `float` is passed as a
 * `double`.
 *
 * ```ts
 * const { snprintf } = dlopen("c", "int snprintf(char *, size_t, const char *, ...);").symbols;
 * snprintf(null, 0, "%d or %.1f", arg("int", 3), arg("double", 3)); // 8
 * ```
 */
export function arg<const T extends TypeSpec>(type: T, value: Passed<T>): Arg {
  return typed(new TypedArgument(typeOf("arg(): the type", type), value));
}

/** Lets a callback be assigned to a live field, whose type is callable. The callback itself cannot be called. */
type ForFields = (this: never, ...values: unknown[]) => never;

/**
 * Turns a JavaScript function into a function pointer. C can call it from any thread, until you close it.
 *
 * - `keepAlive`: the process stays alive until you close the callback.
 * - `noReturn`: the function must throw. C does not resume, and your `guarded` call into C throws the error.
 *
 * ```ts
 * const signature = { parameters: ["int"], result: "int" } as const;
 * using twice = callback(signature, (x) => 2 * x);
 * bind(twice.pointer, signature)(4); // 8
 * ```
 */
export function callback<const S extends Signature | CType>(
  signature: S,
  implementation: NoInfer<Implementation<SignatureOf<S>, true>>,
  options?: { readonly keepAlive?: boolean; readonly noReturn?: boolean },
): Callback<Implementation<SignatureOf<S>>> & ForFields {
  const checked = parseSignature(hostModel, "callback()", signature);
  if (typeof implementation !== "function")
    throw wrongType("callback(): the implementation", "a function", implementation);
  const keys = ["keepAlive", "noReturn"];
  const given = checkOptions("callback()", options, keys);
  const [keepsAlive, neverReturns] = keys.map((key) => booleanOption("callback()", given, key));
  return typed(
    new NativeCallback(
      `callback(${nameIn("callback()", signature) ?? implementation.name})`,
      checked,
      implementation as UserFunction,
      { keepsAlive, neverReturns },
    ),
  );
}

/**
 * The errno from this thread's last synchronous call of a function that was declared with `errno: true`.
 *
 * ```ts
 * const { chdir } = dlopen("c", { chdir: { parameters: ["cstring"], result: "int", errno: true } }).symbols;
 * chdir("/no/such/folder"); // -1
 * errno(); // 2
 * ```
 */
export function errno(): number {
  return shared.errno;
}

/**
 * As `errno()`, but for Windows' `GetLastError`. On other systems it is zero.
 *
 * ```ts
 * const { abs } = dlopen("c", { abs: { parameters: ["int"], result: "int", errno: true } }).symbols;
 * abs(1);
 * lastError(); // 0
 * ```
 */
export function lastError(): number {
  return shared.lastError;
}

type SyscallArgument = number | string | null | Memory;

interface Syscall {
  (nameOrNumber: string | number, ...values: SyscallArgument[]): bigint;
  /** As `syscall`, but a failure returns the negative errno and does not throw. */
  raw(nameOrNumber: string | number, ...values: SyscallArgument[]): bigint;
}

/**
 * Makes a system call with up to six arguments. Give its number, or on Linux its name. A failure throws a
 * `SyscallError`.
 *
 * ```ts
 * syscall("write", 1, "", 0); // 0n
 * syscall.raw("close", -1); // -9n
 * ```
 */
export const syscall: Syscall = Object.assign(syscallFunction("syscall", true), {
  raw: syscallFunction("syscall.raw", false),
});

/**
 * Tells which register or stack slot each argument and the result use. Call `toString()` on the answer for a table.
 *
 * ```ts
 * explain({ parameters: [struct({ x: "f64", y: "f64" })] }).parameters[0].parts.length; // 2
 * ```
 */
export function explain<const Name extends Abi>(signature: Signature & { readonly abi: Name }): Explanation<Name>;
/** Tells which register or stack slot each argument and the result use. Call `toString()` on the answer for a table. */
export function explain(signature: Signature | CType): Explanation;
export function explain(signature: Signature | CType): Explanation<Abi> {
  return explainSignature(parseSignature(hostModel, "explain()", signature));
}
