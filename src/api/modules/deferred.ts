// A type that is built when it is first looked at. A large module exports hundreds, and a program uses a few.
import { type Type, TypeBase } from "../../abi/types.ts";
import { once } from "../../system/once.ts";

/** It starts empty, so the first read of a property reaches its prototype. It then becomes a copy of what `build` gives. */
export function deferredType(build: () => Type): Type {
  const built = once(() => {
    const type = build();
    // A pointer that its own target holds is filled in by now. If the user froze it, the prototype goes on answering.
    if (!Object.isExtensible(deferred)) return type;
    Object.setPrototypeOf(deferred, TypeBase.prototype);
    Object.freeze(Object.defineProperties(deferred, Object.getOwnPropertyDescriptors(type)));
    return type;
  });
  const deferred: Type = Object.create(
    new Proxy(Object.create(TypeBase.prototype), {
      get: (_, key) => Reflect.get(built(), key),
      has: (_, key) => key in built(),
    }),
  );
  return deferred;
}
