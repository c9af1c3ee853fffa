// What it costs to hold pointers that C moves, and whether that grows in step with their number.
import { addressOf, alloc, array, at, dlopen, own, pointer, read, struct } from "../../mod.ts";
import { c, types } from "../../tests/live/fixture.ts";
import { loop, ours } from "../setup.ts";

const { Cursor, List, Node, Stream, Vec } = types;
const { calloc, memmove } = dlopen(
  "c",
  "void *calloc(size_t, size_t); void *memmove(void *, const void *, size_t);",
).symbols;
const POINTERS = 40_000;
const nothing = () => {};
const textsOf = (type, count) => alloc(array(type, count), Array(count).fill("some text"));

/** Each takes the number of pointers. */
const PATTERNS = {
  "cursors that C advances"(count) {
    const cursors = alloc(array(Cursor, count));
    for (let index = 0; index < count; index++) {
      const cursor = cursors.at(index);
      cursor.at = alloc(array(Vec, 2), [{}, { x: 1 }])[0];
      c.step(cursor);
      if (cursor.at.x !== 1) throw new Error("the cursor is wrong");
    }
  },
  "owned addresses that C advances"(count) {
    const [streams, input] = [alloc(array(Stream, count)), alloc(array("u8", 2 * count))];
    for (let index = 0; index < count; index++) {
      const stream = streams.at(index);
      stream.in = own(addressOf(input, 2 * index), nothing);
      stream.out = input;
      c.pump(stream, 1);
      stream.out = null;
    }
  },
  "strings moved by `memmove`"(count) {
    const texts = textsOf("cstring", count);
    for (let index = 1; index < count; index++) {
      memmove(addressOf(texts, index - 1), addressOf(texts, index), 8);
      texts[index] = "other text";
    }
  },
  "a list that C reverses"(count) {
    const list = alloc(List);
    for (let value = 0; value < count; value++) list.head = alloc(Node, { value, next: list.head });
    c.reverse(list);
    for (let node = list.head; node; node = node.next) node.value++;
  },
  "a heap that C sifts"(count) {
    const heap = alloc(array(pointer(Node), count));
    for (let index = 0; index < count; index++) {
      heap[index] = alloc(Node, { value: count - index });
      c.sift_up(heap, index);
      if (heap.at(0).value !== count - index) throw new Error("the heap is wrong");
    }
  },
  "bare addresses swapped"(count) {
    const texts = textsOf(pointer("char"), count);
    for (let index = 1; index < count; index++) [texts[index - 1], texts[index]] = [texts[index], texts[index - 1]];
  },
};

/** Both sizes get as many pointers in a round. In a shorter one, the small size would leave its sweeps to the large. */
function repeating(pattern, runs) {
  return (count) => {
    for (let run = 0; run < count * runs; run++) pattern(POINTERS / runs);
    return count;
  };
}

function readingCount(size) {
  const Holder = struct({ tag: "int", big: struct({ count: "int", bytes: array("u8", size) }) });
  const holder = at(Holder, calloc(1, size + 8));
  holder.big.count = 1;
  return loop("holder.big.count", { holder });
}

/** The pages are read and never written, so they take no memory. */
function readingAtRandom(size) {
  const places = Array.from({ length: 8192 }, (_, index) =>
    Math.floor((((index * 2654435761) >>> 0) / 2 ** 32) * size),
  );
  return loop("1 + read('u8', start, places[i & 8191])", { read, places, start: calloc(1, size) });
}

export default [
  ...Object.entries(PATTERNS).map(([name, pattern]) => ({
    name: `40,000 pointers: ${name}`,
    target: { tenthsTimes: 1.5 },
    checkCount: 1,
    create: () => ({ eightbyte: repeating(pattern, 1), tenths: repeating(pattern, 10) }),
  })),
  {
    name: "live: `p.next` through an owned list",
    target: { unownedTimes: 2 },
    per: 100_000,
    checkCount: 2,
    create() {
      const first = at(Node, ours("new_list", ["int"], "pointer")(0));
      const walk = (first) => loop("", { first }, "for (let p = first; p; p = p.next) total += p.value");
      return { eightbyte: walk(own(first, nothing)), unowned: walk(first) };
    },
  },
  {
    name: "live: a field of a struct of 300 KB",
    target: { smallTimes: 1.5, smallPlus: 2 },
    create: () => ({ eightbyte: readingCount(300_000), small: readingCount(8) }),
  },
  {
    name: "`read` at random over 2 GB",
    target: { smallPlus: 200 },
    create: () => ({ eightbyte: readingAtRandom(2 ** 31), small: readingAtRandom(2 ** 20) }),
  },
];
