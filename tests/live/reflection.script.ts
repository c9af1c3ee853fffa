// Inspects every kind of object that the API gives, over a page with no neighbours. It prints each step before taking it.
import assert from "node:assert";
import { writeSync } from "node:fs";
import { inspect } from "node:util";
import {
  alloc,
  arg,
  array,
  at,
  callback,
  cdef,
  dlopen,
  explain,
  fn,
  own,
  pin,
  pointer,
  read,
  ref,
  struct,
  union,
  view,
} from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";

const Either = union({ text: "cstring", number: "i64" });
const Record = struct({
  count: "int",
  either: Either,
  next: pointer(() => Record),
  bytes: pointer("u8", { live: true }),
});
const library = dlopen(
  buildLibrary(`
    #ifdef _WIN32
    void *__stdcall VirtualAlloc(void *, unsigned long long, unsigned, unsigned);
    #define RESERVE(size) VirtualAlloc(0, size, 0x2000, 1)
    #define OPEN(at) VirtualAlloc(at, 4096, 0x1000, 4)
    #else
    #include <sys/mman.h>
    #define RESERVE(size) mmap(0, size, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0)
    #define OPEN(at) mprotect(at, 4096, PROT_READ | PROT_WRITE)
    #endif
    int global = 1;
    void *lone_page(void) {
      char *page = (char *)(((unsigned long long)RESERVE(4 << 20) + (2 << 20)) & -(1 << 20)) + (1 << 16);
      OPEN(page);
      return page;
    }
    void *same(void *pointer) { return pointer; }
  `),
  {
    lone_page: { result: "pointer" },
    same: { parameters: ["pointer"], result: pointer(Record, { live: true }) },
    global: { type: "int" },
  },
);
const { lone_page, same, global } = library.symbols;
const page = lone_page();
const live = at(Record, page);
// Each of these leads nowhere, so following one would crash.
Object.assign(live, { count: 5, either: { number: 16n }, next: 16n, bytes: 16n });
const owned = own(live, () => {});
const holder = alloc(struct({ either: union({ owned: pointer(Record), number: "i64" }) }), { either: { owned } });

const OBJECTS = {
  live,
  owned,
  holder,
  "live result": same(page),
  "live union": live.either,
  "live array": at(array("u8", 4096), page),
  "unbounded array": at(array("int"), page),
  "wild bytes": live.bytes,
  "owned address": own(page, () => {}),
  "pin of a live object": pin(live),
  "pin of an owned one": pin(owned),
  "union's value": read(Either, live.either),
  "value that holds an owned object": read(
    struct({ either: union({ owned: pointer(Record), number: "i64" }) }),
    holder,
  ),
  ref: ref(pointer(Record), owned),
  global,
  view: view(page, 4096),
  callback: callback({}, () => {}),
  "stored function": alloc(struct({ run: fn({}) }), { run() {} }).run,
  function: same,
  library,
  type: Record,
  argument: arg("pointer", owned),
  declarations: cdef("struct a { int b; };"),
  explanation: explain({ parameters: [Record] }),
};

function failing(compare) {
  return (value) => assert.throws(() => compare(value), assert.AssertionError);
}

function orTypeError(use) {
  return (value) => {
    try {
      use(value);
    } catch (error) {
      assert.ok(error instanceof TypeError || error.name === "DataCloneError", error);
    }
  };
}

const RAW = { customInspect: false, showHidden: true, showProxy: true, depth: 20 };
const USES = {
  "console.log": (value) => console.log(value, [{ value }]),
  "console.dir": (value) => console.dir(value, { depth: 20 }),
  inspect: (value) => inspect(value, { depth: null }),
  "raw inspect": (value) => inspect(value, RAW),
  strictEqual: failing((value) => assert.strictEqual(value, null)),
  deepStrictEqual: failing((value) => assert.deepStrictEqual({ value }, { value: 1 })),
  deepEqual: failing((value) => assert.deepEqual([value], [1])),
  spreading: (value) => inspect({ ...value }, RAW),
  "Object.assign": (value) => inspect(Object.assign({}, value), RAW),
  JSON: orTypeError((value) => JSON.stringify(value)),
  structuredClone: orTypeError((value) => inspect(structuredClone(value), RAW)),
};

for (const [name, value] of Object.entries(OBJECTS)) {
  for (const [use, run] of Object.entries(USES)) {
    writeSync(2, `${use} of ${name}\n`);
    run(value);
  }
}
writeSync(2, "done\n");
