// Generated from native/ by scripts/build/shim.mjs. Do not edit.
export const FRAME_GPR = 64;
export const FRAME_RESULT_GPR = 144;
export const FRAME_RESULT_VECTOR = 160;
export const FRAME_VECTOR = 224;
export const FRAME_STACK = 352;
export const WIDE_STRIDE = 16;
export const LARGEST_PAGE = 65536;
