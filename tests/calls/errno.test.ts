import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { errno, lastError } from "../../mod.ts";
import { coldAndHot } from "../support/runtime.ts";
import { declare } from "./fixture.ts";

test("errno is zeroed before the call and captured right after it", () => {
  const fail = declare("fail_with", ["int"], "int", { errno: true });
  coldAndHot(fail, () => {
    fail(33);
    assert.equal(errno(), 33);
    fail(0);
    assert.deepEqual([errno(), lastError()], [0, 0]);
  });
});

test("only an errno: true call changes what errno() gives", () => {
  declare("fail_with", ["int"], "int", { errno: true })(5);
  declare("fail_with", ["int"], "int")(6);
  assert.equal(existsSync("/no/such/file"), false);
  assert.equal(errno(), 5);
});
