// Reading and writing C's memory through live objects.
import koffi from "koffi";
import { array, at, pointer, struct, view } from "../../mod.ts";
import { loop, ours, theirs, Vec } from "../setup.ts";

const BODIES = 1000;
const NODES = 100_000;
const Body = struct({ pos: Vec, vel: Vec });
const Node = struct({ value: "int", next: pointer(() => Node) });
const KoffiBody = koffi.struct("Body", { pos: "Vec", vel: "Vec" });
const KoffiNode = koffi.struct("Node", { value: "int", next: "void *" });

/** Moves each body once for each count. The total is how far the last one went. */
function moving(step, bind) {
  const address = ours("new_bodies", [], "pointer")();
  const run = loop("", { a: bind(address), koffi, KoffiBody }, `for (let i = 0; i < ${BODIES}; i++) ${step}`);
  const last = at(array(Body, BODIES), address).at(BODIES - 1).pos;
  return (count) => {
    last.x = 0;
    run(count);
    return last.x;
  };
}

export default [
  {
    name: "live: `a.at(i).pos.x += a.at(i).vel.x`",
    target: { handTimes: 1.5 },
    per: BODIES,
    checkCount: 3,
    create: () => ({
      eightbyte: moving("a.at(i).pos.x += a.at(i).vel.x", (address) => at(array(Body, BODIES), address)),
      koffi: moving(
        "{ const b = koffi.decode(a, i * 32, KoffiBody); koffi.encode(a, i * 32, 'double', b.pos.x + b.vel.x); }",
        (address) => address,
      ),
      hand: moving(
        "a.setFloat64(i * 32, a.getFloat64(i * 32, true) + a.getFloat64(i * 32 + 16, true), true)",
        (address) => new DataView(view(address, BODIES * 32)),
      ),
    }),
  },
  ...["in the order allocated", "shuffled"].map((order, isShuffled) => ({
    name: `live: \`p.next\` through 100,000 nodes, ${order}`,
    target: { koffiTimes: 10 },
    per: NODES,
    checkCount: 2,
    create() {
      const first = ours("new_list", ["int"], "pointer")(isShuffled);
      const walk = ours("loop_walk", ["pointer", "int"], "double");
      return {
        eightbyte: loop("", { first: at(Node, first) }, "for (let p = first; p; p = p.next) total += p.value"),
        koffi: loop(
          "",
          { first, koffi, KoffiNode },
          "for (let p = first; p; ) { const node = koffi.decode(p, KoffiNode); total += node.value; p = node.next; }",
        ),
        c: (count) => walk(first, count),
      };
    },
  })),
  {
    name: "live: a call that returns one",
    target: { plainPlus: 20 },
    create() {
      const step = "keep(i, f(i & 1)) === null ? 0 : 1";
      return {
        eightbyte: loop(step, { f: ours("node_at", ["int"], pointer(Node, { live: true })) }),
        koffi: loop(step, { f: theirs.func("void *node_at(int)") }),
        plain: loop(step, { f: ours("node_at", ["int"], "pointer") }),
      };
    },
  },
  {
    name: "live: a call that takes one and returns one",
    target: { plainPlus: 20 },
    create() {
      const step = "keep(i, f(nodes[i & 1])) === null ? 0 : 1";
      const addresses = [0, 1].map((index) => ours("node_at", ["int"], "pointer")(index));
      const Live = pointer(Node, { live: true });
      return {
        eightbyte: loop(step, {
          f: ours("same_node", [Live], Live),
          nodes: addresses.map((address) => at(Node, address)),
        }),
        koffi: loop(step, { f: theirs.func("void *same_node(void *)"), nodes: addresses }),
        plain: loop(step, { f: ours("same_node", ["pointer"], "pointer"), nodes: addresses }),
      };
    },
  },
];
