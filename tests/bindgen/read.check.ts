// Headers that are odd, large or made for something else.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { test } from "node:test";
import { alloc, readString } from "../../mod.ts";
import { isArm, runScript } from "../support/runtime.ts";
import { createWorkspace, EIGHTBYTE, reasonFor } from "./workspace.ts";

const workspace = createWorkspace("read");
const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");

async function generate(name, header, options = [], place = workspace) {
  const file = name.replace(/\.\w+$/, ".h");
  place.write(file, `${header}\nint abs(int);\n`);
  const { stderr } = place.bindgen([file, "-l", "c", "-o", name, ...options]);
  return { module: await place.load(name), text: place.read(name), stderr };
}

for (const form of ["js", "ts"]) {
  test(`${form}: basename is the one that libgen.h makes it`, async () => {
    workspace.bindgen([
      "string.h",
      "libgen.h",
      "-l",
      "c",
      "--only",
      "basename",
      "-o",
      `base.${form}`,
      "--",
      "-D_GNU_SOURCE",
    ]);
    const [{ symbols }, path] = [await workspace.load(`base.${form}`), new TextEncoder().encode("/a/b/\0")];
    assert.equal(readString(symbols.basename(path)), "b");
  });

  test(`${form}: 1,000 structs chained by pointers`, async () => {
    const header = lines(1000, (at) => `struct s${at} { struct s${(at + 1) % 1000} *next; int value; };`);
    const { module } = await generate(`chain.${form}`, header);
    assert.equal(alloc(module.s100, { next: alloc(module.s101), value: 3 }).value, 3);
  });

  test(`${form}: a module opens the soname that it was made for`, () => {
    for (const version of [1, 2]) {
      const flags = [
        "-shared",
        "-xc",
        "-",
        `-Wl,-soname,libown${form}.so.${version}`,
        "-o",
        `libown${form}.so.${version}`,
      ];
      execFileSync("gcc", flags, { input: `int version(void) { return ${version}; }`, cwd: workspace.folder });
    }
    symlinkSync(`libown${form}.so.1`, workspace.path(`libown${form}.so`));
    workspace.write("own.h", "int version(void);\n");
    const env = { LD_LIBRARY_PATH: workspace.folder };
    workspace.attempt(["own.h", "-l", `own${form}`, "-o", `own.${form}`], env);
    execFileSync("ln", ["-sf", `libown${form}.so.2`, workspace.path(`libown${form}.so`)]);
    workspace.write("version.mjs", `import { symbols } from "./own.${form}"; console.log(\`\${symbols.version()}\`);`);
    assert.equal(runScript(workspace.path("version.mjs"), { env }).stdout, "1\n");
  });
}

test("1,000 macros that each use the last: those too deep for clang say so", async () => {
  const { module, text } = await generate(
    "nested.js",
    `#define M0 0\n${lines(999, (at) => `#define M${at + 1} (M${at} + 1)`)}#define LAST 7`,
  );
  assert.deepEqual([module.M250, module.LAST], [250, 7]);
  assert.match(reasonFor(text, "M999"), /nest over 250 deep/);
});

test("a header that has moved to a folder of its name is followed there", async () => {
  // These two make the folder one that many libraries share, as /usr/include is.
  for (const name of ["stdio.h", "signal.h"]) workspace.write(`many/${name}`, "");
  workspace.write("many/moved.h", "#include <moved/moved.h>\n#include <other/other.h>\n");
  workspace.write("many/moved/moved.h", "int abs(int);\n");
  workspace.write("many/other/other.h", "long labs(long);\n");
  workspace.bindgen(["moved.h", "-l", "c", "-o", "moved.js", "--", "-idirafter", "many"]);
  assert.deepEqual(Object.keys((await workspace.load("moved.js")).symbols), ["abs"]);
});

test("a character that only the compiler refuses is named, with its line", async () => {
  const { stderr } = await generate("space.js", "#define TWICE(x) ((x) * 2)\nlong\u00a0labs(long);");
  assert.match(stderr, /cc cannot read the headers: .*space.h:2:\d+: error/);
});

test("a struct with pointers to pointers to itself passes strict checking with --live", async () => {
  const typed = createWorkspace("read-typed");
  const header =
    "struct node { struct node **children, *pair[2], ***deep; int value; };\n#define LEAST(a, b) ((a) < (b) ? (a) : (b))";
  const { module } = await generate("node.ts", header, ["--live"], typed);
  const leaf = alloc(module.node, { value: 2 });
  assert.equal(alloc(module.node, { pair: [leaf, null] }).pair[0].value, 2);
  typed.write(
    "use.ts",
    'import { symbols } from "./node.ts";\nexport const least: number = symbols.LEAST(2n ** 60n, 0.5);',
  );
  typed.typeCheck();
});

test("a header's names and its _Nullable reach the declarations", async () => {
  const header = `typedef int (*visit)(const char *_Nullable key, int depth);
    struct entry { const char *_Nullable note, *title; };
    const char *_Nullable getenv(const char *name);
    const char *gai_strerror(int code);
    __attribute__((ms_abi)) int labs(int (*_Nullable each)(void));`;
  await generate("null.js", header);
  const declared = workspace.read("null.d.ts");
  assert.match(declared, /visit = \(key: string \| null, depth: number\)/);
  assert.match(declared, /getenv: .*\bname: .*string \| null/);
  assert.match(declared, /note(\(\))?: string \| null/);
  assert.match(declared, /title(\(\))?: string;/);
  assert.match(workspace.read("null.js"), /^labs .*"abi":"win/m);
});

test("flags for another system or CPU are refused, and so is a .ts module on another system", async () => {
  const [own, other] = isArm ? ["aarch64", "x86_64"] : ["x86_64", "aarch64"];
  await generate("here.ts", "");
  for (const target of [`${own}-apple-darwin`, `${other}-linux-gnu`, `${own}-pc-windows-gnu`]) {
    const { status, stderr } = workspace.attempt(["here.h", "-l", "c", "--", `--target=${target}`]);
    assert.match(stderr, /cannot write bindings for/, target);
    assert.equal(status, 1);
  }
  workspace.write(
    "posing.mjs",
    `await import(${JSON.stringify(EIGHTBYTE)});
    Object.defineProperty(globalThis, "Deno", { value: { build: { arch: "${own}", os: "windows" } } });
    await import("./here.ts").catch(({ message }) => console.log(message));`,
  );
  assert.match(runScript(workspace.path("posing.mjs")).stdout, /constants and layouts of linux.*system: windows/);
});
