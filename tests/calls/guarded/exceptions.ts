/* What must hold of C++ exceptions, whichever runtime throws them. */
import assert from "node:assert/strict";
import { dlopen, NativeError } from "../../../mod.ts";
import { coldAndHot, noGuard, testUnless } from "../../support/runtime.ts";
import { THROWS } from "./tables.ts";

const KINDS = [
  [1, "std::runtime_error", "héllo"],
  [2, "app::Mixed", "from a virtual base"],
  [3, /^(app::Plain<int>|N3app5PlainIiEE)$/],
  [4, "int", "a C++ exception of type int"],
  [5, "char const*", "just text"],
  [6, "std::out_of_range", "héllo"],
  [7, "app::Hidden", "a C++ exception of type app::Hidden"],
  [8, "app::Mixed", "from a virtual base"],
];

/** With `hidesRuntime`, nothing can lower that runtime's count of uncaught exceptions. */
export function testExceptions(title, path, hidesRuntime = false) {
  const cxx = noGuard || dlopen(path, THROWS, { guarded: true }).symbols;
  const expectClean = () => assert.deepEqual([cxx.live_count(), hidesRuntime ? 0 : cxx.uncaught_count()], [0, 0]);

  testUnless(noGuard, `${title}: an exception becomes a NativeError, after the destructors, and is freed`, async () => {
    for (const [kind, type, message = /^a C\+\+ exception of type/] of KINDS) {
      assert.throws(() => cxx.attempt(kind, "héllo"), { name: "NativeError", type, message });
      await assert.rejects(cxx.attempt.async(kind, "héllo"), { type, message });
      expectClean();
    }
    assert.deepEqual([cxx.attempt(9, ""), await cxx.attempt.async(0, "")], Array(2).fill({ x: 1, y: 2 }));
  });

  testUnless(noGuard, `${title}: each of several nested calls has its own exception, cold and hot`, () => {
    const inner = (kind) => assert.throws(() => cxx.attempt(kind, "inner"), { message: "inner" }) ?? 0;
    coldAndHot(
      () => cxx.attempt(0, ""),
      () => {
        assert.throws(() => cxx.around(inner, 1), { message: "outer" });
        // The callback's error came first.
        assert.throws(
          () => cxx.around(() => cxx.attempt(4, ""), 1),
          (error) => error instanceof NativeError && error.type === "int",
        );
        expectClean();
      },
    );
  });
}
