// Functions that are known only by address: what `bind` gives, and what frees a string.
import { wrongType } from "../abi/errors.ts";
import { POINTER, VOID } from "../abi/scalars.ts";
import { signatureKey } from "../abi/signature.ts";
import { type CheckedSignature, type ClassFinder, isAddress } from "../abi/types.ts";
import { findFree } from "../loading/allocator.ts";
import type { UserFunction } from "../marshal/scope.ts";
import { BoundedCache } from "../system/cache.ts";
import { once } from "../system/once.ts";
import { createFunction, targetOf } from "./function.ts";
import type { Target } from "./target.ts";

/** Virtual calls bind the same few addresses again and again. */
const bound = new BoundedCache<UserFunction>();

export function functionAt(
  address: number,
  signature: CheckedSignature,
  name: string,
  findClass: ClassFinder | undefined,
): UserFunction {
  const site = `${name}()`;
  const free = freeFor(site, signature);
  const create = (): UserFunction => createFunction({ site, signature, symbol: { address }, free }, name, findClass);
  return bound.get(
    `${address} ${signatureKey(signature)} ${free?.key} ${signature.nonblocking} ${!findClass} ${name}`,
    create,
  );
}

function requireFree(site: string, name: string, handle: bigint | undefined): number {
  const address = findFree(name, handle);
  if (address !== 0) return address;
  throw new Error(`${site}: option "free" names ${JSON.stringify(name)}, which neither the library nor libc has`);
}

/** Checks a signature's `free`. A name is looked for under `handle` first. */
export function freeFor(site: string, { free, abi }: CheckedSignature, handle?: bigint): Target["free"] {
  if (free === undefined) return undefined;
  const target = targetOf(free);
  const [parameter, ...others] = target?.signature.parameters ?? [];
  if (typeof free !== "string" && (!parameter || !isAddress(parameter) || others.length > 0))
    throw wrongType(`${site}: option "free"`, "a C function that takes one pointer, or the name of one", free);
  const address = target?.symbol.address ?? requireFree(site, free as string, handle);
  const plain = {
    parameters: [POINTER],
    fixedCount: 1,
    result: VOID,
    variadic: false,
    errno: false,
    method: false,
    abi,
  };
  const signature = target ? { ...target.signature, parameters: [POINTER], errno: false } : plain;
  const call = once(() => functionAt(address, signature, "free", undefined));
  return {
    key: `${address} ${target?.lifetime?.id}`,
    call(pointer) {
      target?.lifetime?.lease.check(`${site}: option "free"`);
      call()(pointer);
    },
  };
}
