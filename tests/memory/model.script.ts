// model.script.ts FIRST COUNT: JavaScript and C change linked allocations at random, beside a model of what must be alive.
import assert from "node:assert/strict";
import process from "node:process";
import { addressOf, alloc, array, at, own, read, ref, write } from "../../mod.ts";
import { Random } from "../abi/generator/random.ts";
import { c, types } from "../live/fixture.ts";
import { collectFully, collectGarbage, collectUntil, IS_CONSERVATIVE } from "../support/garbage.ts";

const { Box } = types;
const STEPS = 180;
const STEPS_PER_COLLECTION = 45;
const DEPTH = 3;
const NO_PART = { text: null, bytes: null };
const EMPTY = { one: NO_PART, two: NO_PART, name: null, list: { parts: [], from: 0 }, u: {}, link: null };

/* The model knows a buffer only by the text that it began with, so that it keeps none alive. */

const mix = (hash, text) =>
  (Math.imul(
    [...(text ?? "")].reduce((sum, letter) => (Math.imul(sum, 31) + letter.charCodeAt(0)) | 0, hash),
    31,
  ) +
    1) |
  0;
const mixPart = (hash, { text, bytes }) => mix(mix(hash, text), bytes);

function hashOf({ one, two, name, list, u, link }, depth) {
  const start = link && depth > 0 ? hashOf(link, depth - 1) : 0;
  return mix(list.parts.slice(list.from).reduce(mixPart, mix(mixPart(mixPart(start, one), two), name)), u.text);
}

class Run {
  boxes = [];
  saved = [];
  buffers = new Map();
  releases = [];
  count = 0;

  constructor(seed) {
    this.random = new Random(seed);
    while (this.boxes.length < 4) this.boxes.push(this.box());
  }

  box() {
    const cell = this.random.chance(50) ? ref(Box) : undefined;
    return { cell, live: cell ? at(Box, cell) : alloc(Box), model: { ...EMPTY } };
  }

  /** Most are too long to share a slab with something that is alive. */
  text() {
    return `${this.count++}.`.padEnd(this.random.pick([12, 300, 300, 983]), "abcdefg"[this.count % 7]);
  }

  part() {
    const buffer = this.text();
    const model = { text: this.text(), bytes: buffer, buffer };
    const bytes = new TextEncoder().encode(`${model.bytes}\0`);
    this.buffers.set(model.bytes, new WeakRef(bytes.buffer));
    return { value: { text: model.text, bytes }, model };
  }

  step() {
    const { random, boxes, saved } = this;
    const [{ live, cell, model }, other] = [random.pick(boxes), random.pick(boxes)];
    const [key, otherKey] = [0, 1].map(() => random.pick(["one", "two"]));
    const set = (name, value, inModel = value) => {
      live[name] = value;
      model[name] = inModel;
    };
    const setUnion = (value, inModel) => {
      set("u", value, inModel);
      live.has_text = inModel.text ? 1 : 0;
    };
    random.pick([
      () => set(key, ...Object.values(this.part())),
      () => set(key, ...Object.values(this.part())),
      () => set(key, NO_PART),
      () => set(key, other.live[otherKey], other.model[otherKey]),
      () => set("name", random.chance(80) ? this.text() : null),
      () => set("link", other.live, other.model),
      () => set("link", other.live, other.model),
      () => set("link", null),
      () => set("list", other.live.list, other.model.list),
      () => {
        const parts = Array.from({ length: random.between(0, 3) }, () => this.part());
        set(
          "list",
          parts.map(({ value }) => value),
          { parts: parts.map((part) => part.model), from: 0 },
        );
      },
      () => {
        const { value, model: part } = this.part();
        live[key].bytes = value.bytes;
        model[key] = { ...model[key], bytes: part.bytes, buffer: part.buffer };
      },
      () => {
        const text = this.text();
        setUnion({ s: text }, { text });
      },
      () => {
        const { value, model: part } = this.part();
        setUnion({ s: value.bytes }, { text: part.bytes, buffer: part.buffer });
      },
      () => {
        live.u.n = 42n;
        live.has_text = 0;
        model.u = {};
      },
      () => saved.splice(random.between(0, 1), 1, { value: read(Box, live).u, model: model.u }),
      () => saved.length > 0 && setUnion(...Object.values(random.pick(saved))),
      () => {
        write(Box, live, other.live);
        Object.assign(model, other.model);
      },
      () => {
        if (cell) cell.value = { ...cell.value, has_text: live.has_text };
      },
      () => {
        [live.one.bytes, live.two.bytes] = [live.two.bytes, live.one.bytes];
        const [one, two] = [model.one, model.two];
        model.one = { ...two, text: one.text };
        model.two = { ...one, text: two.text };
      },
      () => model.link && boxes.splice(random.between(0, 3), 1, { live: live.link, model: model.link }),
      () => void [live.link?.link?.one.text, live.list?.text],
      () => this.press(),
      () => boxes.splice(random.between(0, 3), 1, this.box()),
      () => this.ownSomething(live, model),
    ])();
  }

  /** C is given one box, or parts of two that are linked. */
  stepOfC() {
    const { random } = this;
    const { live, model } = random.pick(this.boxes);
    const { link, list } = model;
    const [key, otherKey] = [0, 1].map(() => random.pick(["one", "two"]));
    const other = link && random.chance(50) ? { live: live.link, model: link } : { live, model };
    random.pick([
      () => {
        c.swap_parts(live[key], other.live[otherKey]);
        [model[key], other.model[otherKey]] = [other.model[otherKey], model[key]];
      },
      () => {
        c.copy_part(live[key], other.live[otherKey]);
        model[key] = other.model[otherKey];
      },
      () => {
        const { text, bytes, buffer } = model[key];
        if (!text || !bytes) return;
        const by = random.between(1, Math.min(text.length, bytes.length));
        c.advance_part(live[key], by);
        model[key] = { text: text.slice(by), bytes: bytes.slice(by), buffer };
      },
      () => {
        if (!link) return;
        c.swap_with_link(live);
        [model.one, link.two] = [link.two, model.one];
      },
      () => {
        if (!link) return;
        c.skip_link(live);
        model.link = link.link;
      },
      () => {
        const third = link?.link;
        if (!third) return;
        c.swap_links(live);
        link.link = third.link;
        third.link = link;
        model.link = third;
      },
      () => {
        if (list.from >= list.parts.length) return;
        c.advance_list(live);
        model.list = { ...list, from: list.from + 1 };
      },
      () => {
        if (list.from >= list.parts.length) return;
        c.shift_list(live);
        list.parts.splice(list.from, 1);
      },
    ])();
  }

  /** Letting go is late, and new memory brings it on with no turn of the event loop. */
  press() {
    for (let count = 0; count < 3; count++) addressOf(alloc(array("pointer", 140_000)));
    if (this.random.chance(20)) collectGarbage();
  }

  /** Half are disposed of, twice, and half are left for the collector. */
  ownSomething(live, model) {
    const release = { calls: 0, hash: hashOf({ ...EMPTY, one: model.one }, 0) >>> 0, seen: undefined };
    const owned = own(alloc(Box, { one: live.one }), releaseOf(release));
    this.releases.push(release);
    if (this.random.chance(50)) return;
    for (const _ of [1, 2]) owned[Symbol.dispose]();
    assert.equal(release.calls, 1);
  }

  reachable() {
    const models = new Set(this.boxes.map(({ model }) => model));
    for (const { link } of models) if (link) models.add(link);
    const parts = [...models].flatMap(({ one, two, list, u }) => [one, two, u, ...list.parts]);
    return new Set([...parts, ...this.saved.map(({ model }) => model)].map(({ buffer }) => buffer));
  }

  async check(where) {
    await collectFully(1);
    const reachable = this.reachable();
    const wrong = (isAlive) =>
      [...this.buffers].filter(([text, weak]) => reachable.has(text) === isAlive && !weak.deref() === isAlive).length;
    const unreleased = () => this.releases.filter(({ calls }) => calls === 0).length;
    // One stale word on the stack can hold all the boxes. V8 checks that nothing at all is ever left.
    if (!(await collectUntil(() => wrong(false) + unreleased() <= (IS_CONSERVATIVE ? 8 : 0)))) {
      const message = `${where}: ${wrong(false)} buffers were not let go, and ${unreleased()} releases did not run`;
      assert.ok(IS_CONSERVATIVE && ++misses <= count / 2, message);
    }
    await collectFully(1);
    assert.equal(wrong(true), 0, `${where}: buffers in use were collected`);
    for (const { live, model } of this.boxes) assert.equal(c.hash_box(live, DEPTH), hashOf(model, DEPTH) >>> 0, where);
    for (const { value, model } of this.saved) if (model.text) assert.equal(value.s, model.text, where);
    for (const { calls, hash, seen } of this.releases) if (calls > 0) assert.deepEqual([calls, seen], [1, hash], where);
  }
}

function releaseOf(release) {
  return (source) => {
    release.calls++;
    release.seen = c.hash_box(source, 0);
  };
}

const [first, count] = process.argv.slice(2).map(Number);
let misses = 0;
for (let seed = first; seed < first + count; seed++) {
  const run = new Run(seed);
  for (let step = 1; step <= STEPS; step++) {
    if (run.random.chance(35)) run.stepOfC();
    else run.step();
    if (step % STEPS_PER_COLLECTION === 0) await run.check(`seed ${seed}, step ${step}`);
  }
}
console.log(`${count} sequences`);
