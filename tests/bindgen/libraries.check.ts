// Five libraries from Debian, each bound from its own header by the command at the top of its program.
import assert from "node:assert/strict";
import { test } from "node:test";
import { dlopen } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { createWorkspace } from "./workspace.ts";

const workspace = createWorkspace("libraries");
const { outputOf } = workspace;

for (const program of [
  ...["sqlite", "gsl", "curl"].map((name) => `tests/bindgen/programs/${name}.ts`),
  ...["chipmunk", "zlib", "curl-loopback"].map((name) => `tests/bindgen/programs/${name}.ts`),
])
  workspace.addProgram(program);

test("the five modules and their programs pass strict type checking", () => workspace.typeCheck());

test("SQLite: out-parameters, a row callback, sqlite3_mprintf and a user-defined function", () => {
  assert.equal(outputOf("sqlite.ts"), "WREN! 9\nCETTI'S WARBLER! 13\n");
});

test("SQLite: what the header declares and the library lacks is null", async () => {
  const { symbols, SQLITE_VERSION } = await workspace.load("bindings/sqlite3.ts");
  assert.equal(symbols.sqlite3_win32_set_directory, null);
  assert.equal(symbols.sqlite3_libversion(), SQLITE_VERSION);
});

test("Chipmunk2D: a simulation with collision callbacks gives the same numbers as in C", () => {
  const path = buildLibrary(new URL("fixtures/bounce.c", import.meta.url), { flags: ["-O2", "-lchipmunk"] });
  const { bounce } = dlopen(path, { bounce: { parameters: ["pointer"], result: "int" } }).symbols;
  const numbers = new Float64Array(240 * 7);
  const count = bounce(numbers);
  assert.ok(count > 240 * 3, "the ball hit the ground");
  // Chipmunk greets on standard output.
  assert.equal(/^\[.*/m.exec(outputOf("chipmunk.ts"))?.[0], JSON.stringify([...numbers.subarray(0, count)]));
});

test("GSL: complex structs, and the integral of a JavaScript function", () => {
  const area = Math.sqrt(Math.PI).toFixed(10);
  assert.equal(outputOf("gsl.ts"), `(2 + 3i)(4 - i) = 11 + 10i\nthe area under exp(-x^2) is ${area}\n`);
});

test("libcurl: variadic options and a write callback, async against a loopback server", () => {
  assert.equal(outputOf("curl-loopback.ts"), `200 ${"0123456789".repeat(10_000)}\n`);
});

test("zlib: a z_stream round trip", () => {
  assert.match(outputOf("zlib.ts"), /^\d{5} bytes came back\n$/);
});

test("every function of the five libraries can be prepared", async () => {
  for (const name of ["sqlite3", "gsl", "curl", "chipmunk", "zlib"]) {
    const { symbols } = await workspace.load(`bindings/${name}.ts`);
    assert.ok(Object.values(symbols).filter((symbol) => typeof symbol === "function").length > 70, name);
  }
});
