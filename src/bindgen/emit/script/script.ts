// Writes the module as JavaScript, with a declaration file. The entry of this folder.
//
//   shapes.ts        what each C type is in such a module
//   exports.ts       which types and constants it exports, and their names
//   javascript.ts    the first file, whose data comes from descriptions.ts
//   declarations.ts  the second, with records.ts for structs and spelling.ts for each type
//   context.ts       what those are given
import type { Header } from "../../model/model.ts";
import { boundSymbols, type Module, skippedComment, stillSkipped } from "../contents.ts";
import { literal } from "../text.ts";
import type { ScriptOptions } from "./context.ts";
import { writeDeclarations } from "./declarations.ts";
import { Describer } from "./descriptions.ts";
import { findExports } from "./exports.ts";
import { writeJavaScript } from "./javascript.ts";
import { Shapes } from "./shapes.ts";

/** As a shell takes it, and on one line. */
function quoted(word: string): string {
  if (/^[\w+,./:=@-]+$/.test(word)) return word;
  return /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/u.test(word) ? literal(word) : `'${word.replaceAll("'", "'\\''")}'`;
}

const joined = (sections: readonly string[]): string => `${sections.filter(Boolean).join("\n\n")}\n`;

export function emitScript(header: Header, options: ScriptOptions): Module {
  const { own, all, symbols, wrapped, unbound } = boundSymbols(header);
  const shapes = new Shapes(options.isNumber);
  const exports = findExports(header, own, all, shapes);
  const script = { options, shapes, exports, describer: new Describer(shapes, exports.names) };
  const table = [...symbols, ...wrapped];
  const unread = stillSkipped(header.skipped, [...all, ...exports.types, ...exports.constants]);
  const skipped = [...exports.skipped, ...unbound, ...unread];

  const heading = `// eightbyte bindgen ${options.command.map(quoted).join(" ")}\n// That command wrote this file. Do not edit.`;
  // Deno does not look for the declarations by itself.
  const forDeno = `// @ts-self-types="./${encodeURIComponent(options.declarationFile)}"`;
  const code = writeJavaScript(script, table, wrapped.length > 0 ? options.wrappers : undefined);
  const text = joined([`${heading}\n${forDeno}`, ...code, skippedComment(skipped).trimEnd()]);
  return { text, declarations: joined([heading, ...writeDeclarations(script, table)]), symbols, wrapped, skipped };
}
