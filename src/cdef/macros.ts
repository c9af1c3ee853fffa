/* The values of #defines. Each is worked out once, when first needed, so it may use names that come after it. */
import type { Macro } from "./directives.ts";
import { evaluate } from "./expressions.ts";
import type { Constant } from "./integers.ts";
import { needsBindgen, quoted, Refusal } from "./refusal.ts";
import type { Parser } from "./scope.ts";

function evaluateBody(parser: Parser, { name, body }: Macro): Constant {
  try {
    return evaluate(parser, body, name);
  } catch (error) {
    if (!(error instanceof Refusal) || error.message.includes("bindgen")) throw error;
    throw needsBindgen(error, `${quoted(name.text)} must be defined as an integer: ${error.message}`);
  }
}

/** Evaluates the macros that a macro uses before the macro itself, with a list, since a chain may be of any length. */
export function macroConstant(parser: Parser, name: string): Constant | undefined {
  const { macros } = parser.scope;
  const path: { macro: Macro; next: number }[] = [];
  function visit(macro: Macro | undefined): void {
    if (!macro || macro.isVisited || macro.body.length === 0) return;
    macro.isVisited = true;
    path.push({ macro, next: 0 });
  }
  visit(macros.get(name));
  for (let step = path.at(-1); step; step = path.at(-1)) {
    const { macro } = step;
    if (step.next < macro.body.length) {
      visit(macros.get(macro.body[step.next++].text));
    } else {
      macro.constant = evaluateBody(parser, macro);
      path.pop();
    }
  }
  return macros.get(name)?.constant;
}
