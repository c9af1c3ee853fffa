// What stores, calls and results keep alive, and for how long.
import assert from "node:assert/strict";
import {
  addressOf,
  alloc,
  array,
  at,
  bind,
  callback,
  dlopen,
  own,
  pin,
  pointer,
  read,
  readString,
  ref,
  sizeof,
  struct,
  view,
  write,
} from "../../mod.ts";
import { c, path, types } from "../live/fixture.ts";
import { collectAndOverwrite } from "../support/garbage.ts";
import { collectAll, expectKept, expectLetGo, runCases, withBuffer } from "../support/lifetimes.ts";

const NAME = "n".repeat(300);
const { Part, Ops } = types;
/** With no const pointer, so that nothing but the arguments' keep-alive holds the buffer. */
const { sum_later } = dlopen(path, "int sum_later(void *, int, int);").symbols;

/** Hot code drops an argument after its last use, so only the call's own keep-alive is left while C runs. */
async function expectKeptInCall(call) {
  const warmUp = new Uint8Array(1000);
  for (let round = 0; round < 4; round++) {
    const queue = [];
    const [, isAlive] = withBuffer((bytes) => queue.push(bytes));
    let wasAlive = false;
    using interruption = callback({}, () => {
      collectAndOverwrite();
      wasAlive = isAlive();
    });
    c.interrupt_with(interruption);
    await new Promise((resolve) => setTimeout(resolve, 20));
    const last = queue.length;
    for (let count = 0; count < 100_000; count++) queue.push(warmUp);
    let sum = 0;
    while (queue.length > 0) sum = call(queue, queue.length === last ? 1 : 0);
    assert.deepEqual([wasAlive, sum], [true, 999]);
  }
}

/** The decoder of wide text calls `String.fromCodePoint` for each part of it, which gives a way in. */
async function expectKeptWhileDecoded(decode, rounds) {
  const wide = (length) => new Uint32Array(length + 1).fill(97, 0, length);
  const queue = [wide(10_000)];
  const weak = new WeakRef(queue[0].buffer);
  const warmUp = wide(1);
  for (let count = 0; count < rounds; count++) queue.push(warmUp);
  await new Promise((resolve) => setTimeout(resolve));
  let wasAlive = null;
  const { fromCodePoint } = String;
  String.fromCodePoint = (...units) => {
    if (units.length > 1 && wasAlive === null) {
      collectAndOverwrite();
      wasAlive = weak.deref() !== undefined;
    }
    return fromCodePoint(...units);
  };
  let text = "";
  while (queue.length > 0) text = decode(queue.pop());
  String.fromCodePoint = fromCodePoint;
  assert.deepEqual([wasAlive, text === "a".repeat(10_000)], [true, true]);
}

const CASES = {
  async "an update keeps a copy's own string"() {
    const info = ref(struct({ flags: "int", app: pointer(types["struct app"], { const: true }) }), {
      flags: 0,
      app: { name: NAME },
    });
    info.value = { ...info.value, flags: 1 };
    await collectAll();
    assert.equal(c.app_name(info), NAME);
  },
  async "a saved union keeps its string"() {
    const cell = ref(types["struct v"], { tag: 0, u: { s: NAME } });
    const saved = cell.value;
    cell.value = { tag: 1, u: { n: 1 } };
    await collectAll();
    cell.value = saved;
    assert.equal(c.text_of(cell), NAME);
  },
  async "a string that came back in a union is kept"() {
    const result = c.make_text(NAME);
    await collectAll();
    assert.equal(result.u.s, NAME);
  },
  async "only the last of many views is kept"() {
    const [out, cell] = [new Uint8Array(2048), ref(struct({ next: "pointer" }))];
    const views = Array.from({ length: 5000 }, () => {
      const next = out.subarray(0, 1024);
      cell.value = { next };
      return new WeakRef(next);
    });
    await expectLetGo(() => views.filter((weak) => weak.deref()).length > 1);
    assert.equal(addressOf(views.at(-1).deref()), cell.value.next);
  },
  "an address that is advanced or moved keeps its buffer": () =>
    expectKept(
      (bytes) => {
        const cell = ref(struct({ a: "pointer", b: "pointer" }), { a: bytes, b: null });
        cell.value = { a: cell.value.a + 1000n, b: null };
        cell.value = { a: null, b: cell.value.a };
        return cell;
      },
      (cell, isAlive) => {
        at(struct({ a: "pointer", b: "pointer" }), cell).b = null;
        return expectLetGo(isAlive);
      },
    ),
  async "pointers that C has sorted keep their targets"() {
    const parts = alloc(
      array(Part, 300),
      Array.from({ length: 150 }, (_, index) => ({ text: `${index}${NAME}` })),
    );
    for (let index = 0; index < 150; index++) c.swap_parts(parts[index], parts[299 - index]);
    const copy = alloc(Part, parts[299]);
    for (let index = 0; index < 150; index++) c.swap_parts(parts[index], parts[299 - index]);
    for (let index = 0; index < 150; index++) parts[299 - index].text = "new";
    parts[0].text = null;
    await collectAll();
    assert.equal(copy.text, `0${NAME}`);
    for (let index = 1; index < 150; index++) assert.equal(parts[index].text, `${index}${NAME}`);
  },
  async "so do pointers to neighbours"() {
    const [first, second] = [`1${NAME}`, `2${NAME}`];
    const Pair = struct({ text: pointer(Part), bytes: pointer(Part) });
    const pair = alloc(Pair, { text: { text: first }, bytes: { text: second } });
    write(array("u64", 2), addressOf(pair), read(array("u64", 2), pair).reverse());
    const held = [pair.text, pair.bytes];
    write(Pair, pair, { text: null, bytes: null });
    await collectAll();
    assert.deepEqual(
      held.map(({ text }) => text),
      [second, first],
    );
  },
  "an owned address claims no other": () =>
    expectKept((bytes) => {
      const list = alloc(array("pointer", 3), [own(16n, () => {}), bytes]);
      write(array("pointer", 3), list, [list[0], null, list[1]]);
      return list;
    }),
  "a live object keeps its buffer": () => expectKept((bytes) => at(array("u8", 4), bytes)),
  "a view keeps memory of ours": () => expectKept((bytes) => view(alloc(Part, { bytes }), sizeof(Part))),
  "a live result keeps the argument that it lies in": () => expectKept((bytes) => c.same_node(bytes)),
  "a live result keeps what a struct among the arguments led to": async () => {
    await expectKept((bytes) => c.node_in({ bytes, size: 1 }));
    await expectKept((bytes) => c.node_in(alloc(types.Span, { bytes })));
    await expectKept((bytes) => c.node_behind({ bytes, size: 1 }));
  },
  "what a pointer led to outlives the pointer": () =>
    expectKept((bytes) => {
      const box = alloc(types.Box, { list: [{ bytes }] });
      const { list } = box;
      box.list = null;
      return list;
    }),
  "a value that was read keeps what its live pointers lead to": () =>
    expectKept((bytes) => read(types.Box, alloc(types.Box, { list: [{ bytes }] })).list),
  "a pin keeps its buffer until it is disposed of": async () => {
    await expectKept(
      (bytes) => c.keep(pin(bytes)),
      () => assert.equal(c.sum_kept(1000), 999),
    );
    const [, isAlive] = withBuffer((bytes) => pin(bytes)[Symbol.dispose]());
    await expectLetGo(isAlive);
  },
  async "a callback keeps what it returned"() {
    for (const wrap of [(bytes) => bytes, (bytes) => alloc(Part, { bytes })]) {
      await expectKept(
        (bytes) => {
          const signature = { result: "pointer" };
          const giver = callback(signature, Array.prototype.pop.bind([wrap(bytes)]));
          bind(giver.pointer, signature)();
          return giver;
        },
        (giver) => giver.close(),
      );
    }
  },
  async "an async call keeps its arguments"() {
    let wasAlive = false;
    const wait = () => {
      collectAndOverwrite();
      wasAlive = isAlive();
      return 0;
    };
    const [pending, isAlive] = withBuffer((bytes) => c.sum_slowly.async(bytes, wait));
    assert.deepEqual([await pending, wasAlive], [0x01010101, true]);
  },
  async "a stored function lives as long as its place, though it refers to it"() {
    const [held, isAlive] = withBuffer((bytes) => {
      const ops = alloc(Ops, { add: (a, b) => (ops ? a * b * bytes[0] : 0) });
      return [ops];
    });
    await collectAll();
    assert.equal(c.run_ops(held.pop()), 14);
    await expectLetGo(isAlive);
  },
  "a source lives through the reading of its strings"() {
    const Texts = array("cstring", 2000);
    const texts = Array.from({ length: 2000 }, (_, index) => `${index}`.padEnd(3000, "t"));
    const Small = array("cstring", 1);
    const through = (type, value) => read(type, ref(type, value));
    for (let count = 0; count < 50_000; count++) through(Small, ["a"]);
    for (let round = 0; round < 12; round++)
      assert.ok(through(Texts, texts).every((text, index) => text === texts[index]));
  },
  async "a union that passes through C twice keeps its string"() {
    const result = c.same_text(c.same_text({ s: NAME }));
    await collectAll();
    assert.equal(result.s, NAME);
  },
  "a union keeps the argument that it points into": () => expectKept((bytes) => c.make_text(bytes)),
  async "a ref keeps what its value points to, and no longer than that"() {
    const stream = ref(struct({ name: "cstring", next: "pointer" }));
    const [, isAlive] = withBuffer((next) => {
      stream.value = { name: NAME, next };
    });
    stream.value = { ...stream.value, next: stream.value.next + 500n };
    await collectAll();
    assert.deepEqual([isAlive(), stream.value.name], [true, NAME]);
    stream.value = { name: null, next: null };
    await expectLetGo(isAlive);
  },
  async "a struct from out keeps the argument that C pointed it into"() {
    const [[part], isAlive] = withBuffer((bytes) => c.part_of.out(bytes));
    await collectAll();
    assert.equal(isAlive(), true);
    part.bytes = null;
    await expectLetGo(isAlive);
  },
  async "a call keeps the argument that its text is read from"() {
    const { same } = dlopen(path, { same: { parameters: ["pointer"], result: "string32" } }).symbols;
    for (const rounds of [0, 100_000]) await expectKeptWhileDecoded(same, rounds);
  },
  async "so does readString"() {
    const decode = (units) => readString(units, { type: "string32" });
    for (const rounds of [0, 100_000]) await expectKeptWhileDecoded(decode, rounds);
  },
  "a call keeps its argument": () => expectKeptInCall((queue, interrupts) => sum_later(queue.pop(), 1000, interrupts)),
  "a call keeps what a field of its argument gave": () =>
    expectKeptInCall((queue, interrupts) => c.sum_span_later(new Span(queue), interrupts)),
};

class Span {
  size = 1000;
  constructor(queue) {
    this.queue = queue;
  }
  get bytes() {
    return this.queue.pop();
  }
}

await runCases(CASES);
