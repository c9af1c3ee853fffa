// Just enough of C's grammar to see what a macro's expansion does with its parameters.

const TOKEN =
  /(?:u8|[LuU])?(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|\.?\d(?:[eEpP][+-]|[\w.])*|[$\p{ID_Continue}]+|->|\S/gu;
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

export function tokensOf(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

export function isIdentifier(token: string | undefined): boolean {
  return /^[$_\p{ID_Start}][$\p{ID_Continue}]*$/u.test(token ?? "");
}

/** For each bracket, the index of its partner. Undefined if they do not pair up. */
export function partnersIn(tokens: readonly string[]): number[] | undefined {
  const partners: number[] = [];
  const open: number[] = [];
  for (const [index, token] of tokens.entries()) {
    if (Object.hasOwn(CLOSERS, token)) open.push(index);
    if (token !== ")" && token !== "]" && token !== "}") continue;
    const start = open.pop() ?? -1;
    if (CLOSERS[tokens[start]] !== token) return undefined;
    [partners[start], partners[index]] = [index, start];
  }
  return open.length === 0 ? partners : undefined;
}

/** How deeply the brackets nest. */
export function depthOf(partners: readonly number[]): number {
  let [depth, deepest] = [0, 0];
  partners.forEach((partner, index) => {
    depth += partner > index ? 1 : -1;
    deepest = Math.max(deepest, depth);
  });
  return deepest;
}

export function withoutParentheses(tokens: readonly string[]): readonly string[] {
  const isWrapped = tokens[0] === "(" && partnersIn(tokens)?.[0] === tokens.length - 1;
  return isWrapped ? withoutParentheses(tokens.slice(1, -1)) : tokens;
}

/** Declares `name` with a type as clang spells it: `int (*)(int)` and `f` give `int (*f)(int)`. */
export function declarator(type: string, name: string): string {
  const start = /^[^()[]*(\(\*[^()[]*)*(?=[)[]|$)/.exec(type)?.[0];
  if (start === undefined) return `__typeof__(${type}) ${name}`;
  return `${start}${/[* ]$/.test(start) ? "" : " "}${name}${type.slice(start.length)}`;
}
