import {
  addressOf,
  alloc,
  array,
  at,
  bits,
  callback,
  cdef,
  chars,
  complex,
  dlopen,
  fn,
  type Handle,
  type Input,
  type Live,
  member,
  type Owned,
  opaque,
  own,
  pin,
  pointer,
  type Ref,
  read,
  readString,
  ref,
  struct,
  type TypeSpec,
  union,
  view,
  write,
} from "../../mod.ts";
import { exactly } from "./expect.ts";

const Vec = struct({ x: "f32", y: "f32" });
const IntVec = struct({ x: "int", y: "int" });
const Add = { parameters: ["int", "int"], result: "int" } as const;
const File = pointer(opaque("FILE"));
const Node = struct({ value: "long", next: pointer(() => Node), parent: pointer(() => Tree, { live: true }) });
const Tree = struct({ root: pointer(Node), size: "int" });
const Body = struct({
  position: Vec,
  grid: array(array("u8", 2), 3),
  corners: array(Vec, 4),
  label: chars(8),
  name: pointer("char"),
  title: "cstring",
  data: pointer("u8"),
  user: "pointer",
  file: File,
  add: fn(Add),
  flags: bits("u32", 3),
  z: complex("f64"),
  as: member(union({ code: "int", level: "double" }), { anonymous: true }),
  rest: array("u16"),
});

const c = dlopen("c", {
  move: { parameters: [pointer(Vec)] },
  show: { parameters: [pointer(Vec, { const: true })] },
  length: { parameters: [Vec], result: "float" },
  first: { parameters: [pointer(pointer(Node))], result: pointer(Node, { live: true }) },
  sum: { parameters: [pointer("int", { const: true }), "int"] },
  count: { parameters: [pointer("int")] },
  spawn: { parameters: [pointer(pointer("char"), { const: true })] },
  wide: { parameters: [pointer("char16_t", { const: true }), "string32"] },
  fill: { parameters: [pointer("char")] },
  fopen: { parameters: ["cstring"], result: File },
  fclose: { parameters: [File] },
  closeAll: { parameters: [pointer(File, { const: true })] },
  out: { parameters: [pointer("pointer")] },
  free: { parameters: ["pointer"] },
  each: { parameters: [fn({ parameters: ["pointer"] })] },
  strdup: { parameters: ["cstring"], result: "cstring", free: "free" },
}).symbols;

const body = alloc(Body, { position: { x: 1 }, corners: [{ y: 2 }], name: "text", add: (a, b) => a + b, code: 1n });
exactly<number>()(body.position.x + body.grid[1].at(0) + body.corners.at(3).y + body.flags + body.level + body.z.re);
exactly<string>()(body.label);
exactly<string | null>()(body.title);
exactly<Handle<"FILE"> | null>()(body.file);
exactly<number | undefined>()(body.rest.length);
exactly<number | undefined>()(body.add?.(1, 2));
exactly<string | null>()(readString(body.name));
exactly<bigint>()(addressOf(body, "position") + addressOf(body.corners, 1) + c.free.pointer);
body.position = { x: 1, y: 2 };
body.position = body.corners[0];
body.name = "text";
body.data = new Uint8Array(4);
body.data = [1, 2];
body.user = body;
body.add = (a, b) => a + b;
body.add = callback(Add, (a, b) => a + b);
c.free(body.name);
c.fopen(body.name);
if (body.data) view(body.data, 4);

const node = at(Node, 1n as bigint | null);
exactly<bigint | undefined>()(node.next?.next?.parent?.root?.value);
exactly<number | undefined>()(read(Node, 1n).parent?.size);
for (let p: Live<typeof Node> | null = node; p; p = p.next) p.next = node;
exactly<bigint | undefined>()(c.first(ref(pointer(Node, { live: true })))?.value);
for (const text of at(array("cstring"), 1n)) exactly<string>()(text);

c.move(body.position);
c.move(body);
c.move(body.corners);
c.move(alloc(struct({ x: "float", y: "float" })));
c.length(body.position);
c.show([{ x: 1, y: 2 }, body.position]);
c.sum([1, 2n], 4n);
c.count(alloc(array("u32", 2n)));
c.spawn(["ls", "-l"]);
c.wide("text", "text");
c.out(ref("cstring"));
c.fopen(new ArrayBuffer(1));
c.each(c.free);
c.free(c.free);
write(chars(4), 1n, new Uint8Array(4));

using file = own(c.fopen("a"), c.fclose);
exactly<Owned<Handle<"FILE">>>()(file);
c.fclose(file);
c.closeAll([file.pointer]);
c.closeAll(1n as bigint);
using list = own(c.first(null), c.free);
exactly<bigint>()(list.value);
using pinned = pin(new Uint8Array(1));
c.fill(pinned);
exactly<unknown>()(alloc(cdef("").types.point, { x: 1 }).x);

const Mixed = struct({ numbers: pointer("int"), run: fn({ parameters: [pointer(Vec, { const: true }), "int"] }) });
const mixed = alloc(Mixed, { run: (vec, index) => void (at(Vec, vec).x + index) });
mixed.run = (vec, index) => void (at(Vec, vec).x + index);
exactly<number>()(at(array("int"), mixed.numbers)[0]);
alloc(Mixed, mixed);
alloc(Body, { position: body.position, corners: body.corners, grid: body.grid });

// Programs that know only Input and Ref.
export function store<const T extends TypeSpec>(type: T, value: Input<T>): void {
  write(type, 1n, value);
  ref(type, value).value = value;
}
exactly<number>()((undefined as unknown as Input<typeof IntVec>).x);
const fake: Ref<number> = { value: 1, pointer: 1n };
c.count(fake);
export let either = pointer("int");
either = pointer("u32");

// @ts-expect-error a misspelt field
body.positon.x;
// @ts-expect-error the same in an initialiser
alloc(Body, { position: { z: 1 } });
// @ts-expect-error the same in addressOf
addressOf(body, "positon");
// @ts-expect-error a pointer may be null
node.next.value;
// @ts-expect-error a value of another type
body.flags = "1";
// @ts-expect-error another struct's pointer
c.move(node);
// @ts-expect-error the same, though its fields have the same names
c.move(alloc(IntVec));
// @ts-expect-error the same in a field
node.next = alloc(Tree);
// @ts-expect-error the same behind a ref
c.first(ref(pointer(Tree, { live: true })));
// @ts-expect-error an array of another type
c.count(alloc(array("f32", 2)));
// @ts-expect-error a list for a pointer that is not const
c.count([1]);
// @ts-expect-error a string that C could write to
c.fill("text");
// @ts-expect-error a handle for the address of one
c.closeAll(c.fopen("a"));
// @ts-expect-error an object that only looks like a ref
c.count({ value: 1, pointer: 1n });
// @ts-expect-error a callback of another signature
body.add = callback({ result: "cstring" }, () => "");
// @ts-expect-error a callback is for C to call
callback(Add, () => 0)(1, 2);
// @ts-expect-error a release for another handle
own(c.fopen("a"), (_: Handle<"DIR">) => {});
// @ts-expect-error a scalar has no live object
alloc("int");
