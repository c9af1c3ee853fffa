// C++ as each system's compiler has it.
import assert from "node:assert/strict";
import { alloc, array, bind, callback, dlopen, fn, pointer, read, ref, struct } from "../../../mod.ts";
import { buildLibrary, cannotCompileFor, systemFor } from "../../support/compile.ts";
import { CPU_ABIS, notMicrosoftCxx, testUnless } from "../../support/runtime.ts";

const Anchored = struct({ self: "pointer" }, { nonTrivial: true });
const Size = struct({ width: "int", height: "int" });
const Box = struct({ left: "f64", top: "f64", right: "f64", bottom: "f64" });
const Words = struct({ a: "i64", b: "i64", c: "i64" });

function open(abi) {
  const options = { language: "c++", compiler: "g++", flags: ["-O1", "-w"], system: systemFor(abi) };
  return dlopen(buildLibrary(new URL("classes.cpp", import.meta.url), options), {
    construct: { parameters: ["pointer"], abi },
    construct_anchored: { parameters: ["pointer"], abi },
    is_in_place: { parameters: ["int", Anchored], result: "bool", abi },
    make_anchored: { parameters: [pointer("int")], result: Anchored, abi },
    gives_in_place: { parameters: [fn({ parameters: ["int"], result: Anchored, abi })], result: "bool", abi },
    width_of: { parameters: ["pointer"], result: "int", abi },
  }).symbols;
}

for (const abi of CPU_ABIS) {
  const lack = cannotCompileFor(abi) || notMicrosoftCxx;
  const method = (parameters, result) => ({ parameters: ["pointer", ...parameters], result, method: true, abi });

  testUnless(lack, `${abi}: a non-trivial object is never copied`, () => {
    const cxx = open(abi);
    const out = ref("int");
    const made = cxx.make_anchored(out);
    assert.deepEqual([made.value.self, out.value, cxx.is_in_place(0, made)], [made.pointer, 7, true]);
    assert.ok(cxx.gives_in_place((five, result) => five === 5 && cxx.construct_anchored(result)));
  });

  testUnless(lack, `${abi}: methods give small structs, HFAs, large structs and objects`, () => {
    const cxx = open(abi);
    const shape = ref(array("u64", 2));
    cxx.construct(shape);
    const virtual = (slot, signature) => bind(read("pointer", read("pointer", shape), 8 * slot), signature);
    assert.deepEqual(virtual(0, method(["int"], Size))(shape, 2), { width: 6, height: 3 });
    assert.deepEqual(virtual(1, method(["f64"], Box))(shape, 1), { left: -1, top: -1, right: 4, bottom: 4 });
    assert.deepEqual(virtual(2, method(["i64"], Words))(shape, 9), { a: 9n, b: 3n, c: 0n });
    const anchored = virtual(3, method([], Anchored))(shape);
    assert.equal(anchored.value.self, anchored.pointer);

    using size = callback(method(["int"], Size), (_, scale) => ({ width: 21 * scale, height: 0 }));
    assert.equal(cxx.width_of(ref("pointer", alloc(array("pointer", 1), [size]))), 42);
  });
}
