// The errors that C text can cause.
import { MAX_NESTING } from "../abi/limits.ts";

/** Anything that has a place in the source. */
export interface Located {
  /** The offset in the text once its continued lines are joined. */
  readonly at: number;
}

/** What the parser throws. Its entry point turns it into a SyntaxError with a line and a column. */
export class Refusal extends Error {
  readonly at: number;

  constructor(where: Located, message: string) {
    super(message);
    this.at = where.at;
  }
}

/** One of the limits that keep time and memory in proportion to the source. */
export class OverLimit extends Refusal {}

/** An expression has a name that nothing declares, so every expression around it fails in the same way. */
export class UnknownName extends Refusal {}

/** For what concerns one name only, which is then refused when it is read. */
export function orRefusal<T>(build: () => T): T | Refusal {
  try {
    return build();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** For valid C that only a compiler can read. */
export function needsBindgen(where: Located, message: string, Kind = Refusal): Refusal {
  return new Kind(where, `${message}. For a real header, use "eightbyte bindgen"`);
}

export function checkDepth(where: Located, depth: number): number {
  if (depth > MAX_NESTING) throw new OverLimit(where, `declarations nest at most ${MAX_NESTING} levels deep`);
  return depth;
}

/** Gives a place in the source to the complaints of the type builders. */
export function located<T>(where: Located, build: () => T): T {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    throw new Refusal(where, error.message.replace(/^\w+\(\): /, "").replace(/\.$/, ""));
  }
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
