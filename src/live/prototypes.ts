/* What all live objects share. Their prototypes end in a Proxy, which sees only the keys that no field answers to. */
import { suggest } from "../abi/errors.ts";
import { type Field, isRecord, namedFields, type Type } from "../abi/types.ts";
import { backend } from "../backends/select.ts";
import { Emitter } from "../marshal/emitter.ts";
import { LiveObject, POSITION } from "../marshal/live.ts";
import { REGION, TYPE } from "../memory/addressable.ts";

/** Whether a value of this type is given as a live object, so that an assignment to a part of it is not lost. */
export function hasParts(type: Type): boolean {
  return isRecord(type) || "element" in type;
}

export function isList(type: Type): boolean {
  return type.kind === "array" || type.kind === "vector";
}

/** The fields of a struct, union or complex number. */
export function fieldsOf(type: Type): Field[] {
  if (isRecord(type)) return namedFields(type.fields);
  if (type.kind !== "complex") return [];
  const { element } = type;
  return ["re", "im"].map((name, index) => ({ name, type: element, offset: index * element.size, anonymous: false }));
}

export function noFieldError(site: string, type: Type, name: string): TypeError {
  const names = fieldsOf(type).map((field) => field.name);
  return new TypeError(`${site} has no field ${JSON.stringify(name)}.${suggest(name, names)}`);
}

export function refuseAssignment(live: LiveObject, key: string | symbol): never {
  throw noFieldError(live[TYPE].name, live[TYPE], String(key));
}

/** A prototype that has `LiveObject`'s members and `members`, and gives all other keys to `traps`. */
export function basePrototype(
  members: readonly object[],
  keys: readonly symbol[],
  traps: ProxyHandler<object>,
): object {
  const prototype = Object.create(LiveObject.prototype);
  for (const source of members) {
    for (const key of Reflect.ownKeys(source))
      Object.defineProperty(prototype, key, { ...Object.getOwnPropertyDescriptor(source, key), enumerable: false });
  }
  // An assignment stops at these, and so makes an own property without reaching the Proxy.
  for (const key of [REGION, POSITION, ...keys]) Object.defineProperty(prototype, key, { writable: true });
  return Object.defineProperty(prototype, TRAPS, { value: traps });
}

const TRAPS = Symbol("traps");

function trapsOf(receiver: object): ProxyHandler<object> | undefined {
  return TRAPS in receiver ? (receiver[TRAPS] as ProxyHandler<object>) : undefined;
}

// `instanceof` must find LiveObject before it reaches a Proxy, so there is only one, which asks the object what to do.
Object.setPrototypeOf(
  LiveObject.prototype,
  new Proxy(
    {},
    {
      get: (target, key, receiver) => (trapsOf(receiver)?.get ?? Reflect.get)(target, key, receiver),
      set: (target, key, value, receiver) => (trapsOf(receiver)?.set ?? Reflect.set)(target, key, value, receiver),
    },
  ),
);

/** A class whose constructor stores its arguments under `keys`. Each has its own text, and so its own type feedback. */
export function createClass<Class>(base: object, extraKeys: readonly symbol[]): Class & { prototype: object } {
  const out = new Emitter([]);
  const keys = [REGION, POSITION, ...extraKeys].map((key) => out.constant(key));
  const declarations = backend.declaresFieldsFast ? keys.map((key) => `[${key}];`).join(" ") : "";
  const stores = keys.map((key, index) => `this[${key}] = v${index};`).join(" ");
  out.line(`return class Live { ${declarations} constructor(${keys.map((_, index) => `v${index}`)}) { ${stores} } };`);
  const created = out.compile<() => Class & { prototype: object }>()();
  Object.setPrototypeOf(created.prototype, base);
  return created;
}
