// A package of bindings exports values like these, and TypeScript must be able to write their declarations.
import {
  alloc,
  arg,
  array,
  at,
  bind,
  bits,
  callback,
  cdef,
  chars,
  complex,
  dlopen,
  explain,
  fn,
  member,
  opaque,
  own,
  pin,
  pointer,
  ref,
  struct,
  union,
  vector,
} from "../../mod.ts";

export const File = opaque("FILE");
export const Flags = bits("u8", 3);
export const Rest = array("u8");
export const Value = union({ i: "int", text: "cstring", data: "pointer" });
export const Text = struct({ data: "pointer" }, { nonTrivial: true });
export const Compare = fn({ parameters: ["pointer", Value], result: "int", variadic: true });
export const Packet = struct({
  flags: Flags,
  as: member(Value, { anonymous: true }),
  name: chars(4),
  z: complex("f32"),
  v: vector("f32", 4),
  rest: Rest,
});
export const PacketPointer = pointer(Packet, { const: true });
export const library = dlopen("c", {
  open: { parameters: [PacketPointer, pointer(File), Compare, "va_list"], result: Text, variadic: true, errno: true },
  optind: { type: "int", optional: true },
});
export const { symbols } = library;
export const { open, optind } = symbols;
export const withInt = open.with("int");
export const bound = bind(1n, Compare);
export const compare = callback(Compare, () => 0);
export const cell = ref(Packet);
export const extra = arg("int", 1);
export const explained = explain({});
export const declared = cdef("");
export const pasted = dlopen("c", "");
export const { abs } = pasted.symbols;
export const Node = struct({
  value: Value,
  rest: array(Packet, 2),
  next: pointer(() => Node),
  data: pointer("char"),
  compare: Compare,
});
export const node = alloc(Node);
export const { next, rest, data, compare: stored } = node;
export const ownedNode = own(at(Node, node), () => {});
export const ownedAddress = own(1n, () => {});
export const pinned = pin(node);
export const live = dlopen("c", {
  next: { parameters: [pointer(Node), pointer(pointer(File), { const: true })], result: pointer(Node, { live: true }) },
});
export const { next: step } = live.symbols;
