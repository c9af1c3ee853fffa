// The English that comes along with a man page's SYNOPSIS. Only text that cannot be a mistyped declaration counts.
import { spelling, type Token } from "../tokens/lexer.ts";
import { keyword } from "../vocabulary/words.ts";

const LONGEST_LINE = 200;
const LONGEST_PARAGRAPH = 8;

const TITLE = /^(SYNOPSIS|Syntax|C\+\+|Copy)$/;
const FEATURES_HEADING = /^Feature Test Macro Requirements\b[\w ()]*:?$/;
/** `name()` and `name(2)`. Any other bracket could be a declaration's. */
const REFERENCE = /\b\w+\((\d\w*)?\)/g;
/** As text, for the reason given in lexer.ts. */
const PLAIN_LINE = String.raw`^[\p{L}\d_ ,.:;'"\u2010\u2013\u2014/-]+$`;
const ENGLISH = /\b(is|are|the|for|on|of|no|see)\b/i;
const FEATURE = /\b(_[A-Z\d_]+_SOURCE\w*|_REENTRANT|_THREAD_SAFE|_FILE_OFFSET_BITS|__STDC_\w+)\b/g;
const LABEL = /\w\(\)|\b(glibc|functions)\b/i;
const CONDITION = /^[\d\sL()|&!<>=]*$/;

function textOf(line: readonly Token[]): string {
  return line.length > LONGEST_LINE ? "" : spelling(line);
}

/** Lines of plain words, from a capital letter to a full stop or a colon. Returns how many there are. */
function paragraphLength(lineAt: (index: number) => readonly Token[]): number {
  for (let index = 0; index < LONGEST_PARAGRAPH; index++) {
    const line = lineAt(index);
    if (index === 0 && !/^[A-Z][a-z]*$/.test(line[0].text)) return 0;
    const text = textOf(line).replace(REFERENCE, "f");
    if (!new RegExp(PLAIN_LINE, "u").test(text) || /;(?! see\b)/.test(text) || (index === 0 && !ENGLISH.test(text)))
      return 0;
    if (index > 0 && keyword(line[0])) return 0;
    if (/[^.][.:]$/.test(text)) return index + 1;
  }
  return 0;
}

/** What follows the heading: lists of functions, versions of glibc, and conditions on macros. */
function isRequirement(line: readonly Token[], following: readonly Token[] = []): boolean {
  const text = textOf(line);
  if (text === "" || /[;{}*#]/.test(text) || line.some(keyword)) return false;
  // A name in front of a function's is a result type.
  if (/(?<!\b(and|or|of|for))(?<=\w) \w+\(/.test(text)) return false;
  const label = text.slice(0, text.lastIndexOf(":") + 1);
  // A list of variables or types is a label only above a requirement.
  if (label && !LABEL.test(label)) return label === text && isRequirement(following);
  if (CONDITION.test(text.slice(label.length).replace(FEATURE, ""))) return true;
  return /^none$|^(\w+(\(\))?, ?)*(\w+\(\))?$|^\[[\w .]+\]$|\bglibc \d/.test(text);
}

/** Is shown each line that starts where a declaration could. */
export class Prose {
  #isInRequirements = false;

  /** How many lines to skip. `isFirst` says that no C has come yet. */
  lengthAt(lineAt: (index: number) => readonly Token[], isFirst: boolean): number {
    const line = lineAt(0);
    if (line[0].text === "Feature" && FEATURES_HEADING.test(textOf(line))) {
      this.#isInRequirements = true;
      return 1;
    }
    if (isFirst && TITLE.test(textOf(line))) return 1;
    const length = paragraphLength(lineAt) || Number(this.#isInRequirements && isRequirement(line, lineAt(1)));
    this.#isInRequirements &&= length > 0;
    return length;
  }
}
