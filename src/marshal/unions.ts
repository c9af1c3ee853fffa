import { type Field, isFlexible, namedFields, type RecordType } from "../abi/types.ts";
import { allocateBlock, type Block, copyBytes } from "../memory/block.ts";
import type { Codec, Codecs, Loader } from "./codec.ts";
import { type Code, Emitter, Place } from "./emitter.ts";
import { loadField, property, storeField } from "./fields.ts";
import { checkIsObject } from "./sequences.ts";

/**
 * How values of one union type carry their bytes. Only the user knows which member is live, and decoding the
 * wrong one could follow a wild pointer, so members are getters.
 */
interface Carrier {
  /** The key of the copy of the union's bytes. */
  readonly key: symbol;
  readonly members: PropertyDescriptorMap;
  readonly prototype: object;
}

const safeGetters = new WeakSet<object>();
const carriers = new WeakMap<RecordType, Carrier>();

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

function createCarrier(type: RecordType, inner: Codecs): Carrier {
  const key = Symbol("union");
  const fields = namedFields(type.fields).filter((field) => !isFlexible(field.type));
  const members: PropertyDescriptorMap = Object.create(null);
  members[INSPECT] = members.toJSON = { value: printable, configurable: true };
  for (const field of fields) {
    let load: Loader | undefined;
    function get(this: Record<symbol, Block>): unknown {
      load ??= compileMember(field, inner);
      return deepFreeze(load(this[key].view, this[key].offset));
    }
    members[field.name] = { get, set: refuseChange, configurable: true };
    if (!field.type.hasPointers) safeGetters.add(get);
  }
  const carrier = { key, members, prototype: Object.create(Object.prototype, members) };
  carriers.set(type, carrier);
  return carrier;
}

/** A member is decoded afresh on each read, so a change inside it would be lost without a word. */
function deepFreeze(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  for (const part of Object.values(value)) deepFreeze(part);
  return Object.freeze(value);
}

function refuseChange(): never {
  throw new TypeError("a union that came from C is read-only: pass a new object with the one member that you set");
}

/** A plain copy with the members that are safe to decode whichever one is live. */
function printable(this: Record<string, unknown>): object {
  const descriptors = [Object.getPrototypeOf(this), this].flatMap((owner) =>
    Object.entries(Object.getOwnPropertyDescriptors(owner)),
  );
  const shown = descriptors.filter(([, { enumerable, get }]) => enumerable || (get && safeGetters.has(get)));
  return Object.fromEntries(shown.map(([name]) => [name, this[name]]));
}

function compileMember(field: Field, inner: Codecs): Loader {
  const out = new Emitter(["view", "at"]);
  out.line(`return ${loadField(out, field, new Place("view", "at"), inner)};`);
  return out.compile();
}

function carrierOf(type: RecordType, inner: Codecs): Carrier {
  return carriers.get(type) ?? createCarrier(type, inner);
}

/** The key is enumerable, so that a spread copy of the object can still be passed back. */
function attachBytes(object: Record<symbol, Block>, key: symbol, view: DataView, at: number, size: number): object {
  const block = allocateBlock(size, 1);
  copyBytes(block.view, block.offset, view, at, size);
  object[key] = block;
  return object;
}

function addMembers(object: object, members: PropertyDescriptorMap): object {
  if (!Object.hasOwn(object, "toJSON") || members.toJSON.get) return Object.defineProperties(object, members);
  // The struct has a field of that name.
  const { toJSON: _, ...others } = members;
  return Object.defineProperties(object, others);
}

/** An expression for `object` with the members of the anonymous union at `place` added. */
export function addUnionMembers(out: Emitter, type: RecordType, object: Code, place: Place, inner: Codecs): Code {
  const { key, members } = carrierOf(type, inner);
  const withMembers = out.call(addMembers, object, out.constant(members));
  return out.call(attachBytes, withMembers, out.constant(key), place.both, type.size);
}

/** Whether a copy of a union from C was given a member, as in `{ ...value, member }`. */
function setsMember(value: object, names: readonly string[]): boolean {
  return names.some((name) => Object.prototype.propertyIsEnumerable.call(value, name));
}

function choiceError(choices: string[][], given: boolean[], site: string): TypeError {
  const list = (chosen: string[][]): string => chosen.map((names) => names.join("+")).join(", ");
  const got = list(choices.filter((_, index) => given[index])) || "none";
  return new TypeError(`${site} must have exactly one of the union's members (${list(choices)}), got ${got}`);
}

export const unionCodec: Codec<RecordType> = {
  store(out, type, value, place, site, inner) {
    checkIsObject(out, value, "an object with one member", site);
    const members = type.fields.filter((field) => namedFields([field]).length > 0);
    const choices = members.map((field) => namedFields([field]).map(({ name }) => name));
    const block = out.temporary(`${value}[${out.constant(carrierOf(type, inner).key)}]`);
    const isUnchanged = `${block} !== undefined && !${out.call(setsMember, value, out.constant(choices.flat()))}`;
    out.line(`if (${isUnchanged}) ${out.call(copyBytes, place.both, `${block}.view, ${block}.offset`, type.size)};`);
    if (members.length === 0) return;

    out.line("else {");
    const given = choices.map((names) =>
      out.temporary(names.map((name) => `${property(value, name)} !== undefined`).join(" || ")),
    );
    const error = out.call(choiceError, out.constant(choices), `[${given}]`, site.code);
    out.line(`if (${given.map((flag) => `(${flag} ? 1 : 0)`).join(" + ")} !== 1) throw ${error};`);
    members.forEach((field, index) => {
      out.line(`if (${given[index]}) {`);
      storeField(out, field, value, place, site, inner);
      out.line("}");
    });
    out.line("}");
  },
  load(out, type, place, inner) {
    const { key, prototype } = carrierOf(type, inner);
    return out.call(attachBytes, `Object.create(${out.constant(prototype)})`, out.constant(key), place.both, type.size);
  },
};
