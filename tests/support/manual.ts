/*
 * Finds the manual's examples, by the words after a block's opening fence:
 *   ts         a whole program. A `text` block straight after it is what it prints.
 *   ts fails   a program that ends badly. Each line of its `text` block is in what it prints, with ... for any text.
 *   ts more    the next lines of the program before it, and of what that prints
 *   sh run     commands. Their `text` block, if they have one, is read as that of a program that fails.
 *   sh fails   the same, for commands that end badly
 *   sh targets the same, for commands that need Zig's headers
 *   LANG FILE  a file, such as `c bug.c`, that the later blocks of its page use
 */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isArm, root } from "./runtime.ts";

export const PAGES = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);

export const textOf = (path) => readFileSync(join(root, path), "utf8").replaceAll("\r\n", "\n");

const BLOCK = /^```(\w+)(?: (\S+))?\n([\s\S]*?)^```\n(?:\s*```text\n([\s\S]*?)^```)?/gm;

export function examplesIn(page) {
  const examples = [];
  for (const [, language, word, code, shown] of textOf(page).matchAll(BLOCK)) {
    const fails = word === "fails";
    if (word?.includes(".")) examples.push({ kind: "file", name: word, code });
    else if (language === "sh" && word)
      examples.push({ kind: "commands", code, shown, fails, needsZig: word === "targets" });
    else if (word === "more") {
      const program = examples.findLast(({ kind }) => kind === "program");
      Object.assign(program, { code: program.code + code, shown: (program.shown ?? "") + (shown ?? "") });
    } else if (language === "ts")
      examples.push({ kind: "program", code, shown, fails, needsFiles: code.includes('"./') });
  }
  return examples;
}

/** A program that imports the sources, from a folder that is `up` from the project's root. */
export function importingSources(code, up) {
  return code
    .replaceAll('from "eightbyte"', `from "${up}/mod.ts"`)
    .replace(/"eightbyte\/(\w+)"/g, `"${up}/src/compat/$1.ts"`);
}

/** Why `explain` takes a route depends on the host, and the pages show x86-64's reasons. */
const portable = (text) => (isArm ? text.replace(/ route: .*/g, "") : text);

export function assertAsShown({ kind, code, shown, fails }, { status, stdout, stderr }) {
  assert.equal(status !== 0, fails === true, `${code}\n${stdout}${stderr}`);
  if (shown === undefined) return;
  if (kind === "program" && !fails) return assert.equal(portable(stdout), portable(shown));
  for (const line of shown.trim().split("\n")) {
    const parts = line.trim().split("...");
    assert.match(
      stdout + stderr,
      new RegExp(parts.map((part) => part.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")).join(".*")),
    );
  }
}
