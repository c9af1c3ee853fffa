import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { test } from "node:test";
import { root } from "./support/runtime.ts";

/** From the top down, as in docs/internals.md. */
const LAYERS = [
  "cli",
  "bindgen",
  "api",
  "live",
  "calls",
  "stores",
  "callbacks",
  "marshal",
  "memory",
  "shim",
  "loading",
  "system",
  "backends",
  "cdef",
  "cpu",
  "abi",
];

/** Each file below a folder, with its path from the project's root. */
function filesIn(folder) {
  // Under Wine, Bun cannot list a folder recursively.
  return readdirSync(join(root, folder)).flatMap((name) => {
    const path = `${folder}/${name}`;
    return name.includes(".") ? { path, text: readFileSync(join(root, path), "utf8") } : filesIn(path);
  });
}

test("imports point down the layers", () => {
  assert.deepEqual(readdirSync(join(root, "src")).sort(), [...LAYERS].sort());
  for (const [depth, layer] of LAYERS.entries()) {
    for (const { path, text } of filesIn(`src/${layer}`)) {
      for (const [, relative] of text.matchAll(/from "(\.[^"]*)"/g)) {
        const [top, imported] = posix.join(path, "..", relative).split("/");
        assert.ok(top !== "src" || LAYERS.indexOf(imported) >= depth, `${path} imports from src/${imported}`);
      }
    }
  }
});

const CPU_WORD =
  /x86|(?<!0)x(64|87)|amd64|arm64|aarch|aapcs|sysv(?!_\)\?signal)|system v\b|win64|\bavx|\b(r[abcd]x|r[sd]i|r[sb]p|[xyz]mm\d|x[0-9]|x1[6-9])\b/i;

test("nothing outside the CPUs' own folders names a CPU, a convention or a register", () => {
  const files = [...filesIn("src"), ...filesIn("native/common")].filter(({ path }) => !path.startsWith("src/cpu/"));
  for (const { path, text } of files) assert.equal(CPU_WORD.exec(text.replaceAll("_WIN64", ""))?.[0], undefined, path);
});

test("no file imports itself through others, except for types", () => {
  const imports = new Map(
    filesIn("src").map(({ path, text }) => [
      path,
      [...text.matchAll(/^(?:import|export) (?!type)[^;"]* from "(\.[^"]*\.ts)"/gm)].map(([, to]) =>
        posix.join(path, "..", to),
      ),
    ]),
  );
  const done = new Set();
  function visit(path, chain) {
    assert.ok(!chain.includes(path), [...chain.slice(chain.indexOf(path)), path].join(" > "));
    if (done.has(path)) return;
    for (const next of imports.get(path) ?? []) visit(next, [...chain, path]);
    done.add(path);
  }
  for (const path of imports.keys()) visit(path, []);
});
