import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { parseWords, UsageError } from "../../src/cli/arguments.ts";
import { runBindgen } from "../../src/cli/bindgen.ts";
import { runExplain } from "../../src/cli/explain.ts";
import { runScript } from "../support/runtime.ts";

const eightbyte = (...args) => runScript(new URL("../../src/cli/main.ts", import.meta.url), { args });

test("--help and --version print to standard output and end with status 0", () => {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  assert.deepEqual(eightbyte("--version"), { status: 0, signal: null, stdout: `${version}\n`, stderr: "" });
  const { status, stdout } = eightbyte("--help");
  assert.equal(status, 0);
  assert.match(stdout, /^Usage: eightbyte COMMAND.*bindgen.*explain/s);
  assert.match(runBindgen(["--help"]), /^Usage: eightbyte bindgen/);
  assert.match(runExplain(["-h"]), /^Usage: eightbyte explain/);
});

test("a wrong command line ends with status 2", () => {
  const stderr = 'eightbyte: unknown command "explian". Did you mean "explain"?\nSee eightbyte --help.\n';
  assert.deepEqual(eightbyte("explian"), { status: 2, signal: null, stdout: "", stderr });
});

test("bad input ends with status 1 and one line", () => {
  const { status, stdout, stderr } = eightbyte("explain", "int f(mystery x)");
  assert.deepEqual([status, stdout], [1, ""]);
  assert.match(stderr, /^eightbyte: explain: line 1, column 7: "mystery" .*\n$/);
});

test("without libclang, bindgen says how to install it", () => {
  const { status, stderr } = eightbyte("bindgen", "x.h", "--library", "x", "--libclang", "./no/libclang.so");
  assert.equal(status, 1);
  assert.match(stderr, /^eightbyte: bindgen needs libclang.*no\/libclang\.so.*apt install libclang-dev/s);
  assert.doesNotMatch(stderr, /^\s+at /m);
});

test("each mistake on a command line is named", () => {
  for (const [run, words, message] of [
    [runBindgen, [], /needs a header/],
    [runBindgen, ["x.h"], /needs --library/],
    [runBindgen, ["x.h", "--library"], /--library needs a value/],
    [runBindgen, ["x.h", "--library", "-o", "x.ts"], /--library needs a value/],
    [runBindgen, ["x.h", "-l", "x", "--libary", "x"], /unknown option --libary/],
    [runBindgen, ["x.h", "-l", "x", "-DLARGE"], /unknown option -D\. Flags for clang go last, after --/],
    [runBindgen, ["x.h", "-l", "x", "-o", "x.h"], /should not replace x\.h/],
    [runBindgen, ["--help=yes"], /takes no value/],
    [runExplain, [], /needs C declarations/],
    [
      runExplain,
      ["void f(void)", "--abi", "arm64"],
      /one of sysv, win64, aapcs64, darwin-arm64, win-arm64, got "arm64"/,
    ],
  ]) {
    assert.throws(
      () => run(words),
      (error) => error instanceof UsageError && message.test(error.message),
      words.join(" "),
    );
  }
});

test("words after -- are left as they are", () => {
  const { values, positionals, rest } = parseWords(["a", "--all", "--", "-I", "--all", "--"], {
    all: { type: "boolean" },
  });
  assert.deepEqual([values.all, positionals, rest], [true, ["a"], ["-I", "--all", "--"]]);
});
