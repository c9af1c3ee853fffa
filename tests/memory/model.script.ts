// model.script.ts FIRST COUNT: random stores, copies, disposals and collections, beside a model of what must be alive.
import assert from "node:assert/strict";
import process from "node:process";
import { alloc, at, own, read, ref, write } from "../../mod.ts";
import { Random } from "../abi/generator/random.ts";
import { collectFully, collectUntil, IS_CONSERVATIVE } from "../support/garbage.ts";
import { c, types } from "./fixture.ts";

const { Box } = types;
const STEPS = 120;
const STEPS_PER_COLLECTION = 40;
const DEPTH = 3;
const NO_PART = { text: null, bytes: null };
const EMPTY = { one: NO_PART, two: NO_PART, name: null, list: [], u: {}, link: null };

/* The model knows a buffer only by its text, so that it keeps none alive. */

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
  return mix(list.reduce(mixPart, mix(mixPart(mixPart(start, one), two), name)), u.text);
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
    return `${this.count++}.`.padEnd(this.random.pick([8, 300, 300, 983]), "abcdefg"[this.count % 7]);
  }

  part() {
    const model = { text: this.text(), bytes: this.text() };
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
      () => set("link", null),
      () => set("list", other.live.list, other.model.list),
      () => {
        const parts = Array.from({ length: random.between(0, 3) }, () => this.part());
        set(
          "list",
          parts.map(({ value }) => value),
          parts.map((part) => part.model),
        );
      },
      () => {
        const { value, model: part } = this.part();
        live[key].bytes = value.bytes;
        model[key] = { ...model[key], bytes: part.bytes };
      },
      () => {
        const text = this.text();
        setUnion({ s: text }, { text });
      },
      () => {
        const { value, model: part } = this.part();
        setUnion({ s: value.bytes }, { text: part.bytes });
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
        if (!model.one.bytes || !model.two.bytes) return;
        c.swap_parts(live.one, live.two);
        [model.one, model.two] = [model.two, model.one];
      },
      () => boxes.splice(random.between(0, 3), 1, this.box()),
      () => this.ownSomething(live, model),
    ])();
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
    const texts = [...models].flatMap(({ one, two, list, u }) => [
      one.bytes,
      two.bytes,
      u.text,
      ...list.map(({ bytes }) => bytes),
    ]);
    return new Set([...texts, ...this.saved.map(({ model }) => model.text)]);
  }

  async check(where) {
    await collectFully(1);
    const reachable = this.reachable();
    const wrong = (isAlive) =>
      [...this.buffers].filter(([text, weak]) => reachable.has(text) === isAlive && !weak.deref() === isAlive).length;
    const unreleased = () => this.releases.filter(({ calls }) => calls === 0).length;
    assert.equal(wrong(true), 0, `${where}: buffers in use were collected`);
    // One stale word on the stack can hold a whole box. V8 checks that nothing at all is left.
    assert.ok(
      await collectUntil(() => wrong(false) + unreleased() <= (IS_CONSERVATIVE ? 8 : 0)),
      `${where}: ${wrong(false)} buffers were not let go, and ${unreleased()} releases did not run`,
    );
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
for (let seed = first; seed < first + count; seed++) {
  const run = new Run(seed);
  for (let step = 1; step <= STEPS; step++) {
    run.step();
    if (step % STEPS_PER_COLLECTION === 0) await run.check(`seed ${seed}, step ${step}`);
  }
}
console.log(`${count} sequences`);
