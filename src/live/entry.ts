/*
 * Live objects, and the memory that is owned or pinned. Other folders use only these functions, so that the bundle
 * can put off loading the rest.
 *   classes.ts     a class for each type, from accessors.ts, on the prototypes of prototypes.ts
 *   records.ts     what structs and unions share, as arrays.ts has it for arrays, and printing.ts for both
 *   ownership.ts   `own` and `disown`
 *   leased.ts      an owned address, and `pin`
 */
export { addressOfElement } from "./arrays.ts";
export { liveAt, newLive } from "./classes.ts";
export { pinRegion } from "./leased.ts";
export { disownSource, ownAddress, ownLive } from "./ownership.ts";
