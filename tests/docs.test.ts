import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import * as eightbyte from "../mod.ts";
import { isArm, isShimForced, root, runName, runScript, testUnless } from "./support/runtime.ts";

const notLinux = process.platform !== "linux" && "the examples name Linux's libraries, structs and system calls";
const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);
const textOf = (path) => readFileSync(join(root, path), "utf8").replaceAll("\r\n", "\n");

/** A `ts` block is a whole program, and a `text` block straight after it is what it prints. */
const EXAMPLE = /^```ts\n([\s\S]*?)^```\n(?:\s*```text\n([\s\S]*?)^```)?/gm;

/** Why `explain` takes a route depends on the host, and the pages show x86-64's reasons. */
const portable = (text) => (isArm ? text.replace(/ route: .*/g, "") : text);

function run(name, code) {
  const folder = join(root, ".build", "docs", runName);
  mkdirSync(folder, { recursive: true });
  const local = code
    .replaceAll('from "eightbyte"', 'from "../../../mod.ts"')
    .replace(/"eightbyte\/(\w+)"/g, '"../../../src/compat/$1.ts"');
  writeFileSync(join(folder, `${name}.ts`), local);
  return runScript(join(folder, `${name}.ts`));
}

// The examples show the routes that calls take by themselves.
for (const page of isShimForced ? [] : pages) {
  testUnless(notLinux, `the examples in ${page} run and print what they show`, () => {
    for (const [index, [, code, shown]] of [...textOf(page).matchAll(EXAMPLE)].entries()) {
      // One that imports a generated module is run by bindgen/libraries.check.ts.
      if (code.includes('from "./')) continue;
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

const exported = [...textOf("mod.ts").matchAll(/export (?:type )?\{([^}]*)\} from "(.*)"/g)].flatMap(
  ([, names, path]) =>
    (names.match(/\w+/g) ?? [])
      .filter((word) => word !== "type")
      .map((name) => {
        const declaration = new RegExp(
          `/\\*\\*((?:(?!\\*/)[^])*)\\*/\\nexport (?:function|const|class|interface|type) ${name}\\b`,
        );
        return { name, comment: declaration.exec(textOf(path))?.[1] };
      }),
);

test("every export has a doc comment and is in the reference", () => {
  assert.ok(exported.length > 0);
  for (const { name, comment } of exported) {
    assert.ok(comment, name);
    assert.match(textOf("docs/api.md"), new RegExp(`\`${name}\\b`), name);
  }
});

/** A comment that is a value says what its line gives. */
const CLAIM = /^(.*); \/\/ ([-\d"[{].*)$/gm;

testUnless(notLinux, "every function's comment has an example that gives what it says", () => {
  const names = Object.keys(eightbyte);
  const blocks = names.map((name) => {
    const { comment } = exported.find((entry) => entry.name === name);
    const code = /```ts\n([\s\S]*?)```/.exec(comment.replace(/^ \* ?/gm, ""))?.[1] ?? "";
    assert.ok(code.includes(name) && code.match(CLAIM), name);
    return `{\n${code.replace(CLAIM, "assert.deepEqual($1, $2);")}}`;
  });
  const imports = ['import assert from "node:assert/strict";', `import { ${names} } from "eightbyte";`];
  const { status, stderr } = run("comments", [...imports, ...blocks].join("\n"));
  assert.equal(status, 0, stderr);
});

test("the libc example prints its three results", () => {
  const { stdout, stderr } = runScript(join(root, "examples/libc.ts"), {
    permissions: notLinux ? undefined : ["--allow-ffi"],
  });
  assert.equal(stdout + stderr, "div(7, 2) = 3 remainder 1\npi is about 3.14\nfopen failed with errno 2\n");
});
