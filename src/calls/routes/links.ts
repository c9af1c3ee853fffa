// The two ways in which the runtime's own FFI can reach a function of scalars.
import type { NativeFunction, NativeSignature } from "../../backends/backend.ts";
import { backend } from "../../backends/select.ts";
import type { Code, Emitter } from "../../marshal/emitter.ts";
import { shimFunction } from "../../shim/load.ts";
import { BoundedCache } from "../../system/cache.ts";
import { addressOfTarget } from "../argument-checks.ts";
import type { Target } from "../target.ts";

export interface Linker {
  link(signature: NativeSignature): NativeFunction;
  /** Arguments that follow the function's own. */
  trailing(out: Emitter): readonly Code[];
}

export function directLinker({ symbol, lifetime }: Target): Linker {
  return {
    trailing: () => [],
    link(signature) {
      const linked = backend.link(symbol, signature);
      lifetime?.adopt(linked);
      return linked.call;
    },
  };
}

const jumps = new BoundedCache<NativeFunction>();

/** Through the shim's jump.S, which adds what the runtime cannot: what a variadic callee needs, and a call by address. */
export function jumpLinker(target: Target): Linker {
  return {
    trailing: (out) => [addressOfTarget(out, target)],
    link({ parameters, result }) {
      const name = `eb_jump_${parameters.filter((type) => type === "f32" || type === "f64").length}`;
      return jumps.get(`${parameters} ${result}`, () => shimFunction(name, [...parameters, "f64"], result)());
    },
  };
}
