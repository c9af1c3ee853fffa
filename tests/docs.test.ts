import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { isArm, isShimForced, isWindows, root, runScript, runtime, testUnless } from "./support/runtime.ts";

const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);
const textOf = (path) => readFileSync(join(root, path), "utf8").replaceAll("\r\n", "\n");

/** A `ts` block is a whole program, and a `text` block straight after it is what it prints. */
const EXAMPLE = /^```ts\n([\s\S]*?)^```\n(?:\s*```text\n([\s\S]*?)^```)?/gm;

/** Why `explain` takes a route depends on the host, and the pages show x86-64's reasons. */
const portable = (text) => (isArm ? text.replace(/ route: .*/g, "") : text);

function run(name, code) {
  const folder = join(root, ".build", "docs", runtime);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${name}.ts`), code.replaceAll('from "eightbyte"', 'from "../../../mod.ts"'));
  return runScript(join(folder, `${name}.ts`));
}

// The examples show the routes that calls take by themselves.
for (const page of isShimForced ? [] : pages) {
  testUnless(isWindows && "they call Linux's libc", `the examples in ${page} run and print what they show`, () => {
    for (const [index, [, code, shown]] of [...textOf(page).matchAll(EXAMPLE)].entries()) {
      const { status, stdout, stderr } = run(`${page.replace(/\W/g, "-")}-${index}`, code);
      assert.equal(status, 0, `${code}\n${stderr}`);
      if (shown !== undefined) assert.equal(portable(stdout), portable(shown));
    }
  });
}

test("links between pages lead somewhere", () => {
  for (const page of pages) {
    for (const [, target] of textOf(page).matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)) {
      assert.ok(
        readdirSync(join(root, page, "..", target, "..")).includes(target.split("/").at(-1)),
        `${page}: ${target}`,
      );
    }
  }
});

test("every export has a doc comment and is in the reference", () => {
  const reference = textOf("docs/api.md");
  const exports = [...textOf("mod.ts").matchAll(/export (?:type )?\{([^}]*)\} from "(.*)"/g)];
  assert.ok(exports.length > 0);
  for (const [, names, path] of exports) {
    for (const name of names.match(/\w+/g).filter((word) => word !== "type")) {
      assert.match(textOf(path), new RegExp(`\\*/\\nexport (function|const|class|interface|type) ${name}\\b`), name);
      assert.match(reference, new RegExp(`\`${name}\\b`), name);
    }
  }
});

test("the libc example prints its three results", () => {
  const { stdout, stderr } = runScript(join(root, "examples/libc.ts"), {
    permissions: isWindows ? undefined : ["--allow-ffi"],
  });
  assert.equal(stdout + stderr, "div(7, 2) = 3 remainder 1\npi is about 3.14\nfopen failed with errno 2\n");
});
