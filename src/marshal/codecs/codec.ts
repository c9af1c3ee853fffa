import type { Type } from "../../abi/types.ts";
import type { Code, Emitter, Place, Site } from "../emitter.ts";
import type { Scope } from "../scope.ts";

export type Loader = (view: DataView, at: number) => unknown;
export type Storer = (view: DataView, at: number, value: unknown, scope: Scope, site: string) => void;
export type ListLoader = (view: DataView, at: number, length: number) => unknown[];
export type ListStorer = (
  view: DataView,
  at: number,
  value: unknown,
  length: number,
  scope: Scope,
  site: string,
) => void;

/** How one kind of type crosses between JavaScript and memory. */
export interface Codec<T extends Type> {
  /** Emits statements that check the variable `value` and store it. Memory is already zero if the type has gaps. */
  store(out: Emitter, type: T, value: Code, place: Place, site: Site, inner: Codecs): void;
  /** An expression for the value at `place`. It runs none of the user's code. */
  load(out: Emitter, type: T, place: Place, inner: Codecs): Code;
}

/** What a codec uses for the types inside its own. */
export interface Codecs {
  store(out: Emitter, type: Type, value: Code, place: Place, site: Site): void;
  load(out: Emitter, type: Type, place: Place): Code;
  /** Clears the memory first if the type has gaps. */
  storerOf(type: Type): Storer;
  /** For any number of `element`s. It clears the memory as `storerOf` does. */
  listStorerOf(element: Type): ListStorer;
}
