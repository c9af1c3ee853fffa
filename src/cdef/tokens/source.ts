// The text before it is tokens: its size, its continued lines, and where an offset is for a reader.
import { Refusal } from "../refusal.ts";

const MAX_BYTES = 8 * 1024 * 1024;
const CONTINUATION = /\\[ \t\u00a0]*(?:\r\n?|\n)/g;

export function checkSize(source: string): void {
  const fits =
    source.length * 3 <= MAX_BYTES ||
    (source.length <= MAX_BYTES && new TextEncoder().encode(source).length <= MAX_BYTES);
  if (!fits) throw new Refusal({ at: 0 }, "the source is over the limit of 8 MiB");
}

export function joinLines(source: string): string {
  return source.replace(CONTINUATION, "");
}

/** Where offset `at` of the joined text is in `source`. Both numbers count from 1. */
export function positionOf(source: string, at: number): { line: number; column: number } {
  let offset = at;
  for (const match of at === 0 ? [] : source.matchAll(CONTINUATION)) {
    if (match.index > offset) break;
    offset += match[0].length;
  }
  let [line, column, previous] = [1, 1, ""];
  for (const character of source.slice(0, offset)) {
    if (character === "\r" || character === "\n") {
      if (character === "\r" || previous !== "\r") line++;
      column = 1;
    } else if (character !== "\ufeff") {
      column++;
    }
    previous = character;
  }
  return { line, column };
}
