// Writes the JavaScript file: data, and one call into eightbyte.
import { Buffer } from "node:buffer";
import { FORMAT } from "../../../api/modules/format.ts";
import { type Constant, SLOT_TABLE, type Wrappers } from "../../model/model.ts";
import { libraryExpression, type ModuleOptions } from "../contents.ts";
import { block, comment, list, literal, object, propertyKey, wrap } from "../text.ts";
import { isOptional, type Script } from "./context.ts";
import type { Entry } from "./merged.ts";

/** JSON in which all that is not plain ASCII, or that would end a template literal, is an escape. */
function inertJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[^ -~]|[`<]|\$(?=\{)/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** What some targets have in common, as properties and lines. */
interface Part {
  readonly types: string[];
  readonly constants: string[];
  readonly symbols: string[];
}

/** By the targets' names. That of all targets is first. */
function splitIntoParts(script: Script): Map<string, Part> {
  const { targets, merged, describer, shapes } = script;
  const all = targets.map(({ target }) => target.name);
  const parts = new Map<string, Part>([[all.join(" "), { types: [], constants: [], symbols: [] }]]);
  function add<Version>(
    kind: keyof Part,
    start: string,
    entry: Entry<Version>,
    write: (version: Version, place: number) => string,
  ): void {
    const texts = all.map(() => "null");
    for (const [at, place] of entry.places.entries()) texts[place] = write(entry.versions[at], place);
    for (const [text, names] of Map.groupBy(all, (_, place) => texts[place])) {
      const part = parts.get(names.join(" ")) ?? { types: [], constants: [], symbols: [] };
      parts.set(names.join(" "), part);
      part[kind].push(start + text);
    }
  }
  for (const entry of merged.types)
    add("types", `${propertyKey(entry.name)}: `, entry, (type) => inertJson(describer.definition(type)));
  for (const entry of merged.constants.filter((entry) => varies(script, entry)))
    add("constants", `${propertyKey(entry.name)}: `, entry, (constant) => literal(shapes.valueOf(constant)));
  for (const entry of merged.symbols) {
    const optional = isOptional(script, entry);
    add("symbols", `${entry.name} `, entry, (symbol, place) =>
      inertJson(describer.symbol(symbol, targets[place], optional)),
    );
  }
  return parts;
}

function varies({ shapes }: Script, { versions, isPartial }: Entry<Constant>): boolean {
  return isPartial || new Set(versions.map((constant) => literal(shapes.valueOf(constant)))).size > 1;
}

/**
 * An object of `properties` and then the symbols, whose lines must not be indented. They are one string, since engines
 * skip over that much faster than they parse code. No name in C has a space or a backtick.
 */
function withSymbols(properties: readonly string[], lines: readonly string[]): string {
  const text = lines.map((line) => `${line}\n`).join("");
  return `${block(properties).slice(0, -1)}  symbols: \`\n${text.replaceAll("\\", "\\\\")}\`,\n}`;
}

function differenceData([targets, { types, constants, symbols }]: [string, Part]): string {
  const properties = [
    `targets: ${literal(targets)}`,
    ...(types.length > 0 ? [`types: ${block(types)}`] : []),
    ...(constants.length > 0 ? [`constants: ${block(constants)}`] : []),
  ];
  return symbols.length > 0 ? withSymbols(properties, symbols) : block(properties);
}

function wrappersData({ slots = [], bytes }: Wrappers): string {
  const base64 = `"${Buffer.from(bytes).toString("base64")}"`;
  return block([`table: ${literal(SLOT_TABLE)}`, `slots: ${literal(slots.join(" "))}`, `bytes: ${base64}`]);
}

function targetData({ target, libraries, preloads, wrappers }: ModuleOptions): string {
  const properties = [
    `library: ${list(libraries.map(libraryExpression))}`,
    ...(preloads.length > 0 ? [`preload: ${list(preloads.map(libraryExpression))}`] : []),
    ...(wrappers ? [`wrappers: ${wrappersData(wrappers)}`] : []),
  ];
  return `${literal(target.name)}: ${block(properties)}`;
}

export function writeJavaScript(script: Script): string[] {
  const { names, merged, shapes, targets } = script;
  const define = names.take("defineModule");
  const [[, common], ...others] = splitIntoParts(script);
  const properties = [
    `format: ${FORMAT}`,
    `targets: ${block(targets.map(targetData))}`,
    `types: ${block(common.types)}`,
  ];
  const shared = withSymbols(properties, common.symbols);
  const data =
    others.length > 0 ? `${shared.slice(0, -1)}  differences: [${others.map(differenceData).join(", ")}],\n}` : shared;
  const { chosen = [], fixed = [] } = Object.groupBy(merged.constants, (entry) =>
    varies(script, entry) ? "chosen" : "fixed",
  );
  const exported = ["symbols", "library", "openLibrary", ...[...merged.types, ...chosen].map(({ name }) => name)];
  const source = [...new Set(targets.flatMap(({ wrappers }) => wrappers?.source.split("\n") ?? []))].join("\n");
  return [
    `import ${object([define === "defineModule" ? define : `defineModule as ${define}`])} from ${literal(targets[0].importFrom)};`,
    `export const {\n${wrap(exported.map((name) => `${name},`))}\n} = ${define}(${data});`,
    fixed.map(({ name, versions }) => `export const ${name} = ${literal(shapes.valueOf(versions[0]))};`).join("\n"),
    comment(
      source && `The C source of the wrappers, which was compiled after the headers.\n\n${source}`,
      "/*",
    ).trimEnd(),
  ];
}
