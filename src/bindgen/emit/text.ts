// Every piece of a header's text goes through here on its way into the module, so that it stays text.
import type { Value } from "../model/model.ts";

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
const LINE_WIDTH = 120;

export function literal(value: Value): string {
  if (typeof value === "bigint") return `${value}n`;
  if (Array.isArray(value)) return list(value.map(literal));
  if (typeof value === "object" && value !== null)
    return object(
      Object.entries(value).map(([key, field]) => `${propertyKey(key)}: ${literal(field)}`),
      40,
    );
  if (typeof value !== "string") return Object.is(value, -0) ? "-0" : String(value);
  return JSON.stringify(value).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) => {
    return `\\u{${character.codePointAt(0)?.toString(16)}}`;
  });
}

export function propertyKey(name: string): string {
  // Unless it is computed, that key would set the prototype.
  if (name === "__proto__") return `[${literal(name)}]`;
  return IDENTIFIER.test(name) ? name : literal(name);
}

/** A comment and its line break, or nothing for no text. */
export function comment(text: string, opening: "/**" | "/*" = "/**"): string {
  if (text === "") return "";
  const lines = text
    .replaceAll("*/", "*\\/")
    // Compilers and bundlers take orders from these.
    .replace(/@(?=ts-|deno-|jsx|__[A-Z_]+__)/gi, "(at)")
    .split(/[\n\u2028\u2029]/)
    .map((line) => line.replace(/(?!\t)[\p{Cc}\p{Bidi_Control}]/gu, " "));
  if (lines.length === 1) return `${opening} ${lines[0]} */\n`;
  return `${opening}\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */\n`;
}

/** An object literal with one property a line. Each may start with a comment. */
export function block(properties: readonly string[]): string {
  if (properties.length === 0) return "{}";
  return `{\n${properties.map((property) => `${property.replace(/^/gm, "  ")},\n`).join("")}}`;
}

/** An object literal, on one line if that leaves `margin` columns free. */
export function object(properties: readonly string[], margin = 0): string {
  const line = `{ ${properties.join(", ")} }`;
  return line.length + margin <= LINE_WIDTH && !line.includes("\n") ? line : block(properties);
}

/** An array literal, on one line if it is short. */
export function list(items: readonly string[]): string {
  const line = `[${items.join(", ")}]`;
  return line.length <= LINE_WIDTH - 20 && !line.includes("\n") ? line : `[${block(items).slice(1, -1)}]`;
}

/** Words separated by spaces, in indented lines. */
export function wrap(words: readonly string[]): string {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < LINE_WIDTH - 4) lines[lines.length - 1] += ` ${word}`;
    else lines.push(`  ${word}`);
  }
  return lines.join("\n");
}
