// What an emulator would let pass: registers, the stack's alignment, extension, large pages and branch targets.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import process from "node:process";
import { test } from "node:test";
import { addressOf, array, bind, callback, dlopen, read, struct, vector } from "../../../mod.ts";
import { FRAME_RESULT_GPR, FRAME_STACK } from "../../../src/cpu/aarch64/generated/frame.ts";
import * as contract from "../../../src/shim/generated/contract.ts";
import { shimLibrary } from "../../../src/shim/load.ts";
import { buildLibrary } from "../../support/compile.ts";
import { CPU_ABIS, testUnless } from "../../support/runtime.ts";

const path = buildLibrary(new URL("machine.c", import.meta.url));
const declare = (name, signature) => dlopen(path, { [name]: signature }).symbols[name];
const addressIn = (library, name) => dlopen(library, { [name]: { type: "u8" } }).symbols[name].pointer;
const changedBy = declare("changed_by", { parameters: ["pointer", "f64"], result: "u32" });
const frame = new DataView(new ArrayBuffer(FRAME_STACK + 65536));

/** Has a stub call `name`, with no engine in between to repair registers. */
function changedThrough(stub, name, vectorWidth, stackSize) {
  frame.setFloat64(contract.FRAME_TARGET, Number(addressIn(path, name)), true);
  frame.setUint16(contract.FRAME_STACK_WORDS, stackSize / 8, true);
  frame.setUint8(contract.FRAME_CONTROL + contract.CONTROL_VECTOR_WIDTH, vectorWidth);
  return changedBy(addressIn(shimLibrary().path, stub), Number(addressOf(frame)));
}

test("the probe sees registers that are lost", () => {
  assert.equal(changedBy(addressIn(path, "destroy_preserved"), 0), (1 << 23) | (1 << 9));
});

test("the call stubs preserve registers, for every kind of frame", () => {
  for (const stub of ["eb_call", "eb_call_errno"]) {
    for (const width of [8, 16]) {
      for (const stackSize of [0, 8, 32, 65536])
        assert.equal(changedThrough(stub, "destroy_registers", width, stackSize), 0);
    }
  }
});

test("a callee finds a frame record that leads on to the shim's caller", () => {
  changedThrough("eb_call", "callers_return", 8, 24);
  const distance = frame.getBigUint64(FRAME_RESULT_GPR, true) - addressIn(path, "changed_by");
  assert.ok(distance > 0n && distance < 512n, `${distance}`);
});

test("a callback preserves registers, whether it returns or throws", () => {
  const destroy = declare("destroy_registers", {});
  for (const [result, value] of [["void"], [vector("u8", 16), new Uint8Array(16)]]) {
    let throws = false;
    using destroyer = callback({ result }, () => {
      destroy();
      if (throws) throw new Error("on purpose");
      return value;
    });
    assert.equal(changedBy(destroyer.pointer, 0), 0);
    throws = true;
    assert.throws(() => changedBy(destroyer.pointer, 0), /on purpose/);
  }
});

for (const abi of CPU_ABIS) {
  test(`${abi}: sp is a multiple of 16 at every kind of call`, async () => {
    for (const count of [1, 8, 9, 10, 11]) {
      const values = Array(count).fill(1);
      for (const options of [{}, { errno: true }, { variadic: true }]) {
        const call = declare("stack_pointer", { parameters: values.map(() => "u8"), result: "u64", abi, ...options });
        using inside = callback({ result: "u64", abi }, () => call(...values));
        const settled = await call.async(...values);
        for (const sp of [call(...values), bind(inside.pointer, { result: "u64", abi })(), settled.result ?? settled])
          assert.equal(sp % 16n, 0n, `${count} arguments, ${JSON.stringify(options)}`);
      }
    }
  });

  test(`${abi}: small integers are extended as Apple's callees and callers need, and never relied on to be`, () => {
    for (const [type, value] of Object.entries({ i8: -128, u8: 255, i16: -32768, u16: 65535, bool: true })) {
      assert.equal(declare("whole_x0", { parameters: [type], result: "i32", abi })(value), Number(value), type);
      using giver = callback({ result: type, abi }, () => value);
      assert.equal(declare("whole_result", { parameters: ["pointer"], result: "i32" })(giver), Number(value), type);
    }
    for (const [result, value] of Object.entries({ bool: false, u8: 0, i16: -32768, u16: 32768, i32: 0x12348000 }))
      assert.equal(declare("dirty_result", { result, abi })(), value, result);
  });
}

test("a large value goes as the address of a copy that has its alignment", () => {
  for (const align of [16, 64, 4096]) {
    const parameters = [struct({ bytes: array("u8", 17) }, { align })];
    assert.equal(declare("whole_x0", { parameters, result: "u32" })({ bytes: new Uint8Array(17) }) % align, 0);
  }
});

test("a pair that starts at x7 of a variadic Windows call is split, both ways", () => {
  const Pair = struct({ low: "i64", high: "i64" });
  const seven = Array(7).fill("i64");
  const pair = { low: 8n, high: 9n };
  const zeros = seven.map(() => 0);
  using words = callback({ parameters: [...seven, "i64", "i64"], result: Pair }, (...all) => ({
    low: all[7],
    high: all[8],
  }));
  const variadic = { parameters: seven, result: Pair, variadic: true, abi: "win-arm64" };
  assert.deepEqual(bind(words.pointer, variadic).with(Pair)(...zeros, pair), pair);
  using lister = callback(variadic, (...all) => all[7].next(Pair));
  assert.deepEqual(bind(lister.pointer, { parameters: [...seven, "i64", "i64"], result: Pair })(...zeros, 8, 9), pair);
});

testUnless(
  process.platform !== "linux" && "it reads /proc",
  "sealing the trampolines would not seal their data on 64 KiB pages",
  () => {
    using first = callback({}, () => {});
    const lines = readFileSync("/proc/self/maps", "utf8").matchAll(/^(\w+)-(\w+) (\S+)/gm);
    const maps = [...lines].map(([, start, end, access]) => ({
      start: BigInt(`0x${start}`),
      end: BigInt(`0x${end}`),
      access,
    }));
    const at = (address) => maps.find(({ start, end }) => start <= address && address < end);
    const closure = first.pointer + 4n + 4n * BigInt((read("u32", first.pointer, 4) >> 5) & 0x7ffff);
    const code = at(first.pointer);
    assert.deepEqual([code.access, code.end - code.start >= 65536n, at(closure).access], ["r-xp", true, "rw-p"]);
  },
);

test("each entry point and trampoline begins with bti c", () => {
  using any = callback({}, () => {});
  const entries = ["eb_call", "eb_call_errno", "eb_classify"].map((name) => addressIn(shimLibrary().path, name));
  for (const entry of [any.pointer, ...entries]) assert.equal(read("u32", entry), 0xd503245f);
});

test("f80 is refused", () => {
  assert.throws(() => declare("whole_x0", { parameters: [struct({ x: "f80" })] }), /convention has no f80/);
});
