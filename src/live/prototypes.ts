// What all live objects share. Their prototypes end in a Proxy, which sees only the keys that no field answers to.
import { Emitter } from "../marshal/emitter.ts";
import { LiveObject, MARK, POSITION } from "../marshal/live-object.ts";
import { noFieldError } from "../marshal/parts.ts";
import { ADDRESS, REGION, TYPE } from "../memory/addressable.ts";
import type { Region } from "../memory/region.ts";

export function refuseAssignment(live: LiveObject, key: string | symbol): never {
  throw noFieldError(live[TYPE].name, live[TYPE], String(key));
}

/** As for a typed array, any key that reads as a number is an index, though it may be a bad one. */
export function indexIn(key: string | symbol): number | undefined {
  return typeof key === "string" && `${Number(key)}` === key ? Number(key) : undefined;
}

/** A prototype that has `LiveObject`'s members and `members`, and gives all other keys to `traps`. */
export function basePrototype(members: readonly object[], traps: ProxyHandler<object>): object {
  const prototype = Object.create(LiveObject.prototype);
  for (const source of members) {
    for (const key of Reflect.ownKeys(source))
      Object.defineProperty(prototype, key, { ...Object.getOwnPropertyDescriptor(source, key), enumerable: false });
  }
  // An assignment of the mark stops here, and so makes an own property without reaching the Proxy.
  return Object.defineProperties(prototype, { [TRAPS]: { value: traps }, [MARK]: { writable: true } });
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

function giveOut(region: Region, live: LiveObject, site: string): void {
  if (!region.isUsable) region.check(`${site} (${live[TYPE].name})`);
  region.expose();
}

/**
 * A class that keeps its constructor's arguments in private fields, with a method under each of `keys` that gives one.
 * Each class has its own text, and so its own type feedback.
 */
export function createClass<Class>(base: object, extraKeys: readonly symbol[]): Class & { prototype: object } {
  const out = new Emitter([]);
  const keys = [REGION, POSITION, ...extraKeys].map((key) => out.constant(key));
  const names = keys.map((_, index) => `v${index}`);
  out.line(`return class Live { ${names.map((name) => `#${name};`).join(" ")}`);
  out.line(`constructor(${names}) { ${names.map((name) => `this.#${name} = ${name};`).join(" ")}`);
  out.line(`this[${out.constant(MARK)}] = (v0.low + v1) | 0; }`);
  for (const [index, key] of keys.entries()) out.line(`[${key}]() { return this.#v${index}; }`);
  out.line(`[${out.constant(ADDRESS)}](site) { const region = this.#v0;`);
  out.line(`if (!region.isPlain) ${out.call(giveOut, "region, this, site")}; return region.base + this.#v1; } };`);
  const created = out.compile<() => Class & { prototype: object }>()();
  Object.setPrototypeOf(created.prototype, base);
  return created;
}
