import assert from "node:assert/strict";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import * as eightbyte from "../mod.ts";
import { assertAsShown, examplesIn, importingSources, PAGES, textOf } from "./support/manual.ts";
import { isShimForced, root, runName, runScript, testUnless } from "./support/runtime.ts";

const notLinux = process.platform !== "linux" && "the examples name Linux's libraries, structs and system calls";

function run(name, code) {
  const folder = join(root, ".build", "docs", runName);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${name}.ts`), importingSources(code, "../../.."));
  return runScript(join(folder, `${name}.ts`));
}

// The examples show the routes that calls take by themselves.
for (const page of isShimForced ? [] : PAGES) {
  testUnless(notLinux, `the examples in ${page} run and print what they show`, () => {
    // manual.check.ts runs the others.
    const programs = examplesIn(page).filter(({ kind, needsFiles }) => kind === "program" && !needsFiles);
    for (const [index, program] of programs.entries())
      assertAsShown(program, run(`${page.replace(/\W/g, "-")}-${index}`, program.code));
  });
}

/** As GitHub makes them. */
const anchorsOf = (page) =>
  [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("links lead to a file, and to a heading in it", () => {
  for (const page of PAGES) {
    for (const [link, file, anchor] of textOf(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)) {
      const target = file ? join(page, "..", file) : page;
      assert.ok(existsSync(join(root, target)), `${page}: ${link}`);
      if (anchor) assert.ok(anchorsOf(target).includes(anchor), `${page}: ${link}`);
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
