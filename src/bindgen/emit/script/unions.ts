// Joins the TypeScript types that several targets give one declaration.

/** The members of a union, as far as no bracket holds them. */
function membersOf(text: string): string[] {
  const members = [""];
  let depth = 0;
  for (const piece of text.split(/(=>| \| |[<>()[\]{}])/)) {
    if (piece === "=>" && depth === 0) return [`(${text})`];
    if (piece.length === 1) depth += Number("<([{".includes(piece)) - Number(">)]}".includes(piece));
    if (piece === " | " && depth === 0) members.push("");
    else members[members.length - 1] += piece;
  }
  return members;
}

export function unionOf(types: readonly string[]): string {
  if (new Set(types).size === 1) return types[0];
  const members = [...new Set(types.flatMap(membersOf))];
  return [...members.filter((member) => member !== "null"), ...members.filter((member) => member === "null")].join(
    " | ",
  );
}

export const orNull = (type: string, isNullable: boolean): string => (isNullable ? unionOf([type, "null"]) : type);
