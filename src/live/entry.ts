// Live objects, and memory that is owned or pinned. Other folders use only these functions, so the bundle can load it late.
//   classes, accessors     a class for each type, and the code of its fields
//   prototypes             what all live objects share, with printing
//   records, arrays        what structs and unions share, and what arrays do
//   ownership, leased      `own` and `disown`; an owned address and `pin`
export { addressOfElement } from "./arrays.ts";
export { bindAddress, findClass, liveAt } from "./classes.ts";
export { pinRegion } from "./leased.ts";
export { disownSource, ownAddress, ownLive } from "./ownership.ts";
