/* Libraries that load plug-ins of their own, and a debugger that hosts the whole process. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { buildLibrary } from "../../support/compile.ts";
import { commandFor, outputOfC, run, systemFile } from "../../support/process.ts";
import { quoted } from "../../support/programs.ts";
import { root } from "../../support/runtime.ts";

test("embedded Python gets the system's OpenSSL and SQLite, by the manual's program", () => {
  const page = readFileSync(join(root, "docs/process.md"), "utf8");
  const [, example] = /## Plug-ins.*?```js\n(.*?)```/s.exec(page);
  const python = `import sqlite3, ssl
print(ssl.OPENSSL_VERSION, ssl.create_default_context().verify_mode, len(ssl.RAND_bytes(8)))
print(sqlite3.connect(":memory:").execute("select sqlite_version(), 6 * 7").fetchone())`;
  const flag = run(["pkg-config", "--libs", "python3-embed"]).trim();
  const source = `int main(void) { Py_Initialize(); return PyRun_SimpleString(${quoted(python)}) || Py_FinalizeEx(); }`;
  const expected = outputOfC(source, [flag]);
  assert.match(expected, /^OpenSSL .*42\)$/s);

  const code = example
    .replace(/.* from "eightbyte";/, "")
    .replaceAll("python3.11", flag.slice("-l".length))
    .replace(/"import ssl.*"/, quoted(python));
  assert.equal(run(commandFor(code)), expected);
});

test("a plug-in whose file was opened first keeps its own dependencies", () => {
  const plugIn = buildLibrary("const char *zlibVersion(void); const char *version(void) { return zlibVersion(); }", {
    flags: [systemFile("libz.so.1")],
  });
  const host = buildLibrary(`#include <dlfcn.h>
    const char *ask(const char *path) { return ((const char *(*)(void))dlsym(dlopen(path, RTLD_NOW), "version"))(); }`);
  const expected = outputOfC(`char *ask(char *); int main(void) { puts(ask(${quoted(plugIn)})); }`, [host]);
  const code = `const { ask } = dlopen(${quoted(host)}, "const char *ask(const char *);").symbols;
    dlopen(${quoted(plugIn)}, {});
    console.log(ask(${quoted(plugIn)}));`;
  assert.equal(run(commandFor(code)), expected);
});

test("gdb runs a script, and stops in its library", () => {
  const path = buildLibrary("int twice(int n) { return 2 * n; }", { flags: ["-g"] });
  const code = `const { twice } = dlopen(${quoted(path)}, "int twice(int);").symbols;
    console.log("answer " + await twice.async(21));`;
  const steps = ["set breakpoint pending on", "handle all nostop noprint pass", "break twice", "run", "continue"];
  const flags = ["--batch", "--nx", ...steps.flatMap((step) => ["-ex", step]), "--args"];
  assert.match(run(["gdb", ...flags, ...commandFor(code)]), /twice \(n=21\).*answer 42.*exited normally/s);
});
