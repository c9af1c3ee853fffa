// What a codec is.
import type { Type } from "../../abi/types.ts";
import type { Code, Emitter, Place, Site } from "../emitter.ts";
import type { Storers } from "../scope.ts";

/** How one kind of type crosses between JavaScript and memory. */
export interface Codec<T extends Type> {
  /** Emits statements that check the variable `value` and store it. Memory is already zero if the type has gaps. */
  store(out: Emitter, type: T, value: Code, place: Place, site: Site, inner: Codecs): void;
  /** An expression for the value at `place`. It runs none of the user's code. */
  load(out: Emitter, type: T, place: Place, inner: Codecs): Code;
}

/** What a codec uses for the types inside its own. */
export interface Codecs extends Storers {
  /** Whether the memory is all zero, and a value may leave out fields and elements. */
  readonly isPartial: boolean;
  store(out: Emitter, type: Type, value: Code, place: Place, site: Site): void;
  load(out: Emitter, type: Type, place: Place): Code;
}
