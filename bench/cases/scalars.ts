// Calls that pass only numbers and addresses.
import koffi from "koffi";
import { bind, dlopen, syscall } from "../../mod.ts";
import { runtime } from "../../tests/support/runtime.ts";
import { releasedBundle } from "../released.mjs";
import { floor, hasOwnFfi, integerLoop, loop, ours, own, path, theirs } from "../setup.ts";

const released = hasOwnFfi && (await import(releasedBundle()));

const NEAR_OWN = { ownTimes: 1.3, ownPlus: 2 };
const NEAR_PLAIN = { plainPlus: 15 };
const INTS = ["i32", "i32"];

function scalar(name, symbol, step, [parameters, result], prototype, inputs = {}) {
  const repeat = result === "i32" ? integerLoop : loop;
  return {
    name,
    target: NEAR_OWN,
    create: () => ({
      eightbyte: repeat(step, { f: ours(symbol, parameters, result), values: inputs.ours?.() }),
      koffi: repeat(step, { f: theirs.func(prototype), values: inputs.ours?.() }),
      own: hasOwnFfi && repeat(step, { f: own(symbol, parameters, result), values: (inputs.own ?? inputs.ours)?.() }),
      c: floor(symbol),
    }),
  };
}

const addresses = () => [0, 1].map((which) => ours("cell", ["i32"], "pointer")(which));
const ownPointers = () =>
  addresses().map({ bun: Number, deno: (address) => Deno.UnsafePointer.create(address), node: BigInt }[runtime]);
const buffers = (size) => () => [1, 2].map((byte) => new Uint8Array(size).fill(byte));
const plainAdd = () => integerLoop("f(i, 1)", { f: ours("add", INTS, "i32") });

export default [
  scalar("`int add(int, int)`", "add", "f(i, 1)", [INTS, "i32"], "int add(int, int)"),
  scalar("two doubles", "multiply", "f(i, 0.5)", [["f64", "f64"], "f64"], "double multiply(double, double)"),
  scalar("pointer", "peek", "f(values[i & 1])", [["pointer"], "i32"], "int peek(void *)", {
    ours: addresses,
    own: ownPointers,
  }),
  ...Object.entries({ "64 B": 64, "4 KiB": 4096 }).map(([label, size]) =>
    scalar(`buffer, ${label}`, "peek", "f(values[i & 1])", [["buffer"], "i32"], "int peek(void *)", {
      ours: buffers(size),
    }),
  ),
  {
    name: "`bind` of a function pointer",
    target: NEAR_PLAIN,
    create() {
      const address = ours("address_of_add", [], "pointer")();
      return {
        eightbyte: integerLoop("f(i, 1)", { f: bind(address, { parameters: INTS, result: "i32" }) }),
        koffi: integerLoop("f(i, 1)", { f: koffi.decode(address, koffi.proto("int Add(int, int)")) }),
        plain: plainAdd(),
        c: floor("add"),
      };
    },
  },
  {
    name: "a call with no trace and no guard",
    target: { releasedTimes: 1.1 },
    create: () => ({
      eightbyte: plainAdd(),
      released:
        released &&
        integerLoop("f(i, 1)", {
          f: released.dlopen(path, { add: { parameters: INTS, result: "i32" } }).symbols.add,
        }),
    }),
  },
  {
    name: "`errno: true`",
    target: NEAR_PLAIN,
    create: () => ({
      eightbyte: integerLoop("f(i, 1)", { f: ours("add", INTS, "i32", { errno: true }) }),
      koffi: integerLoop("f(i, 1)", { f: theirs.func("int add(int, int)") }),
      plain: plainAdd(),
      c: floor("add"),
    }),
  },
  {
    name: "`guarded: true`",
    target: { plainPlus: 25, koffiTimes: 1 },
    create: () => ({
      eightbyte: integerLoop("f(i, 1)", { f: ours("add", INTS, "i32", { guarded: true }) }),
      koffi: integerLoop("f(i, 1)", { f: theirs.func("int add(int, int)") }),
      plain: plainAdd(),
      c: floor("add"),
    }),
  },
  {
    name: '`syscall("getppid")`',
    target: NEAR_PLAIN,
    create: () => ({
      eightbyte: loop('keep(i, syscall("getppid")) > 0n ? 1 : 0', { syscall }),
      koffi: loop("keep(i, f()) > 0 ? 1 : 0", { f: koffi.load("libc.so.6").func("int getppid()") }),
      plain: loop("keep(i, f()) > 0 ? 1 : 0", { f: dlopen("c", { getppid: { result: "int" } }).symbols.getppid }),
    }),
  },
];
