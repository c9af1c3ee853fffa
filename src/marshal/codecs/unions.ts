// The codec of unions, whose values keep their bytes and decode a member when it is read.
import { layoutPrint } from "../../abi/likeness.ts";
import { type Field, isFlexible, namedFields, type RecordType } from "../../abi/types.ts";
import { REGION } from "../../memory/addressable.ts";
import type { Region } from "../../memory/region.ts";
import { type Code, Emitter, Place, quote, type Site } from "../emitter.ts";
import { type Loader, loadFrom } from "../following.ts";
import { carry, storeObject } from "../live-copies.ts";
import { LiveObject } from "../live-object.ts";
import type { Scope } from "../scope.ts";
import { Snapshot } from "../snapshot.ts";
import type { Codec, Codecs } from "./codec.ts";
import { loadField, property, storeField } from "./fields.ts";
import { showing } from "./integers.ts";

/**
 * How values of one union type carry their bytes. Only the user knows which member is live, and decoding the
 * wrong one could follow a wild pointer, so members are getters.
 */
interface Carrier {
  /** The key of the copy of the union's bytes. Types with the same layout share it. */
  readonly key: symbol;
  readonly members: PropertyDescriptorMap;
  readonly prototype: object;
}

const safeGetters = new WeakSet<object>();
const carriers = new WeakMap<RecordType, Carrier>();

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** Marks an object whose members decode when they are read. */
const DECODES = Symbol.for("eightbyte.union.1");
const keys = new Map<string, symbol>();

function bytesKey(type: RecordType): symbol {
  const print = layoutPrint(type);
  return keys.get(print) ?? (keys.set(print, Symbol("union")).get(print) as symbol);
}

function createCarrier(type: RecordType, inner: Codecs): Carrier {
  const key = bytesKey(type);
  const fields = namedFields(type.fields).filter((field) => !isFlexible(field.type));
  const members: PropertyDescriptorMap = Object.create(null);
  members[INSPECT] = members.toJSON = { value: printable, configurable: true };
  members[DECODES] = { value: true, configurable: true };
  for (const field of fields) {
    let load: Loader | undefined;
    function get(this: Record<symbol, Snapshot>): unknown {
      load ??= compileMember(field, inner);
      const region = this[key][REGION]();
      return deepFreeze(loadFrom(region, region.positionOf(region.start), load));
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
  if (typeof value !== "object" || value === null || value instanceof LiveObject) return value;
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
  return showing(() => Object.fromEntries(shown.map(([name]) => [name, this[name]])));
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
function attachBytes(
  object: Record<symbol, Snapshot>,
  key: symbol,
  view: DataView,
  at: number,
  type: RecordType,
): object {
  object[key] = new Snapshot(type, view, at);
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
  return out.call(attachBytes, withMembers, out.constant(key), place.both, out.constant(type));
}

/** The bytes of a union that came from C, if `value` has them and has not been given another member. */
function unchangedBytes(type: RecordType, value: object): Region | undefined {
  const bytes = (value as Record<symbol, Snapshot | undefined>)[bytesKey(type)]?.[REGION]();
  if (bytes === undefined) return undefined;
  return namedFields(type.fields).some(({ name }) => Object.prototype.propertyIsEnumerable.call(value, name))
    ? undefined
    : bytes;
}

/** Whether `name` is a member of a union from C. Reading it to find out could follow a wild pointer. */
function isDecoded(value: object, name: string): boolean {
  const owner = Object.hasOwn(value, name) ? value : Object.getPrototypeOf(value);
  return DECODES in value && Object.getOwnPropertyDescriptor(owner, name)?.get !== undefined;
}

function choiceError(choices: string[][], given: boolean[], value: object, site: string): TypeError {
  const list = (chosen: string[][]): string => chosen.map((names) => names.join("+")).join(", ");
  const got = list(choices.filter((_, index) => given[index])) || "none";
  const cause = DECODES in value ? ", in a union of another type or from another copy of eightbyte" : "";
  return new TypeError(`${site} must have exactly one of the union's members (${list(choices)}), got ${got}${cause}`);
}

/** Returns false if `value` is not such a union. */
function restorer(type: RecordType) {
  const whole = { type, split: type.size, gap: 0 };
  return (value: object, view: DataView, at: number, scope: Scope, site: string): boolean => {
    const bytes = unchangedBytes(type, value);
    if (bytes) carry(bytes, bytes.positionOf(bytes.start), view, at, whole, scope, site);
    return bytes !== undefined;
  };
}

function storeMember(out: Emitter, type: RecordType, value: Code, place: Place, site: Site, inner: Codecs): void {
  const members = type.fields.filter((field) => namedFields([field]).length > 0);
  const choices = members.map((field) => namedFields([field]).map(({ name }) => name));
  const restored = out.call(restorer(type), value, place.both, out.scope, site.code);
  out.line(`if (${value}[${out.constant(bytesKey(type))}] === undefined || !${restored}) {`);
  if (members.length > 0) {
    // A union of another type must not have its members tried one by one.
    const decodes = out.temporary(`${value}[${out.constant(DECODES)}] === true`);
    const has = (name: string): Code =>
      `(${decodes} && ${out.call(isDecoded, value, quote(name))} || ${property(value, name)} !== undefined)`;
    const given = choices.map((names) => out.temporary(names.map(has).join(" || ")));
    const error = out.call(choiceError, out.constant(choices), `[${given}]`, value, site.code);
    out.line(
      `if (${given.map((flag) => `(${flag} ? 1 : 0)`).join(" + ")} ${inner.isPartial ? ">" : "!=="} 1) throw ${error};`,
    );
    members.forEach((field, index) => {
      out.line(`if (${given[index]}) {`);
      storeField(out, field, value, place, site, inner);
      out.line("}");
    });
  }
  out.line("}");
}

export const unionCodec: Codec<RecordType> = {
  store(out, type, value, place, site, inner) {
    storeObject(out, type, value, place, site, "an object with one member", () =>
      storeMember(out, type, value, place, site, inner),
    );
  },
  load(out, type, place, inner) {
    const { key, prototype } = carrierOf(type, inner);
    return out.call(
      attachBytes,
      `Object.create(${out.constant(prototype)})`,
      out.constant(key),
      place.both,
      out.constant(type),
    );
  },
};
