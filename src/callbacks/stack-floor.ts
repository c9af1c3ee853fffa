// Finds how deep in the stack a callback may still enter JavaScript.
import { shimFunction } from "../shim/load.ts";

const stackPointer = shimFunction("eb_stack_pointer", [], "f64");

/** A little more than V8's default. A limit that the user has raised may lie beyond the real stack. */
const DEEPEST_PROBE = 1280 << 10;
/** Enough to compile and run the code that reports the overflow. */
const MARGIN = 64 << 10;

/**
 * The lowest address from which a callback may enter this thread, or zero if there is no limit within reach.
 * V8 aborts the process if C calls back from far below its limit, and no runtime says where that is. So this runs into it.
 */
export function findStackFloor(): number {
  const here = stackPointer() as () => number;
  const end = here() - DEEPEST_PROBE;
  function descend(depth: number): number {
    if (depth % 256 === 0 && here() < end) return 0;
    try {
      return descend(depth + 1);
    } catch {
      return here() + MARGIN;
    }
  }
  return descend(0);
}
