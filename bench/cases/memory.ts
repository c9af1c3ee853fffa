// Calls that pass memory, and reads of it.
import koffi from "koffi";
import { pointer, read, ref, write } from "../../mod.ts";
import { Big, floor, loop, ours, theirs } from "../setup.ts";

const target = { koffiTimes: 5 };
const VALUE = "{ a: 0.5, b: i, c: 1.5, d: 2.5, e: 3.5, f: 4.5 }";

/** Two structs in C's memory. */
function cells() {
  const memory = ours("cell", ["int"], "pointer")(2);
  const addresses = [memory, memory + 48n];
  for (const [b, address] of addresses.entries()) write(Big, address, { a: 0, b, c: 0, d: 0, e: 0, f: 0 });
  return { addresses, read, write, koffi, Big, KoffiBig: koffi.type("Big") };
}

/** A loop of writes, whose total is what the last one left in memory. */
function writes(step, bindings) {
  const run = loop(`(${step}, 0)`, bindings);
  return (count) => run(count) + read(Big, bindings.addresses[(count - 1) & 1]).b;
}

export default [
  {
    name: "`ref` out-parameter",
    target,
    create: () => ({
      eightbyte: loop("(f(i, out), out.value)", { f: ours("half", ["int", pointer("int")], "void"), out: ref("int") }),
      koffi: loop("(f(i, out), out[0])", { f: theirs.func("void half(int, _Out_ int *)"), out: [0] }),
      c: floor("half"),
    }),
  },
  {
    name: "`read` of a scalar",
    target: { koffiTimes: 10 },
    create: () => ({
      eightbyte: loop('read("double", addresses[i & 1], 8)', cells()),
      koffi: loop('koffi.decode(addresses[i & 1], 8, "double")', cells()),
    }),
  },
  {
    name: "`write` of a scalar",
    target: { koffiTimes: 10 },
    create: () => ({
      eightbyte: writes('write("double", addresses[i & 1], i, 8)', cells()),
      koffi: writes('koffi.encode(addresses[i & 1], 8, "double", i)', cells()),
    }),
  },
  {
    name: "`read` of three kinds of scalar in turn",
    target: { koffiTimes: 1 },
    per: 3,
    create() {
      const sum = (each) => Object.entries({ double: 8, int: 12, uint8_t: 15 }).map(each).join(" + ");
      return {
        eightbyte: loop(
          sum(([type, at]) => `read("${type}", addresses[i & 1], ${at})`),
          cells(),
        ),
        koffi: loop(
          sum(([type, at]) => `koffi.decode(addresses[i & 1], ${at}, "${type}")`),
          cells(),
        ),
      };
    },
  },
  {
    name: "`read` of a 48-byte struct",
    target,
    create: () => ({
      eightbyte: loop("keep(i, read(Big, addresses[i & 1])).b", cells()),
      koffi: loop("keep(i, koffi.decode(addresses[i & 1], KoffiBig)).b", cells()),
    }),
  },
  {
    name: "`write` of a 48-byte struct",
    target,
    create: () => ({
      eightbyte: writes(`write(Big, addresses[i & 1], ${VALUE})`, cells()),
      koffi: writes(`koffi.encode(addresses[i & 1], KoffiBig, ${VALUE})`, cells()),
    }),
  },
];
