import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { test } from "node:test";
import { root } from "./support/runtime.ts";

/** From the top down, as in docs/internals.md. */
const LAYERS = [
  "compat",
  "cli",
  "bindgen",
  "api",
  "live",
  "calls",
  "stores",
  "callbacks",
  "crashes",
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

const SOURCES = filesIn("src").filter(({ path }) => !path.includes("/generated/"));

/** Fails if the steps from one name to the next ever lead back. */
function assertNoCircle(edges) {
  const steps = new Map();
  for (const [from, to] of edges) if (from !== to) steps.set(from, (steps.get(from) ?? new Set()).add(to));
  const done = new Set();
  function visit(name, chain) {
    assert.ok(!chain.includes(name), [...chain.slice(chain.indexOf(name)), name].join(" > "));
    if (done.has(name)) return;
    for (const next of steps.get(name) ?? []) visit(next, [...chain, name]);
    done.add(name);
  }
  for (const name of steps.keys()) visit(name, []);
}

function importsAmong(files, pattern) {
  return files.flatMap(({ path, text }) =>
    [...text.matchAll(pattern)].map(([, to]) => [path, posix.join(path, "..", to)]),
  );
}

const IMPORTS = importsAmong(SOURCES, /^(?:import|export) [^;"]* from "(\.[^"]*\.ts)"/gm);

test("the layers for other FFIs use only the public API, and nothing uses them", () => {
  const isLayer = (path) => path.startsWith("src/compat/");
  const crossings = IMPORTS.filter(([from, to]) => isLayer(from) !== isLayer(to));
  assert.deepEqual(new Set(crossings.map(([, to]) => to)), new Set(["mod.ts"]));
});

test("no file imports itself through others, not even for types", () => {
  // A C type can hold any other, so the types that describe them in TypeScript are mutually recursive.
  assertNoCircle(IMPORTS.filter((paths) => !paths.every((path) => path.startsWith("src/api/typing/"))));
});

test("inside a folder too, imports between its folders go one way", () => {
  for (const depth of [3, 4]) {
    const roomOf = (path) => path.split("/").slice(0, depth).join("/");
    const rooms = IMPORTS.map((paths) => paths.map(roomOf));
    assertNoCircle(rooms.filter((paths) => paths.every((path) => !path.endsWith(".ts"))));
  }
});

test("the shim's files include each other in no circle", () => {
  const unitOf = (path) => path.replace(/\.[ch]$/, "");
  assertNoCircle(importsAmong(filesIn("native/common"), /^#include "(.*)"/gm).map((paths) => paths.map(unitOf)));
});

const openingOf = (text) => /^(#!.*\n)?((\/\/.*\n)+|\/\*[^*][\s\S]*?\*\/)/.exec(text)?.[0] ?? "";

test("each file opens with its job", () => {
  assert.deepEqual(
    SOURCES.filter(({ text }) => !openingOf(text)).map(({ path }) => path),
    [],
  );
});

test("each folder has an entry file that names the rest of it", () => {
  const unlisted = [...new Set(SOURCES.map(({ path }) => posix.dirname(path)))].flatMap((folder) => {
    const names = readdirSync(join(root, folder)).filter((name) => name !== "generated");
    const candidates = SOURCES.filter(({ path }) => posix.dirname(path) === folder).map(({ path, text }) => {
      const words = new Set(openingOf(text).match(/[\w-]+/g));
      const missing = names.filter((name) => name !== posix.basename(path) && !words.has(name.replace(".ts", "")));
      return { path, missing };
    });
    const [{ path, missing }] = candidates.sort((one, other) => one.missing.length - other.missing.length);
    return missing.length > 0 ? `${path} leaves out ${missing.join(", ")}` : [];
  });
  assert.deepEqual(unlisted, []);
});
