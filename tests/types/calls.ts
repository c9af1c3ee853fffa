import { FFIType } from "bun:ffi";
import {
  arg,
  bind,
  callback,
  dlopen,
  fn,
  type Handle,
  opaque,
  pointer,
  type Ref,
  ref,
  struct,
  syscall,
} from "../../mod.ts";
import { exactly } from "./expect.ts";

const div_t = struct({ quot: "int", rem: "int" });
const File = pointer(opaque("FILE"));
const Dir = pointer(opaque("DIR"));
const Compare = { parameters: ["pointer", "pointer"], result: "int" } as const;
const Text = struct({ data: "pointer" }, { nonTrivial: true });

const c = dlopen("c", {
  div: { parameters: ["int", "int"], result: div_t },
  sync: {},
  strlen: { args: ["cstring"], returns: "size_t" },
  abs: { args: [FFIType.i32], returns: FFIType.i32 },
  open: { parameters: ["cstring", "int"], result: "int", variadic: true, errno: true },
  fopen: { parameters: ["cstring", "cstring"], result: File },
  closedir: { parameters: [Dir], result: "bool" },
  frexp: { parameters: ["double", pointer("int")], result: "double" },
  show: { parameters: [pointer(div_t, { const: true }), pointer(div_t)] },
  qsort: { parameters: [fn(Compare)] },
  upper: { parameters: [Text], result: Text },
  maybe: { result: "pointer", optional: true },
  optind: { type: "int" },
}).symbols;

exactly<{ quot: number; rem: number }>()(c.div(7, 2));
exactly<Promise<{ quot: number; rem: number }>>()(c.div.async(7, 2));
exactly<undefined>()(c.sync());
exactly<bigint>()(c.strlen("text"));
exactly<number>()(c.abs(-1));
exactly<Promise<{ result: number; errno: number; lastError: number }>>()(c.open.async("/", 0));
exactly<Handle<"FILE"> | null>()(c.fopen("a", "r"));
exactly<bigint | null | undefined>()(c.maybe?.());
exactly<Ref<number, number>>()(c.optind);
exactly<bigint | null>()(c.upper(c.upper(1n)).value.data);
exactly<bigint>()(syscall.raw("write", 1, "text", 4n));
exactly<boolean>()(bind(1n, { parameters: ["f32"], result: "bool" })(1));

c.open("/", 0, arg("int", 1), "text", 1n, null, true, new Uint8Array(1), ref("int"));
exactly<number>()(c.open.with("int", div_t)("/", 0, 1, { quot: 1, rem: 2 }));
c.frexp(1, ref("int"));
c.frexp(1, new Int32Array(1));
c.show({ quot: 1, rem: 2 }, ref(div_t));
c.qsort((a, b) => {
  exactly<bigint | null>()(a);
  return Number(a === b);
});
c.qsort(callback(Compare, () => 0));
c.qsort(callback(fn(Compare), () => 0));
exactly<number>()(bind(1n, fn(Compare))(null, null));
exactly<number>()(dlopen("c", { compare: fn(Compare) }).symbols.compare(null, null));
callback({ parameters: [div_t], variadic: true }, (first, extras) => {
  exactly<number>()(first.rem);
  exactly<string | null>()(extras.next("cstring"));
});

// @ts-expect-error too few arguments
c.div(7);
// @ts-expect-error too many arguments
c.div(7, 2, 1);
// @ts-expect-error none are taken
c.sync(1);
// @ts-expect-error a bigint for a double
c.frexp(7n, null);
// @ts-expect-error a number for a string
c.strlen(5);
// @ts-expect-error Bun's codes are checked too
c.abs("1");
// @ts-expect-error the same for async calls
c.div.async("7", 2);
// @ts-expect-error a bare number as an extra argument
c.open("/", 0, 0o644);
// @ts-expect-error a value of another type than arg says
arg("double", "1");
// @ts-expect-error a value of another type than with says
c.open.with("int")("/", 0, "1");
// @ts-expect-error not variadic
c.div.with("int");
// @ts-expect-error a handle of another kind
c.closedir(c.fopen("a", "r"));
// @ts-expect-error a ref of another type
c.frexp(1, ref("i64"));
// @ts-expect-error a number as a pointer
c.frexp(1, 4096);
// @ts-expect-error a missing field
c.show({ quot: 1 }, null);
// @ts-expect-error a plain value for a pointer that is not const
c.show(null, { quot: 1, rem: 2 });
// @ts-expect-error a plain value for a non-trivial class
c.upper({ data: null });
// @ts-expect-error a comparison that gives a string
c.qsort(() => "0");
// @ts-expect-error a callback of another signature
c.qsort(callback({ result: "cstring" }, () => ""));
// @ts-expect-error an optional symbol may be null
c.maybe();
// @ts-expect-error no such symbol
c.mul(1, 2);
// @ts-expect-error an unknown type name
dlopen("c", { abs: { parameters: ["integer"] } });
// @ts-expect-error a misspelt option
dlopen("c", {}, { globl: true });
// @ts-expect-error a misspelt key of a signature
dlopen("c", { abs: { parameters: ["int"], reslt: "int" } });

// Guarded calls keep their types.
const guarded = dlopen("c", { abs: { parameters: ["int"], result: "int", guarded: true } }, { guarded: true });
exactly<number>()(guarded.symbols.abs(1));
// @ts-expect-error: it is a boolean
dlopen("c", { abs: { guarded: "yes" } });
