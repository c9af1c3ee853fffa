// How large types and calls may be.

export const MAX_ARGUMENTS = 256;
/** Holds for the aggregates among a call's arguments together, and for its result. */
export const MAX_BYTES_BY_VALUE = 64 * 1024;
export const MAX_NESTING = 64;
/** Values behind const pointers are copied by recursion. */
export const MAX_POINTER_CHAIN = 1000;
export const MAX_ALIGNMENT = 4096;
/** Offsets stay small integers in generated code. */
export const MAX_TYPE_SIZE = 2 ** 30;
