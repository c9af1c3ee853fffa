/* All that other folders use of this one. Only functions, so that the bundle can put off loading it. */
export { addressOfElement } from "./arrays.ts";
export { classOf, liveAt } from "./classes.ts";
export { holdFunction } from "./functions.ts";
export { initialise } from "./initial.ts";
export { ownAddress, ownLive, pinRegion } from "./ownership.ts";
export { fieldsOf, hasParts, isList, noFieldError } from "./prototypes.ts";
