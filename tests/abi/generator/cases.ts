/* One seed gives one signature, with a value for each argument and for the result. */
import { bind, vector } from "../../../mod.ts";
import { ABIS } from "../../../src/cpu/abis.ts";
import { conventionOf } from "../../../src/cpu/all.ts";
import { gnuVersion, systemFor } from "../../support/compile.ts";
import { HOST_ABI, isArm, isWindows } from "../../support/runtime.ts";
import { DISAGREEMENTS, isDisputed } from "./disagreements.ts";
import { PlainSource } from "./plain-shapes.ts";
import { Random } from "./random.ts";
import { ShapeSource } from "./random-shapes.ts";
import { definitionsOf, SCALARS, useModel } from "./shapes.ts";
import { randomValue } from "./values.ts";

/** From this seed on, signatures have only what the native and the register route take, which others seldom do. */
export const FIRST_PLAIN_SEED = 1_000_001;

const DIALECTS = { "darwin-arm64": "apple", "win-arm64": "microsoft" };

function canBind(size) {
  try {
    return Boolean(bind(1n, { parameters: [vector("u8", size)], abi: "sysv" }));
  } catch (error) {
    if (/which this CPU lacks/.test(error.message)) return false;
    throw error;
  }
}

/** Completes `{ abi, compiler, flags, widestVector }`. On x64 Windows, clang is taken to target MSVC. */
export function targetOf({ abi = HOST_ABI, compiler = "gcc", flags = ["-O0"], widestVector, example } = {}) {
  const isClang = compiler.includes("clang") || gnuVersion() === 0;
  if (isArm) {
    const dialect = DIALECTS[abi] ?? (isClang ? "clang-arm" : "gcc-arm");
    // For MinGW, clang lays out Microsoft's bit-fields as its ms_struct does.
    const also = isWindows ? "clang" : undefined;
    return { abi, compiler, flags, dialect, also, example, widestVector: 64, system: systemFor(abi) };
  }
  const dialect = (isWindows ? ["mingw", "msvc"] : ["gcc", "clang"])[isClang ? 1 : 0];
  // Apple's clang gets the same seeds on every CPU, and they avoid wide vectors, over which it differs in more ways.
  const widths = gnuVersion() === 0 ? [] : [64, 32];
  const also = !isClang && gnuVersion() >= 16 ? "gcc-16" : undefined;
  return { abi, compiler, flags, dialect, also, example, widestVector: widestVector ?? widths.find(canBind) ?? 16 };
}

export function conventionAttribute(abi) {
  return abi === HOST_ABI || isArm ? "" : `__attribute__((${abi === "win64" ? "ms" : "sysv"}_abi)) `;
}

/** Scalars that use up most registers of either kind, so that what follows meets the last ones. */
function fillers(random, abi) {
  if (!random.chance(40)) return [];
  const [gprs, vectors] = isArm
    ? [random.pick([0, 5, 6, 7, 7, 8, 9]), random.pick([0, 0, 4, 5, 6, 7, 8, 9])]
    : abi === "win64"
      ? [1, 1]
      : [random.pick([0, 3, 4, 5, 5, 6]), random.pick([0, 0, 5, 6, 7, 7, 8])];
  const shapes = Array(gprs).fill(SCALARS.i64);
  for (let count = 0; count < vectors; count++) shapes.splice(random.between(0, shapes.length), 0, SCALARS.f64);
  return shapes;
}

/** `declarations` is C that declares the function `name`, and `signature` is the same for eightbyte. */
export function buildCase(seed, abi, random, { fixed, extras, result }) {
  const name = `case${seed}`;
  const list = [...fixed.map((shape, index) => `${shape.c} a${index}`), ...(extras ? ["..."] : [])].join(", ");
  const prototype = `${conventionAttribute(abi)}${result?.c ?? "void"} ${name}(${list || "void"})`;
  const shapes = [...fixed, ...(extras ?? [])];
  return {
    seed,
    name,
    prototype,
    declarations: [...definitionsOf(result ? [...shapes, result] : shapes), `${prototype};`].join("\n"),
    signature: { parameters: fixed.map(({ type }) => type), result: result?.type ?? "void", variadic: !!extras, abi },
    arguments: shapes.map((shape) => randomValue(random, shape)),
    result: result && randomValue(random, result),
  };
}

/** With the name of a disagreement as the target's `example`, the seed chooses only the values. */
export function generateCase(seed, target = targetOf()) {
  const { abi, example } = target;
  const random = new Random(isArm ? seed * ABIS.length + ABIS.indexOf(abi) : seed * 2 + (abi === "win64" ? 1 : 0));
  if (isArm) useModel(conventionOf(abi).model);
  if (example) return buildCase(seed, abi, random, DISAGREEMENTS.find(({ name }) => name === example).example());
  const isPlain = seed >= FIRST_PLAIN_SEED;
  random.drawsNaN = isPlain;
  const source = new (isPlain ? PlainSource : ShapeSource)(random, `case${seed}`, target);
  const variadic = random.chance(25);
  const drawn = [];
  const parameters = [];

  function draw(role, result) {
    for (;;) {
      const shape = drawn.length > 0 && random.chance(25) ? random.pick(drawn) : source.value();
      if (isDisputed(target, { shape, role, abi, variadic, result, before: parameters })) continue;
      drawn.push(shape);
      return shape;
    }
  }

  const result = random.chance(6) ? undefined : draw("result");
  function add(role, least, most) {
    for (let left = random.between(least, most); left > 0; left--) parameters.push(draw(role, result));
  }
  if (!isPlain || random.chance(30)) parameters.push(...fillers(random, abi));
  add("fixed", variadic ? 1 : 0, variadic ? 2 : random.pick(isPlain ? [2, 3, 5] : [3, 5, 9]));
  const fixed = [...parameters];
  if (variadic) add("extra", 0, 6);
  return buildCase(seed, abi, random, { fixed, extras: variadic ? parameters.slice(fixed.length) : undefined, result });
}
