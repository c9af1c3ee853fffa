// Caches that cannot grow without end.
import type { Type } from "../abi/types.ts";

/** A cache of what can be made again. It starts over when full, so that it cannot grow without end. */
export class BoundedCache<Value, Key = string> {
  readonly #entries = new Map<Key, Value>();
  readonly #capacity: number;

  constructor(capacity = 4096) {
    this.#capacity = capacity;
  }

  get(key: Key, create: () => Value): Value {
    let value = this.#entries.get(key);
    if (value === undefined) {
      value = create();
      if (this.#entries.size === this.#capacity) this.#entries.clear();
      this.#entries.set(key, value);
    }
    return value;
  }
}

/** Remembers `create`'s answer for each type, and shares it between types with the same key. */
export function perType<Value>(create: (type: Type) => Value): (type: Type) => Value {
  const byIdentity = new WeakMap<Type, Value>();
  const byKey = new BoundedCache<Value>();
  const miss = (type: Type): Value => {
    const value = byKey.get(type.key, () => create(type));
    byIdentity.set(type, value);
    return value;
  };
  return (type) => byIdentity.get(type) ?? miss(type);
}
