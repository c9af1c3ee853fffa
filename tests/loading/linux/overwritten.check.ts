/* A build that is copied over the file of a closed library, which may have stayed mapped. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { buildLibrary } from "../../support/compile.ts";
import { commandFor, inFolder, run } from "../../support/process.ts";
import { quoted } from "../../support/programs.ts";

/** Each build has another size and other addresses, and code that runs at exit. */
const build = (version, reason, options = {}) =>
  buildLibrary(
    `#include <pthread.h>
    #include <stdio.h>
    ${reason}
    const char padding[${version % 2} * 100000 + 1] = {1};
    static const char *volatile name = "${version}";
    __attribute__((destructor)) static void end(void) { fflush(stdout); }
    int version(void) __asm__("version");
    int version(void) { stay(); return *name - '0'; }`,
    { ...options, flags: ["-O2", "-Wl,-soname,libbuild.so", ...(options.flags ?? [])] },
  );

const CXX = { language: "c++", compiler: "g++" };

/** The first is what every Rust library has. */
const REASONS = {
  "can make a thread's key": ["pthread_key_t key; void stay(void) { if (key) pthread_key_create(&key, 0); }"],
  "asks to stay": ["void stay(void) {}", { flags: ["-Wl,-z,nodelete"] }],
  "has an inline variable": ["inline int count; void stay() { count++; }", CXX],
  "has a thread-local destructor": [
    "static thread_local struct S { int n; ~S() { fflush(stdout); } } s; void stay() { s.n++; }",
    CXX,
  ],
};

const copying = (path) => `import { execFileSync } from "node:child_process";
  import { copyFileSync } from "node:fs";
  const cp = (from) => execFileSync("cp", [from, ${quoted(path)}]);
  function ask() {
    const library = dlopen(${quoted(path)}, "int version(void);"), version = library.symbols.version();
    library.close();
    return version;
  }`;

for (const [name, [reason, options]] of Object.entries(REASONS)) {
  test(`a library that ${name} gives way to each new build, and the process ends well`, () => {
    const [first, second, third] = [1, 2, 3].map((version) => quoted(build(version, reason, options)));
    inFolder((folder) => {
      const path = join(folder, "libbuild.so");
      const code = `${copying(path)}
        const seen = [];
        for (const from of [${first}, ${second}, ${second}]) { cp(from); seen.push(ask(), ask()); }
        copyFileSync(${third}, ${quoted(path)});
        dlopen("z", {});
        seen.push(ask());
        cp(${first});
        console.log(seen.join());`;
      assert.equal(run(commandFor(code)), "1,1,2,2,2,2,3");
    });
  });
}

test("a kept library that is not overwritten keeps its state, even if its file is touched", () => {
  const source = `#include <pthread.h>
    pthread_key_t key;
    int version(void) { static int count; pthread_key_create(&key, 0); return ++count; }`;
  inFolder((folder) => {
    const path = join(folder, "libbuild.so");
    const code = `${copying(path)} cp(${quoted(buildLibrary(source))});
      const first = ask();
      execFileSync("touch", [${quoted(path)}]);
      console.log([first, ask(), ask()].join());`;
    assert.equal(run(commandFor(code)), "1,2,3");
  });
});
