import assert from "node:assert/strict";
import { test } from "node:test";
import { arg, callback, complex, struct, vector } from "../../../mod.ts";
import { coldAndHot, HOST_ABI } from "../../support/runtime.ts";
import { targetOf } from "../generator/cases.ts";
import { declare, frameFor, machineAddress, stubAddress } from "./machine.ts";

const ALL = [
  "rbx",
  "rbp",
  "r12",
  "r13",
  "r14",
  "r15",
  "rdi",
  "rsi",
  ...Array.from({ length: 10 }, (_, n) => `xmm${n + 6}`),
];
const PRESERVED = { sysv: ALL.slice(0, 6), win64: ALL };
const WIDTHS = [8, 16, 32, 64].filter((width) => width <= targetOf().widestVector);

const changedBy = declare("changed_by", { parameters: ["pointer", "f64", "int"], result: "u32" });
const x87Disorder = declare("x87_disorder", { result: "u32" });
const destroyRegisters = declare("destroy_registers", { parameters: ["int"] });

function lostBy(abi, target, argument = 0, x87Results = 0) {
  const changed = changedBy(target, argument, x87Results);
  return PRESERVED[abi].filter((_, bit) => changed & (1 << bit));
}

test("the probe sees registers that are lost", () => {
  assert.deepEqual(lostBy("win64", machineAddress("destroy_vectors")), ALL.slice(8));
});

test("the call stubs preserve registers and the x87 stack, for every kind of frame", () => {
  const stacks = [{}, { stackSize: 8 }, { stackSize: 32 }, { stackSize: 72, stackAlign: 64 }, { stackSize: 65536 }];
  const kinds = WIDTHS.flatMap((vectorWidth) =>
    [0, 1, 2].flatMap((x87Count) => stacks.map((stack) => ({ vectorWidth, x87Count, ...stack }))),
  );
  for (const stub of ["eb_call", "eb_call_errno"]) {
    for (const kind of kinds) {
      const where = `${stub} ${JSON.stringify(kind)}`;
      assert.deepEqual(lostBy(HOST_ABI, stubAddress(stub), frameFor(kind)), [], where);
      assert.equal(x87Disorder(), 0, where);
    }
  }
});

const RESULTS = {
  sysv: [
    ["f80", 1, 1],
    [complex("f80"), { re: 1, im: 2 }, 2],
    [struct({ a: "i64", b: "f64" }), { a: 1n, b: 2 }, 0],
    ...WIDTHS.map((width) => [vector("u8", width), new Uint8Array(width), 0]),
  ],
  win64: [
    ["f64", 1, 0],
    [vector("u8", 16), new Uint8Array(16), 0],
  ],
};

for (const [abi, results] of Object.entries(RESULTS)) {
  test(`a ${abi} callback preserves registers and the x87 stack, whether it returns or throws`, () => {
    for (const [result, value, x87Results] of [["void", undefined, 0], ...results]) {
      let throws = false;
      const destroyer = callback({ parameters: ["f64"], result, abi }, () => {
        destroyRegisters(0);
        if (throws) throw new Error("on purpose");
        return value;
      });
      assert.deepEqual(lostBy(abi, destroyer.pointer, 0, x87Results), []);
      throws = true;
      assert.throws(() => lostBy(abi, destroyer.pointer, 0, x87Results), /on purpose/);
      destroyer.close();
      assert.equal(x87Disorder(), 0);
    }
  });
}

test("x87 results are popped by every kind of call, 20 times and hot", async () => {
  const results = [
    ["f80", 1, 1],
    [struct({ x: "f80" }), 1, { x: 1 }],
    [complex("f80"), 2, { re: 1, im: 1 }],
  ];
  for (const [result, count, expected] of results) {
    for (const options of [{}, { errno: true }, { variadic: true }]) {
      const call = declare("destroy_registers", { parameters: ["int"], result, ...options });
      for (let time = 0; time < 20; time++) {
        assert.deepEqual(call(count), expected);
        assert.equal(x87Disorder(), 0);
        const settled = await call.async(count);
        assert.deepEqual(options.errno ? settled.result : settled, expected);
      }
    }
  }
  const one = declare("destroy_registers", { parameters: ["int"], result: "f80" });
  coldAndHot(
    () => one(1),
    () => assert.deepEqual([one(1), x87Disorder()], [1, 0]),
  );
});

test("small integers are extended to 32 bits by their sign", () => {
  for (const [name, abi] of [
    ["whole_edi", "sysv"],
    ["whole_ecx", "win64"],
  ]) {
    for (const [type, value] of Object.entries({ i8: -128, u8: 255, i16: -32768, u16: 65535, bool: true })) {
      assert.equal(declare(name, { parameters: [type], result: "i32", abi })(value), Number(value), `${abi} ${type}`);
    }
  }
});

test("small results ignore the rest of rax", () => {
  for (const abi of ["sysv", "win64"]) {
    for (const [result, value] of Object.entries({ bool: false, u8: 0, i16: -32768, u16: 32768, i32: 0x12348000 })) {
      assert.equal(declare("dirty_result", { result, abi })(), value, `${abi} ${result}`);
    }
  }
});

test("al counts the vector registers of a variadic call", () => {
  const al = declare("al_on_entry", { parameters: ["int"], result: "int", variadic: true });
  for (let count = 0; count <= 10; count++)
    assert.equal(al(0, ...Array(count).fill(arg("f64", 1))), Math.min(count, 8));
  assert.equal(al(0, arg(struct({ a: "f64", b: "f32" }), { a: 1, b: 2 })), 2);
});
