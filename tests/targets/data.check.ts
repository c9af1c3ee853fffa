// Clang checks each target's sizes, offsets and constants, through static assertions written from a module's data.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { arrayType, complexType, vectorType } from "../../src/abi/derived.ts";
import { recordType } from "../../src/abi/layout.ts";
import { systemFlags } from "../../src/bindgen/clang/clang.ts";
import { allTargets } from "../../src/bindgen/model/target.ts";
import { createWorkspace } from "../bindgen/workspace.ts";
import { outputOf } from "./machines.ts";

const workspace = createWorkspace("targets-data");

/** A module's data, and the constants that are equal on every target. */
async function dataOf(name) {
  const keep = "const defineModule = (given) => { data = given; return {}; }; export let data;";
  workspace.write(`${name}-data.mjs`, workspace.read(`${name}.js`).replace(/^import .*/m, keep));
  const { data, ...exported } = await workspace.load(`${name}-data.mjs`);
  return {
    ...data,
    constants: Object.fromEntries(Object.entries(exported).filter(([, value]) => value !== undefined)),
  };
}

function declarationsFor({ types, constants, differences = [] }, { name }) {
  const own = differences.filter(({ targets }) => targets.split(" ").includes(name));
  const gather = (common, key) => Object.assign({}, common, ...own.map((part) => part[key]));
  return { types: gather(types, "types"), constants: gather(constants, "constants") };
}

/** Lays a description out as eightbyte would on a target. Undefined if it has no size. */
function layOut(description, types, model) {
  const inner = (part) => layOut(part, types, model);
  if (typeof description === "string")
    return description[0] === "@" ? inner(types[description.slice(1)]) : model.names.get(description);
  const [kind, first, second] = description;
  if (/pointer|function/.test(kind)) return model.names.get("pointer");
  if (/chars/.test(kind)) return arrayType(model.names.get(kind === "chars" ? "char" : "wchar_t"), first);
  if (kind === "array") return arrayType(inner(first), second);
  if (kind === "vector") return vectorType(model, inner(first), second);
  if (kind === "complex") return complexType(inner(first));
  if (kind === "number") return inner(first);
  if (kind === "opaque") return undefined;
  const members = first.map(([name, type, options]) => ({ ...options, name, type: inner(type) }));
  return recordType(kind, members, {
    bitLayout: model.bitLayout,
    alignsUnnamedBits: model.alignsUnnamedBits,
    ...second,
  });
}

/** A struct's fields are followed, which reaches the types that have no name in C. */
function factsAbout(spelled, type) {
  const offsets = (holder, start) =>
    (holder.fields ?? []).flatMap(({ name, offset, bits, type: field }) => {
      if (bits) return [];
      if (name.startsWith("#")) return offsets(field, start + offset);
      const inner = field.size > 0 ? factsAbout(`__typeof__(((${spelled} *)0)->${name})`, field) : [];
      return [`__builtin_offsetof(${spelled}, ${name}) == ${start + offset}`, ...inner];
    });
  const sign = type.kind === "integer" ? [`((${spelled})-1 < 0) == ${Number(type.signed)}`] : [];
  return [`sizeof(${spelled}) == ${type.size}`, ...sign, ...offsets(type, 0)];
}

function factsOf({ types, constants }, model, source) {
  const words = new Set(source.match(/\w+/g));
  const tags = new Map(
    [...source.matchAll(/\b(struct|union|enum) +(?:__attribute__ *\(\(.*?\)\) +)?(\w+)\s*\{/g)].map(([, kind, tag]) => [
      tag,
      kind,
    ]),
  );
  const layouts = Object.entries(types).flatMap(([name, description]) => {
    const type = description && description[0] !== "function" && words.has(name) && layOut(description, types, model);
    if (!type?.size) return [];
    const spelled = tags.has(name) ? `${tags.get(name)} ${name}` : name;
    return [`_Alignof(${spelled}) == ${type.align}`, ...factsAbout(spelled, type)];
  });
  const values = Object.entries(constants).flatMap(([name, value]) => {
    if (typeof value === "string") return `__builtin_strcmp(${name}, ${JSON.stringify(value)}) == 0`;
    if (typeof value === "bigint") return `(unsigned long long)(${name}) == ${BigInt.asUintN(64, value)}ull`;
    return typeof value === "number" ? `(double)(${name}) == ${value}` : [];
  });
  return [...layouts, ...values];
}

/** The facts of one target's data, and what clang says of them on another. */
function check(header, data, target, compiledFor = target) {
  const flags = [...systemFlags(compiledFor), "-w", "-include", header, "-xc", "-"];
  const source = outputOf(["clang-19", "-E", "-P", "-dD", ...flags], { input: "" });
  const facts = factsOf(declarationsFor(data, target), target.model, source);
  const input = facts.map((fact) => `_Static_assert(${fact}, "");`).join("\n");
  return { facts, errors: spawnSync("clang-19", ["-fsyntax-only", ...flags], { input, encoding: "utf8" }).stderr };
}

const LIBRARIES = {
  gauge: [fileURLToPath(new URL("gauge.h", import.meta.url)), 40],
  z: ["zlib.h", 150],
  sqlite3: ["sqlite3.h", 900],
  uv: ["uv.h", 3000],
};
const generate = (name, targets, output = `${name}.js`) =>
  workspace.bindgen([
    LIBRARIES[name][0],
    "--library",
    name,
    ...targets.flatMap((list) => ["--target", list]),
    "-o",
    output,
  ]);

for (const [name, [header, fewestFacts]] of Object.entries(LIBRARIES)) {
  test(`clang agrees with the module for ${name} on all eight targets`, async () => {
    generate(name, ["all"]);
    const data = await dataOf(name);
    assert.equal(Object.keys(data.targets).length, 8);
    for (const target of allTargets()) {
      const { facts, errors } = check(header, data, target);
      assert.equal(errors, "", target.name);
      assert.ok(facts.length >= fewestFacts, `${target.name} has only ${facts.length} facts`);
    }
  });
}

test("clang disagrees with another target's data", async () => {
  const [linux, windows] = ["linux-x64", "win32-x64"].map((name) => allTargets().find((one) => one.name === name));
  assert.match(check("zlib.h", await dataOf("z"), windows, linux).errors, /static assertion failed/);
});

test("the same input gives the same bytes, in whatever order the targets are named", () => {
  generate("gauge", ["win32,darwin", "linux"], "again/gauge.js");
  const withoutCommand = (file) => workspace.read(file).replace(/.*\n/, "");
  for (const file of ["gauge.js", "gauge.d.ts"]) assert.equal(withoutCommand(`again/${file}`), withoutCommand(file));
});

test("SQLite's module for eight targets is at most a fifth larger than for one", () => {
  generate("sqlite3", [], "one/sqlite3.js");
  for (const file of ["sqlite3.js", "sqlite3.d.ts"])
    assert.ok(statSync(workspace.path(file)).size <= 1.2 * statSync(workspace.path(`one/${file}`)).size, file);
});
