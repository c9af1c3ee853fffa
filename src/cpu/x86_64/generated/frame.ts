// Generated from native/ by scripts/build/shim.mjs. Do not edit.
export const FRAME_GPR = 64;
export const FRAME_RESULT_GPR = 112;
export const FRAME_RESULT_VECTOR = 128;
export const FRAME_VECTOR = 208;
export const FRAME_STACK = 720;
export const WIDE_STRIDE = 64;
export const LARGEST_PAGE = 16384;
