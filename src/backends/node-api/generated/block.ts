// Generated from native/ by scripts/build/shim.mjs. Do not edit.
export const BLOCK_TARGET = 0;
export const BLOCK_RESULT = 8;
export const BLOCK_RETURNS_DOUBLE = 16;
export const BLOCK_DOUBLES = 24;
export const BLOCK_WORDS = 56;
export const BLOCK_SIZE = 136;
export const MOST_DOUBLES = 4;
export const MOST_WORDS = 10;
