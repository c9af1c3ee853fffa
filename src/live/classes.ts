// Generates the class of each live type. A field's code is compiled when it is first used.
import { liveTarget } from "../abi/derived.ts";
import { fieldSite } from "../abi/errors.ts";
import {
  type Binder,
  type ClassFinder,
  type Field,
  isFlexible,
  isRecord,
  type SequenceType,
  type Type,
} from "../abi/types.ts";
import { functionAt } from "../calls/function-pointers.ts";
import { type Code, Emitter, Place, Site } from "../marshal/emitter.ts";
import { followerOf, functionFollower, loadCodeAddress, loadHalves } from "../marshal/following.ts";
import { type LiveObject, newLive, POSITION } from "../marshal/live-object.ts";
import { fieldsOf, hasParts, isList } from "../marshal/parts.ts";
import { REGION, TYPE } from "../memory/addressable.ts";
import type { Region } from "../memory/region.ts";
import { perType } from "../system/cache.ts";
import { once } from "../system/once.ts";
import { loadPart, openRegion, storePart } from "./accessors.ts";
import {
  ARRAY_PROTOTYPE,
  type ArrayClass,
  addressOfElement,
  checkedIndex,
  LABEL,
  type Label,
  LENGTH,
  STORE,
} from "./arrays.ts";
import { createClass } from "./prototypes.ts";
import { CLASS, RECORD_PROTOTYPE, type RecordClass } from "./records.ts";

/** `name` is what messages call an array. */
export function findClass(type: Type, name: string = type.name): ReturnType<ClassFinder> {
  if (!isList(type)) return [classOf(type)];
  const label: Label = { type: type as SequenceType, name };
  return [listClassOf(label.type), label.type.length, label];
}

export const bindAddress: Binder = (address, signature, name) => functionAt(address, signature, name, findClass);

/** An expression for the value or the live object at `place`. In a live object, every pointer to a struct is live. */
function readPart(out: Emitter, part: Pick<Field, "type" | "bits">, place: Place, site: Site, name: string): Code {
  const { type } = part;
  if (hasParts(type)) return newLive(out, { type, findClass: () => findClass(type, name) }, "region", place.at);
  if (type.kind === "function")
    return out.call(functionFollower(type, bindAddress), loadCodeAddress(place), "region", place.at, site.code);
  const target =
    type.kind === "pointer" && isRecord(type.target()) ? { type: type.target(), findClass } : liveTarget(type);
  return target
    ? out.call(followerOf(target), loadHalves(place), "region", place.at)
    : loadPart(out, part, place, site);
}

function overlapsPointer(field: Field, fields: readonly Field[]): boolean {
  const end = ({ offset, type }: Field): number => offset + type.size;
  return fields.some((other) => other.type.hasPointers && other.offset < end(field) && field.offset < end(other));
}

function compileField(type: Type, field: Field, fields: readonly Field[]): PropertyDescriptor {
  const name = fieldSite(type.name, field.name);
  const site = new Site(name);
  const getter = new Emitter([]);
  getter.line(`return ${readPart(getter, field, openRegion(getter, site, field.offset), site, name)};`);
  const setter = new Emitter(["value"]);
  const place = openRegion(setter, site, field.offset);
  if (isFlexible(field.type))
    setter.line(
      `throw new TypeError(${site.append(" has no length, so it can only be assigned element by element").code});`,
    );
  else storePart(setter, field, place, site, overlapsPointer(field, fields));
  return { get: getter.compile(), set: setter.compile() };
}

function defineLazily(prototype: object, name: string, compile: () => PropertyDescriptor): void {
  const compiled = once(() => {
    const descriptor = compile();
    Reflect.defineProperty(prototype, name, descriptor);
    return descriptor;
  });
  Object.defineProperty(prototype, name, {
    get() {
      return compiled().get?.call(this);
    },
    set(value) {
      compiled().set?.call(this, value);
    },
    enumerable: true,
    configurable: true,
  });
}

/** For a struct, a union or a complex number. */
const classOf: (type: Type) => RecordClass = perType((type) => {
  const created = createClass<RecordClass>(RECORD_PROTOTYPE, []);
  Object.defineProperties(created.prototype, { [TYPE]: { value: type }, [CLASS]: { value: created } });
  const fields = fieldsOf(type);
  for (const field of fields) defineLazily(created.prototype, field.name, () => compileField(type, field, fields));
  return created;
});

/** The slow path only mends the index. If it returned an element, JavaScriptCore would allocate every element. */
function openBounded(out: Emitter, { size }: Type): Place {
  out.line(`const region = this[${out.constant(REGION)}]();`);
  const isInside = `typeof index === "number" && index >>> 0 === index && index < this[${out.constant(LENGTH)}]()`;
  out.line(`if (!(${isInside}) || region.lease.isOver) index = ${out.call(checkedIndex, "this", "index")};`);
  return new Place("region.view", out.temporary(`this[${out.constant(POSITION)}]() + index * ${size}`));
}

/** An array with no length can run past its region's view. */
function openUnbounded(out: Emitter, { size }: Type): Place {
  out.line(`const address = ${out.call(addressOfElement, "this", "index")};`);
  out.line(`const region = this[${out.constant(REGION)}]().reaching(address, ${size});`);
  return new Place("region.view", "region.positionOf(address)");
}

/** One class serves every length. */
function createArrayClass(type: Type, open: (out: Emitter, element: Type) => Place): ArrayClass {
  const created = createClass<ArrayClass>(ARRAY_PROTOTYPE, [
    [LENGTH, 0],
    [LABEL, undefined],
  ]);
  const at = new Emitter(["index"]);
  const site = new Site("", `this[${at.constant(LABEL)}]().name`);
  at.line(`return ${readPart(at, { type }, open(at, type), site, type.name)};`);
  const store = once(() => {
    const out = new Emitter(["region", "at", "value", "site"]);
    storePart(out, { type }, new Place("region.view", "at"), new Site("", "site"), false);
    return out.compile<object>();
  });
  Object.defineProperties(created.prototype, { at: { value: at.compile() }, [STORE]: { get: store } });
  return created;
}

const boundedClassOf = perType((element) => createArrayClass(element, openBounded));
const unboundedClassOf = perType((element) => createArrayClass(element, openUnbounded));

function listClassOf({ element, flexible }: SequenceType): ArrayClass {
  return flexible ? unboundedClassOf(element) : boundedClassOf(element);
}

/** The live object for the struct, union or array at an address that is within the region's bounds. */
export function liveAt(type: Type, within: Region, address: number): LiveObject {
  const region = within.reaching(address, type.size);
  const at = region.positionOf(address);
  if (!isList(type)) return new (classOf(type))(region, at);
  const list = type as SequenceType;
  return new (listClassOf(list))(region, at, list.length, { type: list, name: type.name });
}
