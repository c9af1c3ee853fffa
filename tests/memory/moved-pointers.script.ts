// What a pointer leads to stays, whoever advanced, moved, copied or relinked the pointer.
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
  readString,
  ref,
  struct,
} from "../../mod.ts";
import { c, types } from "../live/fixture.ts";
import { collectAndOverwrite, IS_CONSERVATIVE } from "../support/garbage.ts";
import { collectAll, counter, expectKept, expectLetGo, runCases, withBuffer } from "../support/lifetimes.ts";

const { Cursor, List, Node, Part, Stream, Vec } = types;
const { memmove } = dlopen("c", "void *memmove(void *, const void *, size_t);").symbols;
const TEXTS = ["a", "b", "c"].map((letter) => letter.repeat(300));
/** Too large to share a slab with something that is alive. */
const LargeNode = struct({ node: Node, padding: array("u8", 300) });

function listOf(count) {
  const list = alloc(List);
  for (let value = 1; value <= count; value++) list.head = alloc(LargeNode, { node: { value, next: list.head } });
  return list;
}

/** New memory brings on the letting go, with no turn of the event loop. */
function press() {
  for (let count = 0; count < 8; count++) addressOf(alloc(array("pointer", 200_000)));
  return collectAndOverwrite();
}

await runCases({
  async "a cursor that C advances keeps the whole array"() {
    const vecs = Array.from({ length: 125 }, (_, x) => ({ x }));
    const cursor = alloc(Cursor, { at: alloc(array(Vec, 125), vecs)[0] });
    c.step(cursor);
    c.step(cursor);
    assert.equal(cursor.at.x, 2);
    await collectAll();
    assert.deepEqual([cursor.at.x, cursor.at[122].x], [2, 124]);
  },
  async "so does one that has left the view that was stored"() {
    const [cursor, isAlive] = withBuffer((bytes) => alloc(Cursor, { at: bytes.subarray(0, 16) }));
    for (let count = 0; count < 10; count++) c.step(cursor);
    await collectAll();
    assert.ok(isAlive());
    cursor.at = null;
    await expectLetGo(isAlive);
  },
  async "an owned address that C advances stays until JavaScript replaces it"() {
    const release = { count: 0 };
    const stream = alloc(Stream, { out: new Uint8Array(8) });
    (() => {
      stream.in = own(c.copy_text(TEXTS[0]), counter(release));
    })();
    c.pump(stream, 8);
    stream.out = new Uint8Array(8);
    await collectAll();
    assert.equal(release.count, 0);
    stream.in = new Uint8Array(1);
    await expectLetGo(() => release.count === 0);
  },
  async "strings that memmove shifted stay"() {
    const texts = alloc(array("cstring", 3), TEXTS);
    memmove(texts, addressOf(texts, 1), 16);
    texts[2] = null;
    await collectAll();
    assert.deepEqual([...texts], [TEXTS[1], TEXTS[2], null]);
  },
  async "a list that C has reversed stays, also once JavaScript has written to it"() {
    const list = listOf(100);
    c.reverse(list);
    assert.equal(list.head.value, 1);
    await collectAll();
    assert.equal(c.sum_list(list.head), 5050);
    c.reverse(list);
    list.head = list.head.next;
    list.head.next = list.head.next.next;
    await collectAll();
    assert.equal(c.sum_list(list.head), 5050 - 100 - 98);
  },
  async "a node that C takes out of a list stays while its live object does"() {
    const list = listOf(3);
    const first = c.pop(list);
    list.head = null;
    await collectAll();
    assert.equal(c.sum_list(first), 6);
  },
  async "a list that C has only in its own variables stays until the call ends"() {
    for (const call of [c.reverse_slowly, c.reverse_slowly.async]) {
      const list = listOf(100);
      await call(list, press);
      await collectAll();
      assert.equal(c.sum_list(list.head), 5050);
    }
  },
  async "so does one that another thread has, while JavaScript goes on"() {
    const [list, gate] = [listOf(100), new Int32Array(new SharedArrayBuffer(4))];
    const pending = c.reverse_at_gate.async(list, gate);
    while (Atomics.load(gate, 0) === 0) await new Promise((resolve) => setTimeout(resolve));
    await collectAll();
    Atomics.store(gate, 0, 2);
    await pending;
    assert.equal(c.sum_list(list.head), 5050);
  },
  async "so does a node that was added during the call"() {
    for (const call of [c.drain, c.drain.async]) {
      const list = listOf(1);
      let value = 1;
      const addNext = () => {
        if (++value <= 4) list.head = alloc(LargeNode, { node: { value } });
        return press();
      };
      assert.equal(await call(list, addNext), 10);
    }
  },
  "and one that a callback unlinks while C is ahead"() {
    const list = listOf(4);
    function visit(node) {
      list.head = null;
      node.next = null;
      press();
    }
    assert.equal(c.walk_ahead(addressOf(list.head), visit), 10);
  },
  async "but under a call that never ends, what was unlinked long ago is let go"() {
    const holder = alloc(Part);
    const [, isAlive] = withBuffer((bytes) => void Object.assign(holder, { bytes }));
    await collectAll();
    // A call keeps what was used just before it. Sweeps after a collection may rest, but those for new memory never do.
    press();
    let wasAlive = true;
    c.drain(listOf(1), () => {
      for (let count = 0; count < 100; count++) holder.bytes = new Uint8Array(1 << 20);
      collectAndOverwrite();
      wasAlive = isAlive();
      return 0;
    });
    assert.ok(!wasAlive || IS_CONSERVATIVE);
  },
  async "a list that is pinned, or that a callback gave, may be relinked in any later call"() {
    for (const isPinned of [true, false]) {
      const list = listOf(3);
      // While a loan lasts, what C unlinks anywhere is kept, which would let later cases pass by luck.
      using loan = isPinned ? pin(list) : callback({ result: "pointer" }, () => list);
      c.keep_list(isPinned ? () => loan.pointer : loan);
      const first = list.head;
      await collectAll();
      c.reverse_kept(press);
      // It leads to the others no more, and the list's own entry still says that it is the head.
      first.next = null;
      await collectAll();
      assert.equal(c.sum_list(list.head), 6);
    }
  },
  async "so may one whose address was just read from a field"() {
    const holder = alloc(struct({ data: "pointer" }), { data: listOf(3) });
    const first = at(List, holder.data).head;
    await collectAll();
    c.reverse(holder.data);
    first.next = null;
    await collectAll();
    assert.equal(c.sum_list(at(List, holder.data).head), 6);
  },
  async "a node that comes back inside a struct stays"() {
    const list = listOf(1);
    const { node } = c.pop_one(list);
    await collectAll();
    assert.deepEqual([node.value, list.head], [1, null]);
  },
  async "a string stays when C's cursor has left it, until its place is assigned to"() {
    const nextToken = bind(c.next_token.pointer, { parameters: ["pointer"], result: "pointer" });
    const rest = ref(pointer("char"), TEXTS.join());
    const tokens = TEXTS.map(() => nextToken(rest));
    await collectAll();
    assert.deepEqual([tokens.map((token) => readString(token)), rest.value], [TEXTS, null]);
  },
  "a pointer keeps its target while C has tagged it": () =>
    expectKept((bytes) => {
      const part = alloc(Part, { bytes });
      c.flip_tag(part);
      return part;
    }),
  "a pointer that C copies has the bounds of its whole buffer"() {
    const bytes = new Uint8Array(100).fill(7);
    const pointers = alloc(array(pointer("u8", { live: true }), 3), [bytes.subarray(0, 4), bytes]);
    memmove(addressOf(pointers, 2), addressOf(pointers, 1), 8);
    assert.deepEqual([pointers[0].length, pointers[2][50]], [4, 7]);
  },
  async "a bare address can be copied between linked allocations, also by alloc"() {
    const Named = struct({ name: pointer("char"), next: pointer(() => Named) });
    const child = (() => {
      const parent = alloc(Named, { name: TEXTS[0], next: {} });
      parent.next.name = parent.name;
      return parent.next;
    })();
    const first = alloc(Named, { name: TEXTS[1] });
    const second = alloc(Named, { name: first.name, next: first });
    first.name = null;
    await collectAll();
    assert.deepEqual([readString(child.name), readString(second.name)], TEXTS.slice(0, 2));
  },
  "an address that is stored anew is not the disposed object that had it"() {
    const [list, owned] = [alloc(List), own(c.new_list(1), () => {})];
    const address = addressOf(owned);
    list.head = owned;
    owned[Symbol.dispose]();
    list.head = address;
    assert.equal(list.head.value, 1);
  },
  async "a heap that C sifts keeps every node"() {
    const heap = alloc(array(pointer(Node), 500));
    for (let index = 0; index < 500; index++) {
      heap[index] = alloc(LargeNode, { node: { value: 500 - index } });
      c.sift_up(heap, index);
      assert.equal(heap[0].value, 500 - index);
      if (index % 200 === 0) press();
    }
    await collectAll();
    assert.equal(new Set([...heap].map(({ value }) => value)).size, 500);
  },
  async "bare addresses can be swapped"() {
    const argv = alloc(array(pointer("char"), 2), TEXTS.slice(0, 2));
    await collectAll();
    [argv[0], argv[1]] = [argv[1], argv[0]];
    await collectAll();
    assert.deepEqual([readString(argv[0]), readString(argv[1])], [TEXTS[1], TEXTS[0]]);
  },
  async "a pointer that C copies keeps its target when the first is overwritten"() {
    const pair = alloc(struct({ first: "cstring", second: "cstring" }), { first: TEXTS[0] });
    const cell = ref("cstring");
    memmove(addressOf(pair, "second"), pair, 8);
    memmove(cell, pair, 8);
    pair.first = null;
    await collectAll();
    assert.equal(pair.second, TEXTS[0]);
    pair.second = null;
    await collectAll();
    assert.equal(cell.value, TEXTS[0]);
  },
});
