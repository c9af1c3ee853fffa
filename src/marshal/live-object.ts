// What the codecs know of live objects. The classes themselves are made in src/live, from these codecs.
import type { LiveTarget } from "../abi/derived.ts";
import type { Type } from "../abi/types.ts";
import { ADDRESS, BYTE_LENGTH, LEASE, REGION, TYPE } from "../memory/addressable.ts";
import type { Lease } from "../memory/lease.ts";
import { shareWithOtherCopies } from "../memory/other-copies.ts";
import type { Region } from "../memory/region.ts";
import type { Source } from "../memory/sources.ts";
import type { Code, Emitter } from "./emitter.ts";

/** The method that gives a live object's position in its region's view. */
export const POSITION: unique symbol = Symbol("position");

/** Its state is private, so reflection can neither read unmapped memory through it nor copy where it lies. */
export abstract class LiveObject implements Source {
  declare readonly [TYPE]: Type;
  abstract [REGION](): Region;
  abstract [POSITION](): number;
  abstract [ADDRESS](site: string): number;

  [BYTE_LENGTH](): number {
    const { base, end } = this[REGION]();
    return this[TYPE].size || end - (base + this[POSITION]());
  }

  get [LEASE](): Lease {
    return this[REGION]().lease;
  }

  /** `deepStrictEqual` compares this, so two that lie apart never pass for equal. */
  get [Symbol.toStringTag](): string {
    try {
      return `live ${this[TYPE].name} at 0x${(this[REGION]().base + this[POSITION]()).toString(16)}`;
    } catch {
      // Inspectors also ask the prototypes.
      return "live object";
    }
  }
}

/** Every copy of eightbyte marks its live objects so, since their fields must not be read as a plain value's are. */
const IS_LIVE = Symbol.for("eightbyte.live.1");

Object.defineProperty(shareWithOtherCopies(LiveObject.prototype), IS_LIVE, { value: true });

export function isLive(value: unknown): value is object {
  return typeof value === "object" && value !== null && IS_LIVE in value;
}

export function isPlainObject(out: Emitter, value: Code): Code {
  return `typeof ${value} === "object" && ${value} !== null && ${value}[${out.constant(IS_LIVE)}] === undefined`;
}

/** An expression for the live object at a position of a region. */
export function newLive(out: Emitter, { type, findClass }: LiveTarget, region: Code, at: Code): Code {
  const [Class, ...values] = findClass(type);
  const others = values.map((value) => (typeof value === "number" ? value : out.constant(value)));
  return `new ${out.constant(Class)}(${[region, at, ...others].join(", ")})`;
}
