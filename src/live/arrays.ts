// What live arrays have beyond the generated `at`.
import { describe } from "../abi/errors.ts";
import { isAddress, type SequenceType } from "../abi/types.ts";
import { loadFrom } from "../marshal/following.ts";
import { type LiveObject, POSITION } from "../marshal/live-object.ts";
import { textUpTo } from "../marshal/text.ts";
import { REGION, TYPE } from "../memory/addressable.ts";
import type { Region } from "../memory/region.ts";
import { isText, PRINTING } from "./printing.ts";
import { basePrototype, indexIn, refuseAssignment } from "./prototypes.ts";

/** The method that gives the type's length, where generated code finds it in one step. */
export const LENGTH: unique symbol = Symbol("length");
export const LABEL: unique symbol = Symbol("label");
export const STORE: unique symbol = Symbol("store");

export interface Label {
  readonly type: SequenceType;
  /** What messages call the array: its field, if it is one. */
  readonly name: string;
}

export interface LiveList extends LiveObject {
  [LABEL](): Label;
  readonly length: number | undefined;
  at(index: unknown): unknown;
  /** Writes an element at any position. */
  readonly [STORE]: (region: Region, at: number, value: unknown, site: string) => void;
}

export type ArrayClass = new (region: Region, position: number, length: number, label: Label) => LiveList;

/** An array with no length of its own ends where its memory does, if that is known. */
function lengthOf(list: LiveList): number {
  const { flexible, length, element } = list[LABEL]().type;
  if (!flexible || element.size === 0) return length;
  const { base, end } = list[REGION]();
  return Math.max(Math.floor((end - base - list[POSITION]()) / element.size), 0);
}

/** The address of an element, after every check. */
export function addressOfElement(list: LiveList, given: unknown): number {
  const { name, type } = list[LABEL]();
  const region = list[REGION]();
  region.check(name);
  const index = typeof given === "bigint" ? Number(given) : given;
  const length = lengthOf(list);
  if (typeof index === "number" && Number.isInteger(index) && index >= 0 && index < length) {
    const address = region.base + list[POSITION]() + index * type.element.size;
    if (Number.isSafeInteger(address + type.element.size)) return address;
  }
  const expected = Number.isFinite(length)
    ? `an integer below ${length}, and not negative`
    : "an integer that is not negative and keeps the address valid";
  throw new (typeof index === "number" ? RangeError : TypeError)(
    `${name}: the index must be ${expected}, got ${describe(given)}`,
  );
}

export function checkedIndex(list: LiveList, index: unknown): number {
  addressOfElement(list, index);
  return Number(index);
}

const MEMBERS = {
  get length(): number | undefined {
    const length = lengthOf(this as unknown as LiveList);
    return Number.isFinite(length) ? length : undefined;
  },
  set length(_) {
    throw new TypeError(`${(this as unknown as LiveList)[LABEL]().name}: the length cannot be changed`);
  },
  get [TYPE](): SequenceType {
    return (this as unknown as LiveList)[LABEL]().type;
  },
  toString(this: LiveList): string {
    const { name, type } = this[LABEL]();
    if (!isText(type)) return Object.prototype.toString.call(this);
    const region = this[REGION]();
    region.check(name);
    if (region.isPlain) return textUpTo(region.base + this[POSITION](), lengthOf(this), 1);
    return loadFrom(region, 0, () => textUpTo(region.base + this[POSITION](), lengthOf(this), 1)) as string;
  },
  /** Without this, `String(p)` would ask the Proxy for it, which takes longer than the text does. */
  [Symbol.toPrimitive](this: LiveList): string {
    return this.toString();
  },
  *[Symbol.iterator](this: LiveList): Generator<unknown> {
    const { name, type } = this[LABEL]();
    this[REGION]().check(name);
    const length = lengthOf(this);
    const endsAtNull = type.flexible && isAddress(type.element);
    if (!endsAtNull && !Number.isFinite(length))
      throw new TypeError(
        `${name} has no length and no NULL to end at, so it cannot be iterated. Give array() a length.`,
      );
    for (let index = 0; index < length; index++) {
      const element = this.at(index);
      if (endsAtNull && element === null) return;
      yield element;
    }
  },
};

export const ARRAY_PROTOTYPE: object = basePrototype([PRINTING, MEMBERS], {
  get(target, key, list: LiveList) {
    const index = indexIn(key);
    return index === undefined ? Reflect.get(target, key, list) : list.at(index);
  },
  set(_, key, value, list: LiveList) {
    const index = indexIn(key) ?? refuseAssignment(list, key);
    const address = addressOfElement(list, index);
    const region = list[REGION]().reaching(address, list[LABEL]().type.element.size);
    list[STORE](region, region.positionOf(address), value, `${list[LABEL]().name}[${index}]`);
    return true;
  },
});
