// The values that a generated module gives and takes, each beside koffi's way to get the same.
import koffi from "koffi";
import { asNumber, defineModule, pointer, readString } from "../../mod.ts";
import { hostTarget } from "../../src/api/modules/target.ts";
import { integerLoop, loop, ours, path, theirs } from "../setup.ts";

const target = { koffiTimes: 1 };
const SAME = { positiveTimes: 1.1, positivePlus: 1 };
const liveResult = (name, type) => ours(name, [], pointer(type, { live: true }))();
const address = (name) => ours(name, [], "pointer")();

function signs(name, type, negative, positive) {
  const call = (values) => integerLoop("f(values[i & 1])", { f: ours("is_set", [type], "int"), values });
  return { name, target: SAME, create: () => ({ eightbyte: call(negative), positive: call(positive) }) };
}

function text(name, step) {
  return {
    name,
    target,
    create: () => ({
      eightbyte: loop(`keep(i, ${step}).length`, {
        p: liveResult("greeting", "char"),
        a: address("greeting"),
        readString,
      }),
      koffi: loop('keep(i, koffi.decode(a, "char", -1)).length', { a: address("greeting"), koffi }),
    }),
  };
}

export default [
  signs("a negative number for a `long`", "long", [-1, -7], [1, 7]),
  signs("`SQLITE_TRANSIENT` for a function pointer", "pointer", [2n ** 64n - 1n, 2n ** 64n - 1n], [4096n, 4096n]),
  {
    name: "a live pointer's `p[i]`",
    target,
    create: () => ({
      eightbyte: integerLoop("p[i & 3]", { p: liveResult("primes", "int") }),
      koffi: integerLoop('koffi.decode(a, 4 * (i & 3), "int")', { a: address("primes"), koffi }),
    }),
  },
  {
    name: "a live pointer's `p.at(i)`",
    target,
    create: () => ({
      eightbyte: integerLoop("p.at(i & 3)", { p: liveResult("primes", "int") }),
      koffi: integerLoop('koffi.decode(a, 4 * (i & 3), "int")', { a: address("primes"), koffi }),
    }),
  },
  text("`String(p)` of 16 bytes", "String(p)"),
  text("`readString(address)` of 16 bytes", "readString(a)"),
  {
    name: "a `size_t` result, `asNumber`",
    target: { ...target, bigintTimes: 1.1, bigintPlus: 1 },
    create: () => ({
      eightbyte: loop("(keep(i, f(i & 255)), 1)", { f: ours("widen", ["int"], asNumber("size_t")) }),
      bigint: loop("(keep(i, f(i & 255)), 1)", { f: ours("widen", ["int"], "size_t") }),
      koffi: loop("(keep(i, f(i & 255)), 1)", { f: theirs.func("size_t widen(int)") }),
    }),
  },
  {
    name: "`f.out`",
    target,
    create: () => ({
      eightbyte: loop("f.out(i)[0]", { f: ours("half", ["int", pointer("int")], "void") }),
      koffi: loop("(f(i, out), out[0])", { f: theirs.func("void half(int, _Out_ int *)"), out: [0] }),
    }),
  },
  {
    name: "a module's global",
    target,
    create() {
      const targets = { [hostTarget()]: { library: [path] } };
      const { symbols } = defineModule({
        format: 1,
        targets,
        types: {},
        symbols: 'level ["int",{"kind":"variable"}]\n',
      });
      return {
        eightbyte: integerLoop("c.level", { c: symbols }),
        koffi: integerLoop('koffi.decode(level, "int")', { level: theirs.symbol("level", "int"), koffi }),
      };
    },
  },
];
