// The names of Bun's types, and the number that each stands for.

/** By code. The first name of each is the one that this folder uses. */
export const NAMES = [
  ["char"],
  ["i8", "int8_t"],
  ["u8", "uint8_t"],
  ["i16", "int16_t"],
  ["u16", "uint16_t"],
  ["i32", "int32_t", "int", "c_int"],
  ["u32", "uint32_t", "c_uint"],
  ["i64", "int64_t", "isize"],
  ["u64", "uint64_t", "usize"],
  ["f64", "double"],
  ["f32", "float"],
  ["bool"],
  ["ptr", "pointer", "void*", "char*"],
  ["void"],
  ["cstring"],
  ["i64_fast"],
  ["u64_fast"],
  ["function", "callback", "fn"],
  ["napi_env"],
  ["napi_value"],
  ["buffer"],
  ["buffer_length", "buffer_bytelength"],
] as const;

/** `FFIType` also maps the codes below this one to themselves. */
const FIRST_UNLISTED_CODE = 18;

export const CODES: Readonly<Record<string, number>> = Object.fromEntries(
  NAMES.flatMap((names, code) => [...names, ...(code < FIRST_UNLISTED_CODE ? [code] : [])].map((name) => [name, code])),
);
