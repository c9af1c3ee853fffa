// Writes the JavaScript file: data, and one call into eightbyte.
import { Buffer } from "node:buffer";
import { FORMAT } from "../../../api/modules/format.ts";
import { hostTarget } from "../../../api/modules/target.ts";
import { type LibrarySymbol, SLOT_TABLE, type Wrappers } from "../../model/model.ts";
import { libraryExpression } from "../contents.ts";
import { block, comment, list, literal, object, propertyKey, wrap } from "../text.ts";
import type { Script } from "./context.ts";

/** JSON in which all that is not plain ASCII, or that would end a template literal, is an escape. */
function inertJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[^ -~]|[`<]|\$(?=\{)/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** One string, since engines skip over that much faster than they parse code. No name in C has a space or a backtick. */
function symbolsText({ describer, options }: Script, symbols: readonly LibrarySymbol[]): string {
  const lines = symbols.map((symbol) => `${symbol.name} ${inertJson(describer.symbol(symbol, options))}\n`);
  return `\`\n${lines.join("").replaceAll("\\", "\\\\")}\``;
}

function wrappersData({ slots = [], bytes }: Wrappers): string {
  const base64 = `"${Buffer.from(bytes).toString("base64")}"`;
  return block([`table: ${literal(SLOT_TABLE)}`, `slots: ${literal(slots.join(" "))}`, `bytes: ${base64}`]);
}

export function writeJavaScript(
  script: Script,
  symbols: readonly LibrarySymbol[],
  wrappers: Wrappers | undefined,
): string[] {
  const { exports, describer, shapes, options } = script;
  const { names } = exports;
  const define = names.take("defineModule");
  const types = exports.types.map((type) => `${propertyKey(names.of(type))}: ${inertJson(describer.definition(type))}`);
  const target = block([
    `library: ${list(options.libraries.map(libraryExpression))}`,
    ...(options.preloads.length > 0 ? [`preload: ${list(options.preloads.map(libraryExpression))}`] : []),
    ...(wrappers ? [`wrappers: ${wrappersData(wrappers)}`] : []),
  ]);
  const data = block([
    `format: ${FORMAT}`,
    `targets: ${block([`${literal(hostTarget())}: ${target}`])}`,
    `types: ${block(types)}`,
  ]);
  const exported = wrap(
    ["symbols", "library", "openLibrary", ...exports.types.map((type) => names.of(type))].map((name) => `${name},`),
  );
  return [
    `import ${object([define === "defineModule" ? define : `defineModule as ${define}`])} from ${literal(options.importFrom)};`,
    `export const {\n${exported}\n} = ${define}(${data.slice(0, -1)}  symbols: ${symbolsText(script, symbols)},\n});`,
    exports.constants
      .map((constant) => `export const ${names.of(constant)} = ${literal(shapes.valueOf(constant))};`)
      .join("\n"),
    wrappers
      ? comment(
          `The C source of the wrappers, which was compiled after the headers.\n\n${wrappers.source}`,
          "/*",
        ).trimEnd()
      : "",
  ];
}
