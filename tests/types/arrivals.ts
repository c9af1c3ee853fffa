// `asNumber`, live pointers to scalars, `out`, printf's numbers, and the other values that C would take.
import {
  addressOf,
  alloc,
  array,
  asNumber,
  at,
  bits,
  callback,
  dlopen,
  type Handle,
  type Live,
  type LiveArray,
  opaque,
  pointer,
  type Ref,
  read,
  readString,
  ref,
  sizeof,
  struct,
  union,
  write,
} from "../../mod.ts";
import { exactly } from "./expect.ts";

const Size = asNumber("size_t");
const Plain = struct({ size: "size_t", data: pointer("int") });
const Handy = struct({ size: Size, data: pointer("int", { live: true }) });
const Value = struct({ data: "pointer", flags: bits(Size, 40), text: pointer("char", { live: true }) });

const c = dlopen("c", {
  size: { parameters: [Size, "bool"], result: Size },
  plain: { parameters: [pointer("size_t"), pointer(Plain), pointer(pointer("int"))] },
  handy: { parameters: [pointer(Size), pointer(Handy), pointer(pointer("int", { live: true }))], result: "int" },
  open: { parameters: ["cstring", pointer(pointer(opaque("db"))), pointer("cstring")], result: "int" },
  ints: { parameters: [pointer("int")], result: pointer("int", { live: true }) },
  names: { result: pointer(pointer("char", { live: true }), { live: true }) },
  text: { parameters: [pointer("char")] },
  reads: { parameters: [pointer("void", { const: true }), pointer("void"), pointer("int", { const: true })] },
  printf: { parameters: ["cstring"], result: "int", variadic: true },
  total: { type: Size },
  byValue: { parameters: [Plain, Handy] },
  nested: { parameters: [pointer(struct({ first: Plain, next: pointer(Plain) })), pointer(union({ size: Size }))] },
  open_ended: { parameters: [pointer(struct({ count: "int", items: array("int") }))] },
}).symbols;

exactly<number>()(c.size(1n, 1) + c.size(-1, 0) + c.total.value + read(Size, 1n) + alloc(Value).flags);
exactly<Promise<number>>()(c.size.async(1, true));
exactly<number>()(ref(Size, 1n).value);
callback({ parameters: [Size], result: Size }, (size) => size + 1);
ref("bool", 1).value = 0;
ref(Size) satisfies Ref<number>;

c.plain(ref(Size), ref(Handy), ref(pointer("int", { live: true })));
c.handy(ref("size_t"), ref(Plain), ref(pointer("int")));
c.plain(alloc(array(Size, 2)), alloc(Handy), alloc(array(pointer("int", { live: true }), 2)));
c.handy(alloc(array("size_t", 2)), alloc(Plain), alloc(array(pointer("int"), 2)));
c.plain(ref(array(Size, 2)), null, null);
c.handy(ref(Size), ref(Handy), null);
c.handy(c.total, alloc(Handy), null);
c.byValue(alloc(Handy), alloc(Plain));
c.byValue(alloc(Plain), ref(Plain).value);
c.nested(alloc(struct({ first: Handy, next: pointer(Handy, { live: true }) })), alloc(union({ size: "size_t" })));
c.ints(alloc(Plain).data);
ref(pointer(Plain)).value = alloc(Handy);
ref(pointer("int", { live: true })).value = new Int32Array(2);
alloc(Plain).data = alloc(Handy).data;
alloc(struct({ next: pointer(Plain) })).next = at(Plain, alloc(Handy));
Object.assign(alloc(Value), { text: "text" }).flags;

exactly<LiveArray<"int", number | undefined> | null>()(c.ints(c.ints(alloc(Handy).data)));
exactly<number | undefined>()(alloc(Handy).data?.[0]);
exactly<number | undefined>()(c.names()?.[0]?.[0]);
readString(alloc(Value).text);

exactly<[number, Handle<"db"> | null, string | null]>()(c.open.out("file"));
exactly<[number, string | null]>()(c.open.out("file", null));
exactly<[number]>()(c.open.out("file", null, null));
exactly<[bigint, Live<typeof Plain>, bigint | null]>()(c.plain.out());
exactly<number>()(c.handy.out()[1]);
exactly<unknown[]>()(dlopen("m", "double frexp(double, int *);").symbols.frexp.out(1));

c.printf("%d %s", 1, "text");
c.reads("text", null, null);
const value = alloc(Value, { data: "text", text: "text" });
value.data = "other";
write("pointer", value, "text");
if (value.data) addressOf(value.data);
exactly<number>()(sizeof(value) + sizeof(ref("int")) + sizeof(alloc(array("int", 2))));

// @ts-expect-error no integer
asNumber("double");
// @ts-expect-error no bool
c.size(1, 2);
// @ts-expect-error an int is not a size_t in either form
c.handy(ref("int"), null, null);
// @ts-expect-error another struct
c.handy(null, alloc(Value), null);
// @ts-expect-error only pointers can be left out
c.open.out();
// @ts-expect-error text cannot be left out
c.text.out();
// @ts-expect-error nor can a const pointer
c.reads.out(null, null);
// @ts-expect-error nor a struct of no fixed size
c.open_ended.out();
// @ts-expect-error a variadic function has no out
c.printf.out("");
// @ts-expect-error C may write to it
c.reads(null, "text", null);
// @ts-expect-error a plain value has no size
sizeof({ size: 1 });
