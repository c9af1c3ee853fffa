// Finds the comment that describes a declaration or a macro.
import type { Cursor } from "./libclang.ts";
import type { Unit } from "./unit.ts";

/** Without these, clang keeps only doc comments, and none from the system's headers. */
export const COMMENT_FLAGS: readonly string[] = ["-fparse-all-comments", "-fretain-comments-from-system-headers"];

const DOC_MARKER = /^\/(\*[*!]|\/[/!])[^*/]/;
const TRAILING = /^[ \t]*(\/\*[\s\S]*?\*\/|\/\/[^\r\n]*)/;
/** How far from a macro its comment is looked for. */
const REACH = 4096;

function withoutMarkers(raw: string): string {
  const lines = raw
    .replace(/\/\*[*!]*<?([\s\S]*?)\*+\/|\/\/[/!]*<?([^\r\n]*)/g, (_, block, line) =>
      block === undefined ? line : block.replace(/^[ \t]*\*+(?=\s|$)/gm, ""),
    )
    .split(/\r\n|\r|\n/)
    .map((line) => (/^\s*([-=*/])\1{3,}\s*$/.test(line) ? "" : line.trimEnd()));
  const [first, ...rest] = lines;
  const indent = Math.min(...rest.filter(Boolean).map((line) => line.search(/\S/)));
  return [first, ...rest.map((line) => line.slice(indent))].join("\n").trim();
}

export function declarationComment(unit: Unit, cursor: Cursor): string {
  const raw = unit.text(unit.clang.Cursor_getRawCommentText(cursor));
  if (raw === "") return "";
  // A plain comment with a gap after it is a heading or, as in zlib.h, is about the declaration before it.
  const { end } = unit.span(unit.clang.Cursor_getCommentRange(cursor));
  const touches = end.line >= unit.extent(cursor).start.line - 1;
  return touches || DOC_MARKER.test(raw) ? withoutMarkers(raw) : "";
}

/** The doc comment that ends on the last of these lines. */
function docCommentEnding(lines: string[]): string {
  if (lines.at(-1)?.trimEnd().endsWith("*/")) {
    const block = lines.slice(lines.findLastIndex((line) => line.includes("/*"))).join("\n");
    return DOC_MARKER.test(block.trimStart()) ? block : "";
  }
  return lines.slice(lines.findLastIndex((line) => !/^\s*\/\/[/!]/.test(line)) + 1).join("\n");
}

/** Clang gives macros no comments, so this reads the file. */
export function macroComment(unit: Unit, cursor: Cursor): string {
  const { start, end } = unit.extent(cursor);
  const contents = unit.contents(start.file);
  const trailing = TRAILING.exec(contents.toString("utf8", end.offset, end.offset + REACH))?.[1];
  const before = contents.toString("utf8", Math.max(0, start.offset - REACH), start.offset).split(/\r\n|\r|\n/);
  return withoutMarkers(trailing ?? docCommentEnding(before.slice(0, -1)));
}
