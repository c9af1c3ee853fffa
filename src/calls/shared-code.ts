// A program can bind any number of addresses, and code of its own for each would take kilobytes.
import { signatureKey } from "../abi/signature.ts";
import { BoundedCache } from "../system/cache.ts";
import { hostCpu } from "../system/host.ts";
import type { Callee, Target } from "./target.ts";

/** The first addresses of a signature get code of their own, which is faster. */
const MOST_WITH_OWN_CODE = 64;

type Call = (...values: never[]) => unknown;

interface Family {
  members: number;
  readonly callee: Callee;
  readonly shared: Map<object, Call>;
}

const families = new BoundedCache<Family>();

export function ownOrShared<F extends Call>(target: Target, compile: (target: Target) => F): F {
  const { site, symbol, signature, lifetime, free } = target;
  if (lifetime || symbol.name !== undefined || !hostCpu) return compile(target);
  const family = families.get(`${signatureKey(signature)} ${free?.key}`, () => ({
    members: 0,
    callee: { site, address: symbol.address },
    shared: new Map(),
  }));
  if (++family.members <= MOST_WITH_OWN_CODE) return compile(target);
  const { callee, shared } = family;
  const call = shared.get(compile) ?? compile({ ...target, callee });
  shared.set(compile, call);
  return ((...values: never[]) => {
    // A getter among the arguments may call another of the family.
    const { site: outerSite, address: outerAddress } = callee;
    callee.site = site;
    callee.address = symbol.address;
    try {
      return call(...values);
    } finally {
      callee.site = outerSite;
      callee.address = outerAddress;
    }
  }) as F;
}
