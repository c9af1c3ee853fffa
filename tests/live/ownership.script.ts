// When a release runs by itself, and when it must not.
import assert from "node:assert/strict";
import process from "node:process";
import { alloc, array, at, disown, own, pointer, read, struct, view } from "../../mod.ts";
import { collectAndOverwrite } from "../support/garbage.ts";
import { collectAll, counter, expectKept, expectLetGo, runCases } from "../support/lifetimes.ts";
import { c, types } from "./fixture.ts";

/** Too large to share a slab with something that is alive. */
const padding = array("u8", 300);
const Parent = struct({ child: pointer(() => Child), name: "cstring", padding });
const Child = struct({ parent: pointer(Parent), name: "cstring", padding });
const NAME = "n".repeat(300);

async function expectHeldBy(create) {
  const before = c.freed.value;
  const held = [create()];
  await collectAll();
  assert.equal(c.freed.value, before);
  return [held, () => expectLetGo(() => c.freed.value === before)];
}

const CASES = {
  async "owned memory that points into itself is released"() {
    const release = { count: 0 };
    (() => {
      const node = own(alloc(types.Node), counter(release));
      node.next = node;
    })();
    await expectLetGo(() => release.count === 0);
  },
  async "so is one that its child points back to, and its release can still read both"() {
    const seen = [];
    const release = (parent) => {
      collectAndOverwrite();
      seen.push(parent.name, parent.child.name, parent.child.parent.name);
    };
    const held = (() => {
      const parent = own(alloc(Parent, { name: `p${NAME}` }), release);
      parent.child = alloc(Child, { parent, name: `c${NAME}` });
      return [parent.child];
    })();
    await collectAll();
    assert.deepEqual([seen, held.pop().parent.name], [[], `p${NAME}`]);
    await expectLetGo(() => seen.length === 0);
    assert.deepEqual(seen, [`p${NAME}`, `c${NAME}`, `p${NAME}`]);
  },
  async "two owned objects that point to each other are both released"() {
    const release = { count: 0 };
    (() => {
      const [one, two] = [0, 1].map(() => own(alloc(types.Node), counter(release)));
      [one.next, two.next] = [two, one];
    })();
    await expectLetGo(() => release.count < 2);
  },
  async "an owned list is released only once its third node is gone too"() {
    const [held, expectRelease] = await expectHeldBy(() => own(c.new_list(3), c.free_list).next.next);
    assert.equal(held.pop().value, 3);
    await expectRelease();
  },
  async "so is one whose first node was only read as a value"() {
    const [held, expectRelease] = await expectHeldBy(() => read(types.Node, own(c.new_list(3), c.free_list)).next);
    assert.equal(held.pop().value, 2);
    await expectRelease();
  },
  async "a view or a cast of a pointer field holds the field's owner"() {
    const image = () => own(c.new_image(64), c.free_image);
    for (const create of [() => new Uint8Array(view(image().pixels, 64)), () => at(array("u8", 64), image().pixels)]) {
      const [held, expectRelease] = await expectHeldBy(create);
      assert.equal(held.pop()[63], 7);
      await expectRelease();
    }
  },
  "and in memory of ours, the field's target": () => expectKept((bytes) => view(alloc(types.Part, { bytes }).bytes, 8)),
  async "what is disowned is never released"() {
    const release = { count: 0 };
    const weak = (() => {
      const owned = own(alloc(types.Node), counter(release));
      disown(owned);
      return new WeakRef(owned);
    })();
    await expectLetGo(() => weak.deref() !== undefined);
    await collectAll();
    assert.equal(release.count, 0);
  },
};

const SIZED = {
  async "with a size, dropped objects are released with no forced collection"() {
    const release = { count: 0 };
    const address = c.copy_text("");
    for (let made = 0; made < 400 && release.count === 0; made++) {
      own(address, counter(release), { size: 64 << 20 });
      await new Promise((resolve) => setTimeout(resolve));
    }
    assert.ok(release.count > 0);
  },
};

await runCases(process.argv[2] === "sized" ? SIZED : CASES);
