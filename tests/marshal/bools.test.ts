import assert from "node:assert/strict";
import { test } from "node:test";
import { alloc, bind, bits, callback, read, ref, struct, write } from "../../mod.ts";
import { declare, echo } from "../calls/fixture.ts";
import { coldAndHot } from "../support/runtime.ts";

test("a bool takes 0 and 1, wherever it is", async () => {
  for (const call of [echo("bool"), declare("echo_bool", ["bool"], "bool", { errno: true })]) {
    coldAndHot(
      () => call(1),
      () => assert.deepEqual([call(0), call(1), call(false), call(true)], [false, true, false, true]),
    );
  }
  assert.equal(await echo("bool").async(1), true);
  const flags = alloc(struct({ plain: "bool", bit: bits("bool", 1) }), { plain: 1 });
  flags.bit = 1;
  assert.deepEqual([flags.plain, flags.bit, ref("bool", 1).value], [true, true, true]);
  write("bool", flags, 0);
  assert.equal(read("bool", flags), false);
  const one = callback({ result: "bool" }, () => 1);
  assert.equal(bind(one.pointer, { result: "bool" })(), true);
  one.close();
});

test("a bool takes nothing else", () => {
  for (const value of [2, -1, 0.5, Number.NaN, "1", null])
    assert.throws(() => echo("bool")(value), {
      name: "TypeError",
      message: /argument 1 must be a boolean, 0 or 1, got/,
    });
});
