import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { shimSources } from "../../scripts/lib/shim-sources.mjs";
import { parseSignature, withExtras } from "../../src/abi/signature.ts";
import { ABIS } from "../../src/cpu/abis.ts";
import { LP64 } from "../../src/cpu/x86_64/models.ts";
import { encodeSignature } from "../../src/shim/encode.ts";
import { root } from "../support/runtime.ts";
import { generateCase, targetOf } from "./generator/cases.ts";

const SOURCES = [
  "tests/abi/classifier-fuzz.c",
  ...shimSources(root)
    .filter((path) => /classif.*\.c$/.test(path))
    .map((path) => `native/${path}`),
];
const FLAGS = [
  "-O1",
  "-g",
  "-Inative/common",
  "-Inative/x86_64",
  "-fsanitize=address,undefined",
  "-fno-sanitize-recover=all",
];

function encodingOf(seed) {
  const target = targetOf({ abi: seed % 4 === 0 ? "win64" : "sysv", widestVector: 64 });
  const { signature, arguments: values } = generateCase(seed, target);
  const abi = seed % 3 === 0 ? ABIS[(seed / 3) % ABIS.length] : signature.abi;
  const extras = values.slice(signature.parameters.length).map(({ shape }) => shape.type);
  return encodeSignature(
    withExtras(LP64, "", { ...parseSignature(LP64, "", signature), abi }, extras),
    seed % 8 === 0 ? "windows" : "linux",
  );
}

test("the classifier survives random and malformed encodings under ASan and UBSan", () => {
  mkdirSync(join(root, ".build"), { recursive: true });
  const program = join(root, ".build", "classifier-fuzz");
  execFileSync("gcc", [...FLAGS, ...SOURCES, "-o", program], { cwd: root });

  const encodings = Array.from({ length: 2500 }, (_, seed) => encodingOf(seed));
  const input = new Uint8Array(Uint32Array.from(encodings.flatMap((words) => [words.length, ...words])).buffer);
  // Leak detection needs ptrace, which containers may deny, and the classifier allocates nothing.
  const output = execFileSync(program, { input, encoding: "utf8", env: { ASAN_OPTIONS: "detect_leaks=0" } });
  const [classified, malformed] = output.match(/\d+/g).map(Number);
  assert.ok(classified > 100_000 && malformed > 100_000, output);
});
