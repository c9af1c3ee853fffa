// The fixtures' declarations. Scripts import these too, so nothing here needs a permission.
import { array, fn, pointer, struct } from "../../mod.ts";
import { GCC_ABIS, isArm } from "../support/cpu.ts";

export const UNARY = { parameters: ["int"], result: "int" };
export const Unary = fn(UNARY);
export const Vec = struct({ x: "double", y: "double" });
export const Instance = struct({ x: "double", y: "double" }, { nonTrivial: true });
export const Big = struct({ words: array("i64", 6) });
export const Huge = struct({ bytes: array("u8", 60000) });
export const Named = struct({ name: "cstring", id: "int" });
export const TEXT = { parameters: ["int"], result: "cstring" };

export const returning = (result, ...parameters) => ({ parameters, result });

const inConvention = (abi) => {
  const entry = (name, result, signature) => [
    `${abi}_${name}`,
    { name: `${isArm ? "host" : abi}_${name}`, ...returning(result, fn({ ...signature, abi })) },
  ];
  return [
    entry("vec", Vec, returning(Vec, Vec, "int", Vec)),
    entry("big", Big, returning(Big, "int", Big)),
    entry("zeroes", "int", returning(Big)),
  ];
};
/** gcc's, also on Windows. */
const LONG_DOUBLE = isArm ? "long double" : "f80";

export const CALLERS = {
  apply: returning("int", Unary, "int"),
  store: returning("void", Unary),
  apply_stored: UNARY,
  apply_thrice: returning("void", Unary),
  result_at: UNARY,
  errno_around: returning("int", Unary),
  ...Object.fromEntries(GCC_ABIS.flatMap(inConvention)),
  nest: returning(Big, Unary, "int", "cstring", pointer(Huge, { const: true }), Huge),
  echo_after: returning("cstring", Unary, "cstring"),
  sum_after: returning("int", "pointer", "int", "int"),
  fill_after: returning("void", "pointer", "int", "int"),
  total_length: returning("int", fn(TEXT), fn(TEXT)),
  name_of: returning("cstring", fn(returning(Named, "int"))),
};

export const THREADS = {
  add: returning("int", "int", "int"),
  apply: returning("int", Unary, "int"),
  length: returning("int", "cstring"),
  address_of: returning("pointer", "pointer"),
  address_of_text: { ...returning("pointer", "cstring"), name: "address_of" },
  scale: returning(Vec, Vec, "double"),
  construct: returning(Instance, Instance),
  halve_wide: returning(LONG_DOUBLE, fn(returning(LONG_DOUBLE, "i128")), "i128"),
  relay_big: returning(Big, fn(returning(Big, Big, "cstring")), Big),
  add_win64: { ...returning("double", "int", "double", Vec), abi: GCC_ABIS.at(-1) },
  fail_with: { ...UNARY, errno: true },
  add_doubles: { ...returning("double", "int"), variadic: true },
  run_threads: returning("int", Unary, "int", "int"),
  start_thread: returning("void", Unary, "int", "int"),
  is_thread_done: returning("int"),
  join_thread: returning("int"),
  start_pestering: returning("void", Unary, "int"),
  stop_pestering: returning("void"),
  answer_count: returning("int"),
  zero_count: returning("int"),
  shut_down_at_exit: returning("void", Unary),
  fill_until_zero: returning("void", Unary, "pointer", "int"),
  set_gate: returning("void", "int"),
  count_at_gate: returning("int"),
  pass_gate: { ...UNARY, errno: true },
  use_after_gate: returning("int", "cstring", "pointer", "int", pointer("int"), pointer(Vec, { const: true }), Unary),
  visit: returning("int"),
};

export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export async function until(isTrue) {
  while (!isTrue()) await sleep(1);
}
