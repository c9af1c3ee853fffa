import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { array, bind, callback, dlopen, fn, pointer, read, ref, sizeof, struct } from "../../mod.ts";
import { once } from "../../src/system/once.ts";
import { buildLibrary } from "../support/compile.ts";
import { isMac, isWindows, isWine, notMicrosoftCxx, notX64, testUnless } from "../support/runtime.ts";

const lacksCompiler = !isWine && spawnSync("g++", ["--version"]).status !== 0 && "g++ is not installed";
const test = (name, body, lack) => testUnless(lacksCompiler || notMicrosoftCxx || lack, name, () => body(library()));

const StdString = struct({ storage: array("u64", 4) }, { nonTrivial: true });
const Counted = struct({ value: "int" }, { nonTrivial: true });
const Size = struct({ width: "int", height: "int" });
const Box = struct({ left: "f64", top: "f64", right: "f64", bottom: "f64" });
const TRANSFORM = { parameters: [StdString], result: StdString };
const MICROSOFT_SIZE = { parameters: ["pointer", "int"], result: Size, method: true, abi: "win64" };

const library = once(
  () =>
    dlopen(buildLibrary(new URL("classes.cpp", import.meta.url), { language: "c++", compiler: "g++" }), {
      string_size: { result: "int" },
      string_construct: { parameters: [pointer(StdString), "cstring"] },
      string_destroy: { parameters: [pointer(StdString)] },
      string_text: { parameters: [pointer(StdString)], result: "cstring" },
      string_data: { parameters: [pointer(StdString)], result: "pointer" },
      join: { parameters: [StdString, "int", StdString], result: StdString },
      length_through: { parameters: [fn(TRANSFORM)], result: "int" },
      the_square: { result: "pointer" },
      live_count: { result: "int" },
      make_counted: { parameters: ["int"], result: Counted },
      destroy_counted: { parameters: [pointer(Counted)] },
      after_six: { parameters: [...Array(6).fill("i64"), Counted], result: "i64" },
      microsoft_size: { ...MICROSOFT_SIZE, optional: true },
    }).symbols,
);

function construct(text) {
  const string = ref(StdString);
  library().string_construct(string, text);
  return string;
}

function consume(string) {
  const text = library().string_text(string);
  library().string_destroy(string);
  return text;
}

/** MinGW keeps the Itanium order, in which a method is a function whose first parameter is `this`. */
function virtual(object, slot, parameters, result) {
  const address = read("pointer", read("pointer", object), 8 * slot);
  return bind(address, { parameters: ["pointer", ...parameters], result, method: !isWindows });
}

test(
  "a short std::string still points into itself after being an argument or a result",
  async (cxx) => {
    assert.equal(cxx.string_size(), sizeof(StdString));
    for (const join of [cxx.join, cxx.join.async]) {
      const [left, right] = [construct("a"), construct("b")];
      const joined = await join(left, 7, right);
      for (const string of [left, right, joined]) assert.equal(cxx.string_data(string), string.pointer + 16n);
      assert.deepEqual([joined, left, right].map(consume), ["a7b", "a", "b"]);
    }
  },
  isMac && "libc++'s string has no pointer into itself",
);

test("a long std::string passes and returns", (cxx) => {
  const text = "x".repeat(100);
  const [left, right] = [construct(text), construct("")];
  assert.deepEqual([cxx.join(left, 1, right), left, right].map(consume), [`${text}1`, text, ""]);
});

test("a callback takes a std::string and constructs one", (cxx) => {
  const twice = (string, result) => cxx.string_construct(result, cxx.string_text(string).repeat(2));
  assert.equal(cxx.length_through(twice), 6);
});

test("a call neither copies nor destroys an object, however small, in a register or on the stack", (cxx) => {
  const counted = cxx.make_counted(40);
  assert.equal(cxx.after_six(0, 0, 0, 0, 0, 2, counted), 42n);
  assert.equal(cxx.live_count(), 1);
  cxx.destroy_counted(counted);
  assert.equal(cxx.live_count(), 0);
});

test("a plain value is refused for a non-trivial class", (cxx) => {
  assert.throws(() => cxx.after_six(0, 0, 0, 0, 0, 0, { value: 1 }), /argument 7.*constructed/);
});

test("virtual calls through bind, with the hidden pointer ahead of this", (cxx) => {
  const square = cxx.the_square();
  assert.equal(virtual(square, 0, [], "int")(square), 9);
  assert.deepEqual(virtual(square, 1, ["f64"], Box)(square, 0.5), { left: -0.5, top: -0.5, right: 3.5, bottom: 3.5 });
  const prefix = construct("a ");
  assert.deepEqual([virtual(square, 2, [StdString], StdString)(square, prefix), prefix].map(consume), [
    "a square",
    "a ",
  ]);
});

testUnless(
  lacksCompiler || notX64,
  "a Win64 method takes this ahead of the hidden pointer, even for a small result",
  () => {
    const cxx = library();
    assert.deepEqual(cxx.microsoft_size(cxx.the_square(), 2), { width: 6, height: 3 });

    const method = callback(MICROSOFT_SIZE, (self, scale) => ({ width: Number(self), height: scale }));
    const lowered = bind(method.pointer, {
      parameters: ["pointer", "pointer", "int"],
      result: "pointer",
      abi: "win64",
    });
    const result = ref(Size);
    assert.equal(lowered(5n, result, 6), result.pointer);
    method.close();
    assert.deepEqual(result.value, { width: 5, height: 6 });
  },
);
