// What all live objects share. Their prototypes end in a Proxy, which sees only the keys that no field answers to.
import { backend } from "../backends/select.ts";
import { Emitter } from "../marshal/emitter.ts";
import { LiveObject, POSITION } from "../marshal/live-object.ts";
import { noFieldError } from "../marshal/parts.ts";
import { ADDRESS, REGION, TYPE } from "../memory/addressable.ts";
import { NOWHERE, type Region } from "../memory/region.ts";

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
  return Object.defineProperty(prototype, TRAPS, { value: traps });
}

const TRAPS = Symbol("traps");

type Trapped = { readonly [TRAPS]?: ProxyHandler<object> };

// `instanceof` must find LiveObject before it reaches a Proxy, so there is only one, which asks the object what to do.
Object.setPrototypeOf(
  LiveObject.prototype,
  new Proxy(
    {},
    {
      get: (target, key, receiver: Trapped) =>
        key === TRAPS ? undefined : (receiver[TRAPS]?.get ?? Reflect.get)(target, key, receiver),
      set: (target, key, value, receiver: Trapped) =>
        (receiver[TRAPS]?.set ?? Reflect.set)(target, key, value, receiver),
    },
  ),
);

/** Holds the low half of the address, for matchers that see only own properties. Nothing else reads it. */
const MARK = Symbol("at");

function giveOut(region: Region, live: LiveObject, site: string): void {
  if (!region.isUsable) region.check(`${site} (${live[TYPE].name})`);
  region.expose();
}

/**
 * A class that keeps its constructor's arguments in private fields, with a method under a key for each. A field starts as
 * its `sample`, or V8 would learn that it can be undefined and check each read.
 * Each class has its own text, and so its own type feedback.
 */
export function createClass<Class>(
  base: object,
  extras: readonly (readonly [key: symbol, sample: unknown])[],
): Class & { prototype: object } {
  const out = new Emitter([]);
  const fields = [[REGION, NOWHERE], [POSITION, 0], ...extras];
  const [keys, samples] = [fields.map(([key]) => out.constant(key)), fields.map(([, sample]) => sample)];
  const names = keys.map((_, index) => `v${index}`);
  out.line(
    `return class Live { ${names.map((name, index) => `#${name} = ${out.constant(samples[index])};`).join(" ")}`,
  );
  const mark = backend.matchersIgnoreTags ? out.constant(MARK) : undefined;
  if (mark) out.line(`[${mark}];`);
  out.line(`constructor(${names}) { ${names.map((name) => `this.#${name} = ${name};`).join(" ")}`);
  out.line(mark ? `this[${mark}] = (v0.low + v1) | 0; }` : "}");
  for (const [index, key] of keys.entries()) out.line(`[${key}]() { return this.#v${index}; }`);
  out.line(`[${out.constant(ADDRESS)}](site) { const region = this.#v0;`);
  out.line(`if (!region.isPlain) ${out.call(giveOut, "region, this, site")}; return region.base + this.#v1; } };`);
  const created = out.compile<() => Class & { prototype: object }>()();
  Object.setPrototypeOf(created.prototype, base);
  return created;
}
