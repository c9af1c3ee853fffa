/* Functions that are known only by address: what `bind` gives, and what frees a string. */
import { wrongType } from "../abi/errors.ts";
import { POINTER, VOID } from "../abi/scalars.ts";
import { signatureKey } from "../abi/signature.ts";
import { type CheckedSignature, isAddress } from "../abi/types.ts";
import { C_LIBRARY } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { loader } from "../loading/loader.ts";
import { openLibrary } from "../loading/search.ts";
import type { UserFunction } from "../marshal/scope.ts";
import { BoundedCache } from "../system/cache.ts";
import { once } from "../system/once.ts";
import { createFunction, targetOf } from "./function.ts";
import type { Target } from "./target.ts";

/** Virtual calls bind the same few addresses again and again. */
const bound = new BoundedCache<UserFunction>();

export function functionAt(address: number, signature: CheckedSignature, name: string): UserFunction {
  const site = `${name}()`;
  const free = freeFor(site, signature);
  const create = (): UserFunction => createFunction({ site, signature, symbol: { address }, free }, name);
  return bound.get(`${address} ${signatureKey(signature)} ${free?.key} ${signature.nonblocking} ${name}`, create);
}

const libc = once(() => openLibrary(C_LIBRARY[backend.os]));

function findFree(site: string, name: string, handle: bigint | undefined): number {
  const inLibc = loader.find(libc().handle, name);
  const own = handle === undefined ? 0 : loader.find(handle, name);
  if (own !== 0 && own !== inLibc) return own;
  // A program or LD_PRELOAD can replace libc's malloc, and libraries then use that one.
  if (inLibc !== 0) return (backend.os === "windows" ? 0 : loader.find(loader.program().handle, name)) || inLibc;
  throw new Error(`${site}: option "free" names ${JSON.stringify(name)}, which neither the library nor libc has`);
}

/** Checks a signature's `free`. A name is looked for under `handle` first. */
export function freeFor(site: string, { free, abi }: CheckedSignature, handle?: bigint): Target["free"] {
  if (free === undefined) return undefined;
  const target = targetOf(free);
  const [parameter, ...others] = target?.signature.parameters ?? [];
  if (typeof free !== "string" && (!parameter || !isAddress(parameter) || others.length > 0))
    throw wrongType(`${site}: option "free"`, "a C function that takes one pointer, or the name of one", free);
  const address = target?.symbol.address ?? findFree(site, free as string, handle);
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
  const call = once(() => functionAt(address, signature, "free"));
  return {
    key: `${address} ${target?.lifetime?.id}`,
    call(pointer) {
      target?.lifetime?.lease.check(`${site}: option "free"`);
      call()(pointer);
    },
  };
}
