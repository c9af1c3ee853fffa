// The command and the test file that docs/platforms.md gives for Jest.
import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ALL_RUNTIMES } from "../../scripts/lib/tools.mjs";
import { folderWith, outputOf, repository, run } from "./support.ts";

const JEST = "jest@30.5.2";

const page = readFileSync(join(repository, "docs/platforms.md"), "utf8");
const [, command, shown] = /## Jest\n[\s\S]*?```sh\nnode (.*)\n```[\s\S]*?```js\n([\s\S]*?)```/.exec(page);

/** Jest gives each file a realm of its own, and so a copy of eightbyte. */
const MORE = `const { alloc, dlopen, read, struct, view } = await import("eightbyte");
  test("callbacks, async calls, buffers and errors", async () => {
    const c = dlopen("c", "void qsort(void *, size_t, size_t, int (*)(const void *, const void *));").symbols;
    const bytes = Buffer.from([3, 1, 2]);
    await c.qsort.async(bytes, 3, 1, (a, b) => read("u8", a) - read("u8", b));
    expect([...bytes]).toEqual([1, 2, 3]);
    expect(view(alloc(struct({ x: "int" })), 4)).toBeInstanceOf(ArrayBuffer);
    expect(() => c.qsort(1)).toThrow(TypeError);
  });`;

const cwd = folderWith({
  "package.json": "{}",
  "div.test.mjs": shown,
  "more.test.mjs": MORE,
  "required.test.js": shown.replace(/import (.*) from (.*);/, "const $1 = require($2);"),
});
await outputOf(["npm", "install", "--prefer-offline", "--ignore-scripts", "--no-audit", "--no-fund", JEST], { cwd });
for (const name of ["package.json", "dist"])
  cpSync(join(repository, name), join(cwd, "node_modules/eightbyte", name), { recursive: true });

for (const [name, files] of Object.entries({
  node22: ["div", "more"],
  node24: ["div", "more", "required"],
  node: ["div", "more", "required"],
})) {
  const { path, version } = ALL_RUNTIMES[name];
  test(`Jest runs ${files.join(", ")} on Node ${version}`, async () => {
    const patterns = files.map((file) => `${file}.test`);
    const { status, stderr } = await run(
      [path, ...command.split(" "), "--runInBand", `--cacheDirectory=${cwd}/cache`, ...patterns],
      { cwd },
    );
    assert.equal(status, 0, stderr);
    assert.match(stderr, new RegExp(`Tests: +${files.length} passed`));
  });
}
