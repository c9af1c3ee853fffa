import assert from "node:assert/strict";
import { test } from "node:test";
import { bind, callback, dlopen, read, ref, struct } from "../../mod.ts";
import { buildFixture, COMPILERS } from "./support.ts";

const Size = struct({ width: "int", height: "int" });
const Span = struct({ from: "double", to: "double", step: "double" });
const Shape = struct({ virtuals: "pointer", width: "int", height: "int" });
const Anchored = struct({ self: "pointer" }, { nonTrivial: true });
const Id = struct({ value: "int" });

for (const toolchain of Object.keys(COMPILERS)) {
  const isMsvc = toolchain === "MSVC";
  // MinGW passes `this` as any first parameter.
  const member = (parameters, result) => ({ parameters: ["pointer", ...parameters], result, method: isMsvc });
  const named = (msvc, mingw, signature) => ({ name: isMsvc ? msvc : mingw, ...signature });
  const { symbols } = dlopen(buildFixture("classes.cpp", toolchain), {
    construct: named("??0Shape@@QEAA@HH@Z", "_ZN5ShapeC1Eii", member(["int", "int"], "void")),
    area: named("?area@Shape@@QEBANN@Z", "_ZNK5Shape4areaEd", member(["double"], "double")),
    grown: named("?grown@Shape@@QEBA?AUSize@@H@Z", "_ZNK5Shape5grownEi", member(["int"], Size)),
    span: named(
      "?span@Shape@@QEBA?AUSpan@@NHHM@Z",
      "_ZNK5Shape4spanEdiif",
      member(["double", "int", "int", "float"], Span),
    ),
    anchor: named("?anchor@Shape@@QEBA?AUAnchored@@XZ", "_ZNK5Shape6anchorEv", member([], Anchored)),
    makeAnchored: named("?make_anchored@@YA?AUAnchored@@XZ", "_Z13make_anchoredv", { result: Anchored }),
    nextId: named("?next_id@@YA?AUId@@U1@@Z", "_Z7next_id2Id", {
      parameters: [Id],
      result: struct({ value: "int" }, { nonTrivial: isMsvc }),
    }),
    is_in_place: { parameters: [Anchored], result: "bool" },
    doubled_sum: { parameters: ["pointer"], result: "int" },
  });
  const shape = ref(Shape);
  symbols.construct(shape, 3, 4);

  test(`${toolchain}: methods return scalars, small structs and large ones`, async () => {
    assert.equal(symbols.area(shape, 0.5), 6);
    assert.deepEqual(symbols.grown(shape, 10), { width: 13, height: 14 });
    assert.deepEqual(symbols.span(shape, 0.25, 10, 20, 0.5), { from: 13, to: 24.5, step: 0.25 });
    assert.deepEqual(await symbols.grown.async(shape, 1), { width: 4, height: 5 });
  });

  test(`${toolchain}: a virtual method can be called, and overridden in JavaScript`, () => {
    const signature = member([], Size);
    assert.deepEqual(bind(read("pointer", shape.value.virtuals), signature)(shape), { width: 6, height: 8 });
    using override = callback(signature, (self) => ({ width: read(Shape, self).height, height: 9 }));
    const virtuals = ref("pointer", override.pointer);
    assert.equal(symbols.doubled_sum(ref(Shape, { virtuals: virtuals.pointer, width: 1, height: 7 })), 709);
    assert.equal(virtuals.value, override.pointer);
  });

  test(`${toolchain}: a non-trivial class is built and passed in place`, () => {
    for (const anchored of [symbols.makeAnchored(), symbols.anchor(shape)]) {
      assert.equal(read("pointer", anchored.pointer), anchored.pointer);
      assert.equal(symbols.is_in_place(anchored), true);
      // Under MSVC the callee destroys its argument. Under MinGW that is left to the caller.
      assert.equal(read("pointer", anchored.pointer), isMsvc ? null : anchored.pointer);
    }
  });

  test(`${toolchain}: a class that only has a constructor is returned ${isMsvc ? "in place" : "as a struct"}`, () => {
    const id = symbols.nextId({ value: 41 });
    assert.equal(isMsvc ? read("int", id.pointer) : id.value, 42);
  });
}
