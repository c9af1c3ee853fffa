// A macro's body with its arguments put in, and with # and ## applied.

import { quoted, Refusal } from "../refusal.ts";
import { Lexer, spelling, type Token } from "../tokens/lexer.ts";
import type { Macro, Macros } from "./macros.ts";

interface Invocation {
  /** The macro's name where it is used. Errors in the body's tokens point here. */
  readonly name: Token;
  /** As written. The variadic one is missing if not even its comma was given. */
  readonly given: readonly (readonly Token[])[];
  readonly expand: (argument: readonly Token[]) => readonly Token[];
}

export function substitute(macros: Macros, macro: Macro, { name, given, expand }: Invocation): Token[] {
  const { body, parameters, isVariadic } = macro;
  const expanded: (readonly Token[])[] = [];
  const result: Token[] = [];
  let isLeftEmpty = false;
  macros.spend(name, body);
  for (let index = 0; index < body.length; index++) {
    const token = body[index];
    if (token.text === "##") continue;
    const isPasted = body[index - 1]?.text === "##";
    const position = parameters?.get(token.text);
    // gcc's `, ## __VA_ARGS__` pastes nothing, and drops the comma if there are no more arguments.
    const isRest = isVariadic && position === (parameters?.size ?? 0) - 1;
    const guardsComma = isPasted && isRest && !isLeftEmpty && result.at(-1)?.text === ",";
    let piece: readonly Token[];
    if (parameters && token.text === "#") {
      piece = [stringified(name, given[parameters.get(body[++index].text) as number] ?? [])];
    } else if (position === undefined) {
      piece = [{ ...token, at: name.at }];
    } else if (isPasted || body[index + 1]?.text === "##") {
      piece = given[position] ?? [];
      if (guardsComma && !given[position]) result.pop();
    } else {
      expanded[position] ??= expand(given[position] ?? []);
      piece = expanded[position];
    }
    if (position !== undefined || token.text === "#") macros.spend(name, piece);
    if (piece.length > 0) {
      const joins = isPasted && !isLeftEmpty && !guardsComma;
      result.push(joins ? pasted(name, result.pop() as Token, piece[0]) : { ...piece[0], isSpaced: token.isSpaced });
      if (joins) macros.spend(name, result.slice(-1));
      for (let rest = 1; rest < piece.length; rest++) result.push(piece[rest]);
    }
    isLeftEmpty = piece.length === 0 && (isLeftEmpty || !isPasted);
  }
  return result;
}

function checkSpelt(token: Token): void {
  if (token.kind === "value")
    throw new Refusal(token, `the text of ${quoted(token.text)} is needed, and not its value`);
}

function stringified({ at }: Token, tokens: readonly Token[]): Token {
  tokens.forEach(checkSpelt);
  const escaped = tokens.map((token) =>
    token.kind === "string" || token.kind === "character"
      ? { ...token, text: token.text.replace(/["\\]/g, "\\$&") }
      : token,
  );
  return { kind: "string", text: `"${spelling(escaped)}"`, at };
}

function pasted(name: Token, left: Token, right: Token): Token {
  [left, right].forEach(checkSpelt);
  const text = left.text + right.text;
  let tokens: Token[] = [];
  try {
    tokens = new Lexer(text).line();
  } catch (error) {
    // The lexer's position is in the pasted text, so its refusal gives way to the one below.
    if (!(error instanceof Refusal)) throw error;
  }
  if (tokens[0]?.text === text) return { ...tokens[0], at: name.at, isSpaced: left.isSpaced };
  throw new Refusal(name, `pasting ${quoted(left.text)} and ${quoted(right.text)} does not give one token`);
}
