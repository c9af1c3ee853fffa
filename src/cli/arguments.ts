// Parses a command's arguments, and reports a wrong one.
import { type ParseArgsOptionsConfig, parseArgs } from "node:util";
import { UsageError } from "../bindgen/failure.ts";

export { UsageError };

/** Parses one command's words. Those after `--` come back apart, as `rest`. */
export function parseWords<const Options extends ParseArgsOptionsConfig>(words: readonly string[], options: Options) {
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const args = words.slice(0, end);
  // The runtimes word their own complaints differently, and suggest a use of -- that is wrong here.
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind !== "option") continue;
    const hint = "include" in options && /^-[DUfmW]$/.test(token.rawName) ? ". Flags for clang go last, after --" : "";
    if (!Object.hasOwn(options, token.name)) throw new UsageError(`unknown option ${token.rawName}${hint}`);
    const takesValue = options[token.name].type === "string";
    if (!takesValue && token.value !== undefined) throw new UsageError(`${token.rawName} takes no value`);
    if (takesValue && (!token.value || (!token.inlineValue && token.value.length > 1 && token.value.startsWith("-"))))
      throw new UsageError(`${token.rawName} needs a value`);
  }
  return { ...parseArgs({ args, options, allowPositionals: true }), rest: words.slice(end + 1) };
}
