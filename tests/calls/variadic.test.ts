import assert from "node:assert/strict";
import { test } from "node:test";
import { arg, ref } from "../../mod.ts";
import { coldAndHot } from "../support/runtime.ts";
import { declare, entered, Vec } from "./fixture.ts";

const create = () => declare("describe", ["cstring"], "cstring", { variadic: true });

test("extra arguments that are not numbers need no type", () => {
  const extras = ["text", -5n, 2n ** 64n - 1n, true, null, Uint8Array.of(7), Uint8Array.of(8).buffer, ref("u8", 9)];
  assert.equal(create()("sllipppp", ...extras), "text -5 -1 1 *-1 *7 *8 *9 ");
  assert.equal(create()(""), "");
});

test("arg gives a type, and C's promotions apply", () => {
  const describe = create();
  const call = () => describe("iidv", arg("i8", -3), arg("u16", 65535), arg("float", 0.1), arg(Vec, { x: 1, y: 2 }));
  coldAndHot(call, () => assert.equal(call(), "-3 65535 0.1000000015 (1,2) "));
});

test("one function serves changing shapes", () => {
  const describe = create();
  for (let round = 0; round < 3; round++) {
    assert.equal(describe("id", arg("int", 1), arg("double", 2.5)), "1 2.5 ");
    assert.equal(describe("di", arg("double", 1.5), arg("int", 2)), "1.5 2 ");
    assert.equal(describe("d", arg("double", 1.5)), "1.5 ");
  }
});

test("with fixes the extra types, for any number of registers and stack slots", () => {
  const describe = create();
  for (const count of [0, 1, 5, 7, 8, 9, 20]) {
    const numbers = Array.from({ length: count }, (_, index) => index + 0.5);
    const call = describe.with(...numbers.flatMap((_, index) => [index % 2 ? "float" : "double", "int"]));
    const values = numbers.flatMap((number, index) => [number, -index - 1]);
    assert.equal(call("di".repeat(count), ...values), values.map((value) => `${value} `).join(""));
  }
  const call = describe.with("float", "i8");
  coldAndHot(
    () => call("", 1, 1),
    () => assert.equal(call("di", 0.1, -1), "0.1000000015 -1 "),
  );
});

test("bad extra arguments are refused before C runs", () => {
  const describe = create();
  const before = entered.value;
  assert.throws(() => describe("i", 3), {
    name: "TypeError",
    message: /argument 2 .* arg\("int", 3\) or arg\("double", 3\)/,
  });
  assert.throws(
    () => describe("v", { x: 1, y: 2 }),
    /argument 2 must be given a type with arg\(type, value\), got an object/,
  );
  assert.throws(() => describe("i", undefined), /argument 2 must be given a type/);
  assert.throws(() => describe("i", arg("u8", 256)), /argument 2 must be an integer from 0 to 255, got 256/);
  assert.throws(() => describe("l", 2n ** 64n), RangeError);
  assert.throws(() => describe(), /takes at least 1 argument, got 0/);
  assert.throws(() => describe("", arg("void", undefined)), /parameter 2 cannot be void/);
  assert.throws(() => describe.with("int")("i"), /takes 2 arguments, got 1/);
  assert.throws(() => describe.with("duble"), /parameter 2 has the unknown type name "duble". Did you mean "double"\?/);
  assert.equal(entered.value, before);
});

test("a call has at most 256 arguments", () => {
  const describe = create();
  const extras = Array.from({ length: 255 }, (_, index) => BigInt(index));
  assert.equal(describe("l".repeat(255), ...extras), `${extras.join(" ")} `);
  assert.throws(() => describe("", ...extras, 0n), { name: "RangeError", message: /at most 256 arguments, got 257/ });
});
