// What live structs and unions have beyond their fields: `p[i]` is the i-th from there, as in C.
import { describe } from "../abi/errors.ts";
import { type LiveObject, POSITION } from "../marshal/live-object.ts";
import { REGION, TYPE } from "../memory/addressable.ts";
import type { Region } from "../memory/region.ts";
import { PRINTING } from "./printing.ts";
import { basePrototype, indexIn, refuseAssignment } from "./prototypes.ts";

export type RecordClass = new (region: Region, position: number) => LiveObject;

function indexError(live: LiveObject, index: number, first: number): RangeError {
  const [{ name, size }, { start, end }] = [live[TYPE], live[REGION]()];
  const expected = Number.isFinite(end)
    ? `from ${Math.ceil((start - first) / size) || 0} to ${Math.floor((end - first) / size) - 1}`
    : "that keeps the address valid";
  return new RangeError(`${name}: the index must be an integer ${expected}, got ${describe(index)}`);
}

function neighbour(live: LiveObject, index: number): LiveObject {
  const [{ name, size }, from] = [live[TYPE], live[REGION]()];
  from.check(name);
  const first = from.base + live[POSITION]();
  const address = first + index * size;
  if (!Number.isInteger(index) || !Number.isSafeInteger(address + size) || !from.contains(address, size))
    throw indexError(live, index, first);
  const region = from.reaching(address, size);
  return new (live as LiveObject & { [CLASS]: RecordClass })[CLASS](region, region.positionOf(address));
}

/** Where a prototype keeps its class, since a field may be named `constructor`. */
export const CLASS: unique symbol = Symbol("class");

export const RECORD_PROTOTYPE: object = basePrototype([PRINTING], {
  get(target, key, live: LiveObject) {
    const index = indexIn(key);
    return index === undefined ? Reflect.get(target, key, live) : neighbour(live, index);
  },
  set(_, key, __, live: LiveObject) {
    const index = indexIn(key) ?? refuseAssignment(live, key);
    throw new TypeError(
      `${live[TYPE].name}[${index}] cannot be assigned to. Assign to its fields, or use write(type, p[${index}], value).`,
    );
  },
});
