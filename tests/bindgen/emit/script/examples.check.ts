// The programs in examples/bindgen, each bound by the command at its top.
// Binding is slow, so one runtime runs them. The twins, and these programs' TypeScript form, run on all.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createWorkspace } from "../../workspace.ts";
import { checksTypes, testTypes } from "./support.ts";

const levels = Array.from({ length: 25 }, (_, index) => index * 10);
const OUTPUTS = {
  "curl-loopback": /^200 (0123456789){10000}\n$/,
  ffmpeg: new RegExp(`^25 frames of 352x288: ${levels.join(" ")}\n$`),
  git: /^\w{40} eightbyte 1700000001 Rewrite the notes\n\w{40} eightbyte 1700000000 Start the notes\n$/,
  gsl: /^\(2 \+ 3i\)\(4 - i\) = 11 \+ 10i\nthe area under exp\(-x\^2\) is 1\.7724538509\n$/,
  lua: /^home is 5 away\nwith no point: attempt to index a nil value \(local 'point'\)\n$/,
  png: /^Not a PNG file\nRead Error\n16x16, ending in 255\n$/,
  sqlite: /^WREN! 9\nCETTI'S WARBLER! 13\n$/,
};

const workspace = createWorkspace("examples");
for (const name of checksTypes ? Object.keys(OUTPUTS) : [])
  workspace.addProgram(`examples/bindgen/${name.replace("-loopback", "")}.ts`);
workspace.addProgram("tests/bindgen/programs/curl-loopback.ts");

for (const [name, expected] of checksTypes ? Object.entries(OUTPUTS) : [])
  test(`the example ${name}`, () => assert.match(workspace.outputOf(`${name}.ts`), expected));

testTypes("the examples pass strict type checking", () => workspace.typeCheck());
