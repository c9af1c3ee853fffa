/* Writes the C for cases: a function that checks its arguments, and a caller that checks a callback's result. */
import { readFileSync } from "node:fs";
import { conventionAttribute } from "./cases.ts";

const HARNESS = readFileSync(new URL("harness.h", import.meta.url), "utf8");

/** The arguments, and then the result. */
export function valuesOf(testCase) {
  return testCase.result ? [...testCase.arguments, testCase.result] : testCase.arguments;
}

function constantText(name, { shape, leaves }) {
  const { c } = shape;
  const given = leaves.filter((leaf) => leaf.literal);
  const text = shape.fields ? `{${given.map((leaf) => `${leaf.path} = ${leaf.literal}`)}}` : given[0].literal;
  // clang 19 crashes on `= {}` for some unions.
  const initialiser = given.length > 0 ? ` = ${text}` : "";
  const masks = [];
  const rows = leaves.map(({ path, skip = 0, bits, isBitField }, index) => {
    if (!isBitField) return path ? `FIELD(${c}, ${path.slice(1)}, ${skip}, ${bits / 8})` : `{${skip}, ${bits / 8}}`;
    masks.push(`static const ${c} ${name}_mask${index} = {${path} = -1};`);
    return `{0, sizeof(${c}), &${name}_mask${index}}`;
  });
  return [`static ${c} const ${name}${initialiser};`, ...masks, `static const Leaf ${name}_leaves[] = {${rows}};`];
}

function promoted({ kind, type, size, c }) {
  if (type === "f32") return "double";
  return (kind === "integer" || kind === "bool") && size < 4 ? "int" : c;
}

function calleeText({ name, prototype, signature, arguments: values, result }) {
  const fixedCount = signature.parameters.length;
  const lines = values.map(({ shape }, index) => {
    const fetch = index < fixedCount ? "" : `${shape.c} a${index} = NEXT(list, ${promoted(shape)}); `;
    return `${fetch}check(&a${index}, ${name}_values, ${index});`;
  });
  const body = signature.variadic
    ? [`LIST(list) list; LIST(start)(list, a${fixedCount - 1});`, ...lines, "LIST(end)(list);"]
    : lines;
  return [`EXPORT ${prototype} {`, ...body, result ? `return ${name}_${values.length}; }` : "}"];
}

function callerText({ name, arguments: values, result }) {
  const call = `callback(${values.map((_, index) => `${name}_${index}`).join(", ")});`;
  const body = result ? `${result.shape.c} result = ${call} check(&result, ${name}_values, ${values.length});` : call;
  return `EXPORT CONVENTION void ${name}_caller(__typeof__(${name}) *callback) { ${body} }`;
}

function caseText(testCase) {
  const { name, declarations, prototype } = testCase;
  const values = valuesOf(testCase);
  const rows = values.map(
    ({ shape: { c }, leaves }, index) =>
      `{&${name}_${index}, sizeof(${c}), __alignof__(${c}), ${leaves.length}, ${name}_${index}_leaves}`,
  );
  return [
    declarations.slice(0, declarations.lastIndexOf(prototype)),
    ...values.flatMap((value, index) => constantText(`${name}_${index}`, value)),
    `EXPORT const Value ${name}_values[] = {${[...rows, "{0}"]}};`,
    ...calleeText(testCase),
    callerText(testCase),
  ].join("\n");
}

/** All cases share one convention, because gcc is slow to switch between two. */
export function libraryText(cases, abi) {
  const settings = `#define IS_WIN64 ${abi === "win64" ? 1 : 0}\n#define CONVENTION ${conventionAttribute(abi)}`;
  return [settings, HARNESS, ...cases.map(caseText), ""].join("\n");
}
