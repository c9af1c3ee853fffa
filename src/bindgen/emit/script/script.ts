// Writes the module as JavaScript, with a declaration file. The entry of this folder.
//
//   shapes.ts        what each C type is in such a module
//   exports.ts       which types and constants it exports
//   merged.ts        those of all targets together, with common-names.ts, numbers.ts and conflicts.ts
//   javascript.ts    the first file, whose data comes from descriptions.ts
//   declarations.ts  the second, with records.ts for structs, spelling.ts for each type and unions.ts for several
//   context.ts       what those are given
import type { Header, Skipped } from "../../model/model.ts";
import { boundSymbols, type Module, type ModuleOptions, skippedComment, stillSkipped } from "../contents.ts";
import { comment, literal, wrap } from "../text.ts";
import { nameExports } from "./common-names.ts";
import { findConflicts } from "./conflicts.ts";
import type { ScriptOptions } from "./context.ts";
import { writeDeclarations } from "./declarations.ts";
import { Describer } from "./descriptions.ts";
import { addSizes, findExports } from "./exports.ts";
import { writeJavaScript } from "./javascript.ts";
import { entriesOf, merge } from "./merged.ts";
import { agreeOnNumbers } from "./numbers.ts";
import { Shapes } from "./shapes.ts";

/** What one target gives. */
export interface Edition {
  readonly header: Header;
  readonly options: ModuleOptions;
}

/** As a shell takes it, and on one line. */
function quoted(word: string): string {
  if (/^[\w+,./:=@-]+$/.test(word)) return word;
  return /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/u.test(word) ? literal(word) : `'${word.replaceAll("'", "'\\''")}'`;
}

const joined = (sections: readonly string[]): string => `${sections.filter(Boolean).join("\n\n")}\n`;

/** A reason that holds on only some targets says which. */
function mergeSkipped(lists: readonly Skipped[][], targets: readonly ModuleOptions[]): Skipped[] {
  return entriesOf(lists, ({ name, reason }) => `${name} ${reason}`).map(({ versions: [first], places, isPartial }) => {
    const where = [...new Set(places)].map((place) => targets[place].target.name).join(", ");
    return isPartial ? { ...first, reason: `${first.reason} (on ${where})` } : first;
  });
}

export function emitScript(editions: readonly Edition[], options: ScriptOptions): Module {
  const shapes = new Shapes(options.isNumber);
  const bound = editions.map(({ header }) => boundSymbols(header));
  const exports = editions.map(({ header }, at) => findExports(header, bound[at].own, bound[at].all, shapes));
  const names = nameExports(exports);
  addSizes(exports, names);
  const merged = merge(
    exports,
    bound.map(({ symbols, wrapped }) => [...symbols, ...wrapped]),
    names,
  );
  agreeOnNumbers(merged, shapes);
  const targets = editions.map(({ options }, at) =>
    bound[at].wrapped.length > 0 ? options : { ...options, wrappers: undefined },
  );
  const script = { options, targets, shapes, names, merged, describer: new Describer(shapes, names) };
  const lists = editions.map(({ header }, at) => {
    const [{ all, unbound }, { types, constants, skipped }] = [bound[at], exports[at]];
    return [...skipped, ...unbound, ...stillSkipped(header.skipped, [...all, ...types, ...constants])];
  });
  const [skipped, conflicts] = [mergeSkipped(lists, targets), findConflicts(script)];

  const heading = `// eightbyte bindgen ${options.command.map(quoted).join(" ")}\n// That command wrote this file. Do not edit.`;
  // Deno does not look for the declarations by itself.
  const forDeno = `// @ts-self-types="./${encodeURIComponent(options.declarationFile)}"`;
  const differences = conflicts.length > 0 ? `Their JavaScript types differ between targets\n${wrap(conflicts)}` : "";
  const notes = [comment(differences, "/*"), skippedComment(skipped)].map((note) => note.trimEnd());
  const table = merged.symbols.map(({ versions }) => versions[0]);
  return {
    text: joined([`${heading}\n${forDeno}`, ...writeJavaScript(script), ...notes]),
    declarations: joined([heading, ...writeDeclarations(script)]),
    symbols: table.filter(({ isWrapper }) => !isWrapper),
    wrapped: table.filter(({ isWrapper }) => isWrapper),
    skipped,
    conflicts,
  };
}
