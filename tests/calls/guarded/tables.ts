// Scripts import these too.
import { array, fn, struct } from "../../../mod.ts";

export const BODY = { parameters: ["int"], result: "int" };
export const HANDLER = { parameters: ["cstring"] };
const Body = fn(BODY);
const returning = (result, ...parameters) => ({ parameters, result });

export const JUMPS = {
  add: returning("int", "int", "int"),
  apply: returning("int", Body, "int"),
  fail: returning("int", "int", "cstring"),
  protect: returning("int", Body, "int"),
  protect_then_apply: returning("int", Body, Body),
  protect_big_then_apply: returning("int", fn(returning(struct({ words: array("i64", 8) }))), Body),
  report: returning("int", fn(HANDLER), "cstring"),
  times_resumed: returning("int"),
  leave_mark: returning("size_t"),
  has_mark: returning("bool", "size_t"),
  use_stack: BODY,
  set_errno: { ...BODY, errno: true },
  plain_add: { ...returning("int", "int", "int"), name: "add", guarded: false },
  plain_apply: { ...returning("int", Body, "int"), name: "apply", guarded: false },
  plain_report: { ...returning("int", fn(HANDLER), "cstring"), name: "report", guarded: false },
};

export const THROWS = {
  attempt: returning(struct({ x: "f64", y: "f64" }), "int", "cstring"),
  around: returning("int", Body, "int"),
  live_count: returning("int"),
  uncaught_count: returning("int"),
};
