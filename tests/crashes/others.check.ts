// Faults that are not C's, and processes that have other handlers.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { SOURCE_HASH } from "../../src/shim/generated/contract.ts";
import { shimImage } from "../../src/shim/load.ts";
import { buildLibrary } from "../support/compile.ts";
import { inFolder, run } from "../support/process.ts";
import { quoted } from "../support/programs.ts";
import { isEmulated, isNodeApi, root, runName, runtime } from "../support/runtime.ts";
import {
  bugs,
  commandFor,
  crashTest,
  DECLARATIONS,
  ending,
  openBugs,
  reportIn,
  reportOf,
  runToEnd,
} from "./support.ts";

const OFF = { EIGHTBYTE_CRASH_REPORT: "0" };
const CRASH = "\nfunction main() { c.bad_address(1); }\nmain();";

const BARE_SIGNALS = `if (process.versions.bun) {
  const { signal } = (await import("bun:ffi")).dlopen("libc.so.6", { signal: { args: ["i32", "ptr"] } }).symbols;
  for (const number of [6, 11]) signal(number, null);
}`;

/** `(func (export "load") (param i32) (result i32) (i32.load (local.get 0)))`, with one page of memory. */
const WASM = "0061736d0100000001060160017f017f030201000503010001070801046c6f616400000a0901070020002802000b";
const TRAPS =
  `const { load } = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(${quoted(WASM.match(/../g).map((byte) => Number.parseInt(byte, 16)))}))).exports;
  const recurse = () => recurse() + 1;
  function traps() {
    let count = 0;
    for (let i = 0; i < 500; i++) try { load(1 << 20); } catch (error) { count += error instanceof WebAssembly.RuntimeError; }
    try { recurse(); } catch (error) { count += error instanceof RangeError; }
    return count;
  }`.replaceAll("\n", "");

crashTest("WebAssembly's traps and JavaScript's stack overflow are still errors, in a callback too", () => {
  const report = reportOf(`${openBugs()} ${TRAPS} console.log(traps(), c.apply(traps, 0) - 1); ${CRASH}`, "SIGSEGV");
  assert.deepEqual([report.stdout, report.line], ["501 501\n", "main:3"]);
});

for (const [what, code] of [
  ["the runtime's own abort", 'dlopen("c", "void abort(void);").symbols.abort; process.abort();'],
  [
    "a signal from another process",
    'process.getBuiltinModule("node:child_process").execSync("kill -ABRT $PPID; sleep 1");',
  ],
  ["a fault in JavaScript's own code", 'c.apply(() => read("int", 1n << 20n), 0);'],
]) {
  crashTest(`${what} ends as it does with no report`, () => {
    const [on, off] = [{}, OFF].map((env) => {
      const { status, signal, stderr } = runToEnd(`${openBugs()} ${code}`, env);
      return { status, signal, isReported: stderr.includes("eightbyte: "), blamesBun: stderr.includes("bug in Bun") };
    });
    assert.match(on.signal, /^SIG(ABRT|SEGV|ILL|TRAP)$/);
    assert.deepEqual(on, off);
  });
}

crashTest("EIGHTBYTE_CRASH_REPORT=0 turns it off, and any other word is refused", () => {
  assert.doesNotMatch(runToEnd(openBugs() + CRASH, OFF).stderr, /eightbyte: /);
  const { stderr } = runToEnd(openBugs(), { EIGHTBYTE_CRASH_REPORT: "no" });
  assert.match(stderr, /EIGHTBYTE_CRASH_REPORT must be "1", "0" or unset/);
});

const GO = `package main
import "C"
//export recovers
func recovers() (result C.int) {
	defer func() { if recover() != nil { result = 7 } }()
	var nothing *C.int
	return *nothing
}
func main() {}`;

function goLibrary() {
  const path = join(root, ".build", "fixtures", `libnil-${process.arch}.so`);
  if (existsSync(path)) return path;
  inFolder((folder) => {
    writeFileSync(join(folder, "nil.go"), GO);
    const env = { CGO_ENABLED: "1", CC: "gcc", GOARCH: process.arch === "x64" ? "amd64" : "arm64" };
    mkdirSync(join(path, ".."), { recursive: true });
    run(["go", "build", "-buildmode=c-shared", "-o", `${path}.${process.pid}`, join(folder, "nil.go")], env);
    renameSync(`${path}.${process.pid}`, path);
  });
  return path;
}

crashTest("Go recovers from nil, and C's crash beside it is reported", () => {
  const go = `const { recovers } = dlopen(${quoted(goLibrary())}, "int recovers(void);").symbols;`;
  const report = reportOf(`${go} ${openBugs()} console.log(recovers(), await recovers.async()); ${CRASH}`, "SIGSEGV");
  assert.deepEqual([report.stdout, report.line], ["7 7\n", "main:3"]);
});

crashTest("a library whose handler came first keeps its faults", () => {
  const path = buildLibrary(`
    #include <signal.h>
    #include <sys/mman.h>
    static volatile int *page;
    static void mend(int signal) { mprotect((void *)page, 4, PROT_READ); }
    void first(void) { page = mmap(0, 4, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0); signal(SIGSEGV, mend); }
    int touch(void) { return *page + 5; }`);
  const link = `(await import(${quoted(pathToFileURL(join(root, "src/backends/select.ts")))})).backend.link`;
  const { stdout, heading } = reportOf(
    `${link}({ path: ${quoted(path)}, name: "first" }, { parameters: [], result: "void" }).call();
    console.log(dlopen(${quoted(path)}, "int touch(void);").symbols.touch()); ${openBugs()} c.aborts(1);`,
    "SIGABRT",
  );
  assert.deepEqual([stdout, heading], ["5\n", "aborts() crashed: SIGABRT"]);
});

crashTest("a listener keeps the process alive through a signal that was sent, whichever came first", () => {
  const listen = 'for (const name of ["SIGABRT", "SIGTRAP"]) process.on(name, () => heard(name));';
  const open = 'const c = dlopen("c", "int raise(int), kill(int, int);").symbols;';
  const send = `let heard;
    const alive = setInterval(() => {}, 1000);
    for (const [name, number] of [["SIGABRT", 6], ["SIGTRAP", 5]]) {
      for (const send of [
        () => c.raise(number),
        () => c.kill(process.pid, number),
        () => process.kill(process.pid, name),
        () => process.getBuiltinModule("node:child_process").execSync("kill -" + number + " " + process.pid),
      ]) console.log(await new Promise((resolve) => { heard = resolve; send(); }));
    }
    clearInterval(alive);`;
  for (const start of [listen + open, open + listen]) {
    const { status, stdout, stderr } = runToEnd(start + send);
    assert.deepEqual([status, stdout, stderr], [0, "SIGABRT\n".repeat(4) + "SIGTRAP\n".repeat(4), ""], start);
  }
});

crashTest("a child's crash is not reported, and leaves its parent's report as it was", () => {
  const path = buildLibrary(`
    #include <stdlib.h>
    #include <sys/wait.h>
    #include <unistd.h>
    int is_killed(int shares, int aborts) {
      int status, child = shares ? vfork() : fork();
      if (child == 0 && aborts) abort();
      if (child == 0) _exit(*(volatile int *)16);
      waitpid(child, &status, 0);
      return WIFSIGNALED(status);
    }`);
  // Bun's own handler would report a child's crash too, and after vfork it would do so in the parent's memory.
  const { stdout, stderr, signal } = runToEnd(`${BARE_SIGNALS} ${openBugs()}
    const { is_killed } = dlopen(${quoted(path)}, "int is_killed(int, int);").symbols;
    console.log([is_killed(0, 0), is_killed(0, 1), is_killed(1, 0), is_killed(1, 1)].join()); c.traps(1);`);
  const { heading } = reportIn({ stdout, stderr, signal }, process.arch === "x64" ? "SIGILL" : "SIGTRAP");
  assert.deepEqual([stdout, heading], ["1,1,1,1\n", `traps() crashed: ${signal}`]);
});

crashTest("the program's Error.prepareStackTrace does not change the report", () => {
  const { heading, line } = reportOf(`${openBugs()} Error.prepareStackTrace = (_, all) => all; ${CRASH}`, "SIGSEGV");
  assert.deepEqual([heading, line], ["bad_address() crashed: SIGSEGV at address 0x10", "main:3"]);
});

const CREATORS = `
  #include <pthread.h>
  #include <unistd.h>
  static _Atomic int ran;
  static pthread_t shared;
  static void *run(void *unused) { pthread_detach(pthread_self()); ran++; return 0; }
  static void *create(void *count) {
    for (long i = 0; i < (long)count; i++) pthread_create(&shared, 0, run, 0);
    return 0;
  }
  int count_run(int each) {
    pthread_t creators[4];
    for (int i = 0; i < 4; i++) pthread_create(&creators[i], 0, create, (void *)(long)each);
    for (int i = 0; i < 4; i++) pthread_join(creators[i], 0);
    for (int i = 0; i < 2000 && ran < 4 * each; i++) usleep(10000);
    return ran;
  }`;

crashTest("every thread runs when its creators share one pthread_t", () => {
  const each = isEmulated ? 20 : 1000;
  const open = `dlopen(${quoted(buildLibrary(CREATORS))}, "int count_run(int);").symbols`;
  const { stdout, stderr } = runToEnd(`console.log(${open}.count_run(${each}));`);
  assert.equal(stdout, `${4 * each}\n`, stderr);
});

crashTest("a global library's pthread_create is the one that later libraries call", () => {
  const counter = buildLibrary(`
    #define _GNU_SOURCE
    #include <dlfcn.h>
    static _Atomic int seen;
    int pthread_create(void *a, void *b, void *c, void *d) {
      seen++;
      return ((int (*)(void *, void *, void *, void *))dlsym(RTLD_NEXT, "pthread_create"))(a, b, c, d);
    }
    int count_seen(void) { return seen; }`);
  const { stdout, stderr } = runToEnd(`
    const { count_seen } = dlopen(${quoted(counter)}, "int count_seen(void);", { global: true }).symbols;
    console.log(dlopen(${quoted(buildLibrary(CREATORS))}, "int count_run(int);").symbols.count_run(1), count_seen());`);
  assert.equal(stdout, "4 8\n", stderr);
});

crashTest("a library's threads get their arguments, give their results, and leave no mapping behind", () => {
  const path = buildLibrary(`
    #include <pthread.h>
    #include <unistd.h>
    static void *run(void *argument) {
      if ((long)argument % 3 == 1) pthread_exit(argument);
      while ((long)argument % 3 == 2) pause();
      return argument;
    }
    int count_right(void) {
      pthread_t threads[30];
      int right = 0;
      for (long i = 0; i < 30; i++) {
        pthread_create(&threads[i], 0, run, (void *)i);
        if (i % 3 == 2) pthread_cancel(threads[i]);
      }
      for (long i = 0; i < 30; i++) {
        void *result;
        pthread_join(threads[i], &result);
        right += result == (i % 3 == 2 ? PTHREAD_CANCELED : (void *)i);
      }
      return right;
    }`);
  const { stdout, stderr } =
    runToEnd(`const { count_right } = dlopen(${quoted(path)}, "int count_right(void);").symbols;
    const mappings = () => process.getBuiltinModule("node:fs").readFileSync("/proc/self/maps", "utf8").split("\\n");
    const bytes = () => mappings().reduce((sum, line) => sum + (/ rw-p /.test(line) ? -line.split(" ")[0].split("-").map((hex) => Number("0x" + hex)).reduce((a, b) => a - b) : 0), 0);
    const round = async () => (await Promise.all([0, 1, 2, 3].map(() => count_right.async()))).join();
    await round();
    const before = bytes();
    const seen = new Set();
    for (let i = 0; i < ${isEmulated ? 2 : 40}; i++) seen.add(await round());
    console.log([...seen, bytes() - before < 300 << 20].join(" "));`);
  assert.equal(stdout, "30,30,30,30 true\n", stderr);
});

/** A copy of the source, whose shim is `image`. Its entry. */
function copyWith(name, hash, image) {
  const folder = join(root, ".build", "crashes", `${name}-${runName}-${process.arch}`);
  for (const part of ["src", "mod.ts"]) cpSync(join(root, part), join(folder, part), { recursive: true });
  const contract = join(folder, "src/shim/generated/contract.ts");
  writeFileSync(contract, readFileSync(contract, "utf8").replaceAll(SOURCE_HASH, hash));
  const bytes = Buffer.from(Buffer.from(image).toString("latin1").replace(SOURCE_HASH, hash), "latin1");
  const module = `src/cpu/${process.arch === "x64" ? "x86_64" : "aarch64"}/generated/elf.ts`;
  writeFileSync(join(folder, module), `export const ELF = "${bytes.toString("base64")}";`);
  return quoted(pathToFileURL(join(folder, "mod.ts")));
}

const openIn = (entry) => `(await import(${entry})).dlopen(${quoted(bugs())}, ${quoted(DECLARATIONS)}).symbols`;

for (const [which, hash] of Object.entries({ "the same shim": SOURCE_HASH, "another shim": "0".repeat(16) })) {
  crashTest(`beside a copy with ${which}, each one's crash is reported once`, () => {
    const both = `${openBugs()} const d = ${openIn(copyWith(hash, hash, shimImage()))}; ${TRAPS} console.log(traps());`;
    for (const call of ["c.tail_call", "d.tail_call", "c.tail_call.async", "d.tail_call.async"]) {
      const { heading, line, stdout } = reportOf(`${both}\nfunction main() { ${call}(1); }\nmain();`, "SIGSEGV");
      const expected = ["tail_call() crashed: SIGSEGV at address 0x10", call.endsWith("async") ? undefined : "main:3"];
      assert.deepEqual([heading, line, stdout], [...expected, "501\n"], call);
    }
    assert.equal(reportOf(`${both} await c.aborts.async(1);`, "SIGABRT").heading, "aborts() crashed: SIGABRT");
  });
}

crashTest("where the shim cannot be loaded, scalar calls work if the runtime has an FFI", () => {
  const open = openIn(copyWith("broken", "1".repeat(16), new Uint8Array(4096)));
  const { status, stdout, stderr } = runToEnd(`console.log((${open}).bad_address(0));`, { EIGHTBYTE_ROUTE: "auto" });
  if (isNodeApi) assert.match(stderr, /cannot load its native shim, which this Node needs for every call/);
  else assert.deepEqual([status, stdout, stderr], [0, "0\n", ""]);
});

crashTest(
  "Deno needs no permission but FFI",
  () => {
    const command = commandFor(openBugs() + CRASH).map((word) => (word === "--allow-all" ? "--allow-ffi" : word));
    assert.equal(reportIn(ending(command), "SIGSEGV").line, "main:3");
  },
  (runtime !== "deno" || isEmulated) && "it is about Deno's permissions",
);
