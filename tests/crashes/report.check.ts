// Each kind of crash, in each kind of call.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { buildLibrary } from "../support/compile.ts";
import { commandFor as fromSource, inFolder, run } from "../support/process.ts";
import { quoted } from "../support/programs.ts";
import { executable, isEmulated, WARM_UP } from "../support/runtime.ts";
import {
  bugs,
  commandFor,
  crashTest,
  ending,
  openBugs,
  reportIn,
  reportOf,
  runToEnd,
  writeProgram,
} from "./support.ts";

const KINDS = {
  bad_address: ["SIGSEGV", " at address 0x10"],
  bad_call: ["SIGSEGV", " calling address 0x20"],
  aborts: ["SIGABRT", ""],
  asserts: ["SIGABRT", ""],
  divides: ["SIGFPE", ""],
  overflows: ["SIGSEGV", " (stack overflow)"],
};

const inMain = (call, options) => `${openBugs(options)}\nfunction main() { ${call}; }\nmain();`;
const inWorker = (code) =>
  `new (process.getBuiltinModule("node:worker_threads").Worker)(${quoted(writeProgram(code))}); setTimeout(() => {}, 60_000);`;

const PLACES = {
  "a plain call": { code: (name) => inMain(`c.${name}(1)`), line: "main:3" },
  "a guarded call": { code: (name) => inMain(`c.${name}(1)`, { guarded: true }), line: "main:3" },
  "an async call": { code: (name) => inMain(`c.${name}.async(1)`) },
  "a Worker": { code: (name) => inWorker(inMain(`c.${name}(1)`)), line: "main:3" },
  "a library's own thread": { code: (name) => inMain(`c.on_thread(c.${name})`), subject: "a thread that C started" },
};

for (const [place, { code, line, subject }] of Object.entries(PLACES)) {
  for (const [name, [signal, detail]] of Object.entries(KINDS)) {
    crashTest(`${name}, in ${place}`, () => {
      const report = reportOf(code(name), signal);
      assert.equal(report.heading, `${subject ?? `${name}()`} crashed: ${signal}${detail}`);
      assert.ok(report.functions.includes(name), report.text);
      assert.equal(report.line, line, report.text);
    });
  }
}

crashTest("the frames are those that addr2line finds", () => {
  const { functions, text } = reportOf(inMain("c.bad_address(1)"), "SIGSEGV");
  assert.deepEqual(functions, ["load", "bad_address"]);
  const offsets = [...text.matchAll(/\+(0x\w+)\)/g)].map(([, offset]) => offset);
  const tool = isEmulated ? "aarch64-linux-gnu-addr2line" : "addr2line";
  assert.deepEqual(run([tool, "-f", "-e", bugs(), ...offsets]).match(/^\w+$/gm), functions);
});

crashTest("eightbyte's own frames are left out when it runs from its source too", () => {
  const { line } = reportIn(ending(fromSource(inMain('c.variadic(1, arg("int", 2))'))), "SIGSEGV");
  assert.equal(line, "main:3");
});

/** Through libc, a signal's frame and a realigned stack. glibc's backtrace() prints its frames first. */
const WINDING = `#include <execinfo.h>
  #include <signal.h>
  #include <stdlib.h>
  #define APART __attribute__((noinline))
  int *volatile nothing;
  APART static void last(int signal) { void *pcs[64]; backtrace_symbols_fd(pcs, backtrace(pcs, 64), 1); *nothing = signal; }
  APART static int aligned(int size) {
    _Alignas(64) volatile char fixed[64], varied[size];
    fixed[0] = varied[0] = 0;
  #ifdef __x86_64__
    signal(SIGUSR2, last);
    raise(SIGUSR2);
  #else
    last(0); /* No table describes a signal's frame here. */
  #endif
    return fixed[0] + varied[0];
  }
  static int compare(const void *a, const void *b) { return aligned(*(int *)a) + 1; }
  int winding(void) { int pair[] = {1, 2}; qsort(pair, 2, sizeof *pair, compare); return pair[0]; }`;

for (const [compiler, level] of [
  ["gcc", "-O0"],
  ["gcc", "-O2"],
  ["clang-19", "-O2"],
]) {
  crashTest(`the frames are those that libgcc finds, in code from ${compiler} ${level}`, () => {
    const path = buildLibrary(WINDING, { compiler, flags: [level] });
    const { text, stdout, line } = reportOf(
      `\nfunction main() { dlopen(${quoted(path)}, "int winding(void);").symbols.winding(); }\nmain();`,
      "SIGSEGV",
    );
    // Only the place in a page is common to both, and ours is that of the call, not of what follows it.
    const found = [...text.matchAll(/\+(0x\w+)\)$/gm)].map(([, offset]) => Number(offset) % 4096).slice(1);
    const expected = [...stdout.matchAll(/\[(0x\w+)\]$/gm)].map(([, pc]) => Number(pc) % 4096).slice(1);
    assert.ok(
      found.length >= 4 && /in winding/.test(text) && found.every((pc, at) => (expected[at] - pc) >>> 0 <= 1),
      stdout + text,
    );
    assert.equal(line, "main:3");
  });
}

const bound = 'bind(c.bad_address.pointer, { parameters: ["int"], result: "int" })';

for (const [how, call, site, options, env] of [
  ["after a tail call", "c.tail_call(1)", "tail_call()"],
  ["after an async tail call", "c.tail_call.async(1)", "tail_call()"],
  ["with a struct", "c.by_value({ x: 1, y: 2 })", "by_value()"],
  ["with extra arguments", 'c.variadic(1, arg("int", 2))', "variadic()"],
  ["by address", `${bound}(1)`, /\(\)$/],
  ["in a frame", "c.tail_call(1)", "tail_call()", {}, { EIGHTBYTE_ROUTE: "shim" }],
  ["in a callback", "c.apply(function main() { c.tail_call(1); }, 0)", "tail_call()"],
  ["in a guarded call's callback", "c.apply(function main() { c.tail_call(1); }, 0)", "tail_call()", { guarded: true }],
  ["in hot code", `for (let i = 0; ; i++) c.bad_address(i === ${5 * WARM_UP} ? 1 : 0)`, "bad_address()"],
  ["in libc", 'dlopen("c", "size_t strlen(void *);").symbols.strlen(16n)', "strlen()"],
  ["with no stack traces", "Error.stackTraceLimit = 0; c.tail_call(1)", "tail_call()"],
]) {
  crashTest(`the function and the line are named ${how}`, () => {
    const { heading, line, text } = reportOf(inMain(call, options), "SIGSEGV", env);
    const [subject, cause] = heading.split(" crashed: ");
    (typeof site === "string" ? assert.equal : assert.match)(subject, site);
    assert.equal(cause, "SIGSEGV at address 0x10");
    assert.equal(line, call.includes(".async") ? undefined : "main:3", text);
  });
}

crashTest("a function's name stays text", () => {
  const key = "a b'\"\n*/:,é";
  const table = { [key]: { name: "tail_call", parameters: ["int"], result: "int" } };
  const { stderr } = runToEnd(`dlopen(${quoted(bugs())}, ${quoted(table)}).symbols[${quoted(key)}](1);`);
  assert.ok(stderr.includes(`eightbyte: ${key}() crashed`), stderr);
});

crashTest("a call to an address that is no code, and a trap", () => {
  const wild = reportOf(inMain('bind(48n, { parameters: [], result: "int" })()'), "SIGSEGV");
  assert.match(wild.heading, /\(\) crashed: SIGSEGV calling address 0x30$/);
  assert.equal(wild.line, "main:3");
  assert.equal(reportOf(inMain("c.traps(1)"), process.arch === "x64" ? "SIGILL" : "SIGTRAP").line, "main:3");
});

crashTest("a library from bytes, one with no unwind tables, and a constructor", () => {
  const open = (library) => `\nfunction main() { dlopen(${library}, "int f(int *);").symbols.f(null); }\nmain();`;
  const source = "int f(int *p) { return *p; }";
  const bytes = `new Uint8Array(process.getBuiltinModule("node:fs").readFileSync(${quoted(buildLibrary(source))}))`;
  assert.match(reportOf(open(bytes), "SIGSEGV").text, /^ {4}in f \(bytes\+/m);
  const flags = ["-O2", "-fno-asynchronous-unwind-tables", "-fno-unwind-tables"];
  const bare = reportOf(open(quoted(buildLibrary(source, { flags }))), "SIGSEGV");
  assert.deepEqual([bare.functions, bare.line], [["f"], "main:3"]);
  const early = buildLibrary("int *volatile p; __attribute__((constructor)) void early(void) { *p = 1; }");
  const loading = reportOf(open(quoted(early)), "SIGSEGV");
  assert.deepEqual([loading.functions[0], loading.line], ["early", "main:3"]);
});

crashTest("the process ends by the signal with malloc's lock held, the heap damaged or on a fibre", () => {
  assert.equal(
    reportOf(inMain("c.holds_malloc(1)"), "SIGSEGV").heading,
    "holds_malloc() crashed: SIGSEGV at address 0x10",
  );
  assert.equal(reportOf(inMain("c.frees_twice(24)"), "SIGABRT").heading, "frees_twice() crashed: SIGABRT");
  assert.ok(reportOf(inMain("c.on_fibre(c.bad_address)"), "SIGSEGV").functions.includes("bad_address"));
});

crashTest("and with the stack smashed", () => {
  for (const size of [64, 2048]) {
    // Where the return address lies below the array, it is the caller's that is overwritten.
    const path = buildLibrary(`int smashes(int); int outer(int size) { return smashes(size) + 1; }`, {
      flags: ["-O2", bugs()],
    });
    const ended = runToEnd(`dlopen(${quoted(path)}, "int outer(int);").symbols.outer(${size});`);
    assert.match(ended.signal, /^SIG(SEGV|BUS)$/);
    assert.match(reportIn(ended, ended.signal).text, /the rest of the stack is damaged/);
  }
});

const STALL = "Error.prepareStackTrace = () => { Atomics.store(flag, 0, 1); for (;;); };";

crashTest("and if JavaScript never answers, while another thread exits", () => {
  const worker = writeProgram(
    `const flag = process.getBuiltinModule("node:worker_threads").workerData; ${STALL} ${inMain("c.aborts(1)")}`,
  );
  const { heading } = reportOf(
    `const flag = new Int32Array(new SharedArrayBuffer(4));
    new (process.getBuiltinModule("node:worker_threads").Worker)(${quoted(worker)}, { workerData: flag });
    setInterval(() => Atomics.load(flag, 0) && dlopen("c", "void exit(int);").symbols.exit(0), 10);`,
    "SIGABRT",
  );
  assert.equal(heading, "aborts() crashed: SIGABRT");
});

crashTest("and if JavaScript crashes in turn, or several threads crash at once", () => {
  const again = reportOf(inMain("Error.prepareStackTrace = () => c.bad_address(1); c.aborts(1)"), "SIGABRT");
  assert.equal(again.heading, "aborts() crashed: SIGABRT");
  reportOf(inMain("for (let i = 0; i < 16; i++) c.overflows.async(1)"), "SIGSEGV");
});

crashTest("and if JavaScript exits", () => {
  const exit = 'dlopen("c", "void exit(int);").symbols.exit(0)';
  reportOf(inMain(`Error.prepareStackTrace = () => ${exit}; c.aborts(1)`), "SIGABRT");
});

crashTest("and if stderr is closed, or never read", () => {
  const libc =
    'const libc = dlopen("c", "int pipe(int *); int dup2(int, int); int close(int); int fcntl(int, int, int); long write(int, void *, size_t);").symbols;';
  const piped = `${libc} const ends = new Int32Array(2); libc.pipe(ends); libc.dup2(ends[1], 2);`;
  const [F_SETFL, O_NONBLOCK] = [4, 0x800];
  const filled = `libc.fcntl(2, ${F_SETFL}, ${O_NONBLOCK}); while (libc.write(2, new Uint8Array(4096), 4096) > 0);`;
  // qemu would itself wait to print its last words.
  for (const then of ["libc.close(ends[0]);", ...(isEmulated ? [] : [filled])])
    assert.equal(runToEnd(`${piped} ${then} ${inMain("c.aborts(1)")}`).signal, "SIGABRT");
});

const noGdb = isEmulated && "gdb cannot follow qemu's program";
const BACKTRACE = /^#0 .* in load \(.*\n#1 .* in bad_address \(/gm;

crashTest(
  "gdb stops at the fault, and after the report at the same fault",
  () => {
    const steps = ["run", "bt 2", "continue", "bt 2"].flatMap((step) => ["-ex", step]);
    const command = commandFor(inMain("c.bad_address(1)"));
    const { stdout, stderr } = ending(["gdb", "-batch", "-ex", "handle SIGPWR nostop", ...steps, "--args", ...command]);
    assert.equal(stdout.match(BACKTRACE)?.length, 2, stdout + stderr);
    assert.match(stderr, /bad_address\(\) crashed/);
  },
  noGdb,
);

const corePattern = process.platform === "linux" ? readFileSync("/proc/sys/kernel/core_pattern", "utf8") : "";

crashTest(
  "a core dump has the crashed frames, which JavaScript ran over",
  () =>
    inFolder((folder) => {
      const command = commandFor(`${openBugs()}\nfunction main() { c.apply(c.bad_address, 1); }\nmain();`);
      assert.equal(reportIn(ending(command, {}, "ulimit -c unlimited", folder), "SIGSEGV").line, "main:3");
      const steps = ["-ex", "set language c", "-ex", "bt 3", "-ex", "p $_siginfo._sifields._sigfault.si_addr"];
      const { stdout, stderr } = ending([
        "gdb",
        "-batch",
        ...steps,
        `--se=${executable}`,
        "-c",
        join(folder, readdirSync(folder)[0]),
      ]);
      assert.match(stdout, /#1 .* in bad_address .*\n#2 .* in apply .*\n.* 0x10\n/, stdout + stderr);
    }),
  noGdb || (/[|/]/.test(corePattern) && "this system keeps core dumps elsewhere"),
);
