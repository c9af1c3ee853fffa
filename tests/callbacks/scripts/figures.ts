// figures.ts LIBRARY NAME [WORKERS]: the large runs that the tests and scripts/test/soak.mjs share. Each prints what it counted.
import process from "node:process";
import {
  addressOf,
  alloc,
  arg,
  array,
  at,
  bind,
  callback,
  dlopen,
  errno,
  fn,
  own,
  pointer,
  ref,
  struct,
} from "../../../mod.ts";
import { collectGarbage } from "../../support/garbage.ts";
import { sleep, THREADS, UNARY } from "../tables.ts";
import { startWorker } from "./workers.ts";

const [path, name, workerCount] = process.argv.slice(2);
const c = dlopen(path, THREADS).symbols;

/** Resident memory in MiB after `step` has run as many times as each of `marks`, in total. */
async function residentAfter(marks, step) {
  const sizes = [];
  let count = 0;
  for (const mark of marks) {
    for (; count < mark; count++) {
      step(count);
      if (count % 10_000 === 0) await c.length.async(`${count}`);
    }
    collectGarbage();
    await sleep(100);
    sizes.push(Math.round(process.memoryUsage().rss / 2 ** 20));
  }
  return `${sizes.join(" MiB, then ")} MiB`;
}

/** As `residentAfter`, with no turn of the event loop, in which finalizers would run. */
function residentWithoutYielding(marks, step) {
  let count = 0;
  const sizes = marks.map((mark) => {
    while (count < mark) step(count++);
    collectGarbage();
    return Math.round(process.memoryUsage().rss / 2 ** 20);
  });
  return `${sizes.join(" MiB, then ")} MiB`;
}

function check(isRight) {
  if (!isRight) throw new Error("a call gave a wrong result");
}

const FIGURES = {
  async threads() {
    const seen = new Set();
    let calls = 0;
    const answer = (x) => {
      seen.add(x);
      if (++calls % 1000 === 0) collectGarbage();
      return 2 * x + 1;
    };
    // Nothing refers to the callback.
    const right = await c.run_threads.async(callback(UNARY, answer).pointer, 4, 10_000);
    return `${calls} calls, ${seen.size} distinct, ${right} right`;
  },

  async async() {
    const kinds = [
      async (n) => (await c.add.async(n, 1)) === n + 1,
      async (n) => (await c.scale.async({ x: n, y: 1 }, 2)).x === 2 * n,
      async (n) => (await c.length.async("é".repeat(n % 500))) === 2 * (n % 500),
      async (n) => (await c.fail_with.async(n)).errno === n,
      async (n) => (await c.apply.async((x) => x - n, 3 * n)) === 2 * n,
    ];
    const results = await Promise.all(Array.from({ length: 10_000 }, (_, n) => kinds[n % kinds.length](n)));
    return `${results.filter(Boolean).length} right`;
  },

  async workers() {
    const url = new URL("calling-worker.ts", import.meta.url);
    const count = Number(workerCount);
    const arrived = new Int32Array(new SharedArrayBuffer(4));
    const workers = Array.from({ length: count }, (_, index) =>
      startWorker(index % 2 === 0 && globalThis.Worker ? "web" : "node", url, { path, id: index + 1, arrived, count }),
    );
    const replies = await Promise.all(workers.map(({ reply }) => reply));
    await Promise.all(workers.map(({ terminate }) => terminate()));
    const arenas = new Set(replies.map(({ stringAddress }) => stringAddress));
    return `${replies.filter(({ isRight }) => isRight).length} right, ${arenas.size} arenas`;
  },

  calls() {
    const next = callback(UNARY, (x) => x + 1);
    const big = { words: [1, 2, 3, 4, 5, 6] };
    const kinds = [
      (n) => c.add(n, 1) === n + 1,
      (n) => c.scale({ x: n, y: 1 }, 2).x === 2 * n,
      (n) => c.length(`text ${n % 10}`) === 6,
      (n) => c.fail_with(n) === -1 && errno() === n,
      (n) => c.add_doubles(2, arg("double", n), arg("double", 1)) === n + 1,
      (n) => c.apply(next, n) === n + 1,
      (n) => c.apply((x) => x + n, 1) === n + 1,
      () => c.relay_big((same) => same, big).words[5] === 6n,
      () => c.length(new Uint8Array([1, 2, 0])) === 2,
      (n) => c.address_of(ref("int", n)) !== null,
    ];
    return residentAfter([1e6, 1e7], (n) => check(kinds[n % kinds.length](n)));
  },

  live() {
    const Node = struct({ value: "int", next: pointer(() => Node) });
    const shared = alloc(Node, { value: 1, next: { value: 2 } });
    const kept = new Array(64);
    const kinds = [
      () => alloc(Node),
      () => at(Node, addressOf(shared)),
      () => shared.next,
      () => alloc(Node, { next: shared }),
    ];
    return residentAfter([1e6, 1e7], (n) => {
      kept[n & 63] = kinds[n % kinds.length]();
    });
  },

  owned() {
    const Bytes = array("u8", 1000);
    return residentWithoutYielding([2e5, 1e6], (n) => {
      using bytes = own(alloc(Bytes), () => {});
      check(bytes.at(n % 1000) === 0);
    });
  },

  stores() {
    const holder = alloc(struct({ run: fn(UNARY), name: "cstring", bytes: "pointer" }));
    const run = (x) => x;
    const bytes = new Uint8Array(1000);
    return residentWithoutYielding([2e5, 1e6], (n) => {
      Object.assign(holder, { run, name: `name ${n}`, bytes: bytes.subarray(n % 1000) });
    });
  },

  addresses() {
    return residentAfter([2e5, 1e6], (n) => check(bind(BigInt(4096 + 16 * n), UNARY).pointer > 0n));
  },

  cycles() {
    return residentAfter([2e5, 12e5], (n) => {
      using f = callback(UNARY, (x) => x + n);
      check(c.apply(f, 1) === n + 1);
    });
  },
};

console.log(await FIGURES[name]());
