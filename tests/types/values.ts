import {
  array,
  bits,
  chars,
  complex,
  type Input,
  member,
  type Output,
  offsetof,
  pointer,
  read,
  ref,
  struct,
  union,
  vector,
  write,
} from "../../mod.ts";
import { exactly } from "./expect.ts";

const Value = union({ i: "int", text: "cstring" });
const Node = struct({ next: pointer(() => Node), size: "size_t" });
const Packet = struct({
  name: chars(8),
  flags: bits("u8", 3),
  gap: member(bits("u8", 2), { anonymous: true }),
  end: bits("int", 0),
  points: array(complex("f32"), 2),
  lanes: member(vector("i64", 2), { align: 32 }),
  as: member(Value, { anonymous: true }),
  rest: array("u8"),
});

const packet = read(Packet, 1n);
exactly<"name" | "flags" | "points" | "lanes" | "i" | "text" | "toJSON">()("name" as keyof typeof packet);
exactly<{ re: number; im: number }[]>()(packet.points);
exactly<bigint[]>()(packet.lanes);
exactly<string | null>()(packet.text);
exactly<{ next: bigint | null; size: bigint }>()(ref(Node).value);
exactly<bigint>()(0n as Output<"long">);
exactly<bigint | number>()(0 as Input<"u128">);

write(Packet, 1n, packet);
write(Packet, 1n, { name: "", flags: 1, points: [], lanes: new BigInt64Array(2), i: 1 });
write(Value, 1n, read(Value, 1n));
ref(Node).value = { next: ref(Node), size: 1 };
offsetof(Packet, "text");
offsetof(Packet, "rest");

// @ts-expect-error a union takes one member, not none
write(Value, 1n, {});
// @ts-expect-error nor two
write(union({ a: "int", b: "int", c: "int" }), 1n, { a: 1, b: 2 });
// @ts-expect-error nor both of two
write(Value, 1n, { i: 1, text: "" });
// @ts-expect-error elements of another type
write(array("int", 2), 1n, ["1", "2"]);
// @ts-expect-error a number as an address
read("int", 4096);
// @ts-expect-error no such field
offsetof(Packet, "gap");
// @ts-expect-error a ref keeps its type
ref("int").value = "1";
// @ts-expect-error a bit-field is only a field
ref(bits("int", 1));
// @ts-expect-error a misspelt option
struct({ a: "int" }, { pack: 1, algin: 8 });
