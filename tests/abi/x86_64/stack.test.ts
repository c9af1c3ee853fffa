import assert from "node:assert/strict";
import { test } from "node:test";
import { array, bind, callback, read, ref, struct, union, write } from "../../../mod.ts";
import { isWindows, testUnless } from "../../support/runtime.ts";
import { declare, frameFor, stubAddress } from "./machine.ts";

const needsMmap = isWindows && "it needs mmap";

for (const abi of ["sysv", "win64"]) {
  test(`${abi}: rsp is a multiple of 16 at every kind of call`, async () => {
    for (let count = 1; count <= 12; count++) {
      const values = Array(count).fill(1n);
      for (const options of [{}, { errno: true }, { variadic: true }]) {
        const call = declare("stack_pointer", { parameters: values.map(() => "i64"), result: "u64", abi, ...options });
        const inside = callback({ result: "u64", abi }, () => call(...values));
        const settled = await call.async(...values);
        const pointers = [call(...values), bind(inside.pointer, { result: "u64", abi })(), settled.result ?? settled];
        inside.close();
        for (const rsp of pointers) assert.equal(rsp % 16n, 0n, `${count} arguments, ${JSON.stringify(options)}`);
      }
    }
  });

  test(`${abi}: 64 KiB pass by value`, async () => {
    const bytes = Uint8Array.from({ length: 65536 }, (_, index) => index * 7 + (index >> 8));
    const expected = bytes.reduce((sum, byte) => (Math.imul(sum, 31) + byte) >>> 0, 0);
    const weigh = declare(`weigh_${abi}`, { parameters: [struct({ bytes: array("u8", 65536) })], result: "u32", abi });
    assert.equal(weigh({ bytes }), expected);
    assert.equal(await weigh.async({ bytes }), expected);
  });
}

test("over-aligned arguments are aligned, on the stack and as Win64's copies", async () => {
  for (const align of [16, 32, 64, 128, 4096]) {
    const parameters = [struct({ x: "f80" }, { align })];
    for (const [name, abi] of [
      ["stack_pointer", "sysv"],
      ["whole_ecx", "win64"],
    ]) {
      const address = declare(name, { parameters, result: "u32", abi });
      for (const found of [address({ x: 1 }), await address.async({ x: 1 })]) assert.equal(found % align, 0, abi);
    }
  }
});

test("Win64's copies are 16-aligned", () => {
  const address = declare("whole_ecx", { parameters: [struct({ x: array("u8", 3) })], result: "u32", abi: "win64" });
  assert.equal(address({ x: [1, 2, 3] }) % 16, 0);
});

testUnless(needsMmap, "large stack arguments hit the guard page and do not jump over it", () => {
  const stopsAtGuard = declare("stops_at_guard", { parameters: ["pointer", "f64"], result: "bool" });
  assert.equal(stopsAtGuard(stubAddress("eb_call"), frameFor({ stackSize: 65536 })), true);
  assert.equal(stopsAtGuard(stubAddress("eb_call"), frameFor({ stackSize: 8192 })), false);
});

test("a Win64 callee that writes to its by-value struct leaves the caller's bytes alone", () => {
  const Triple = struct({ a: "i64", b: "i64", c: "i64" });
  const Bytes = union({ triple: Triple });
  const overwrite = declare("overwrite", { parameters: [Bytes], result: "i64", abi: "win64" });
  // A union that was read keeps its bytes, so these are the ones that could be passed without a copy.
  const held = ref(Bytes, { triple: { a: 1n, b: 2n, c: 3n } }).value;
  assert.deepEqual([overwrite(held), overwrite(held)], [6n, 6n]);
  assert.deepEqual(held.triple, { a: 1n, b: 2n, c: 3n });
});

testUnless(needsMmap, "a 3-byte struct just before an unmapped page is not read or written past its end", () => {
  const Three = struct({ bytes: array("u8", 3) });
  const address = declare("before_unmapped_page", { parameters: ["int"], result: "pointer" })(3);
  const value = { bytes: [1, 2, 3] };
  write(Three, address, value);
  assert.deepEqual(read(Three, address), value);
  assert.deepEqual(read(union({ value: Three }), address).value, value);

  // Win64 passes such a struct, and takes it back, by address: a callback gets the page's last bytes both ways.
  const reverse = callback({ parameters: [Three], result: Three, abi: "win64" }, ({ bytes }) => ({
    bytes: bytes.reverse(),
  }));
  const caller = bind(reverse.pointer, { parameters: ["pointer", "pointer"], result: "pointer", abi: "win64" });
  assert.equal(caller(address, address), address);
  reverse.close();
  assert.deepEqual(read(Three, address), { bytes: [3, 2, 1] });
});
