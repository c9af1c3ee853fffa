import assert from "node:assert/strict";
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dlopen } from "../../../mod.ts";
import { buildLibrary } from "../../support/compile.ts";
import { notLinux, outputOf, quoted } from "../../support/programs.ts";
import { hidesThreads, testUnless } from "../../support/runtime.ts";

const test = (name, body) => testUnless(notLinux, name, body);
const isMapped = (path) => readFileSync("/proc/self/maps", "utf8").includes(path);
const PAUSE = "await new Promise((resolve) => setTimeout(resolve, 100));";

test("a library whose OpenMP threads are still there can be closed", () => {
  const source = `int count(void) { int n = 0;
  #pragma omp parallel num_threads(4) reduction(+: n)
  n++; return n; }`;
  const code = `const library = dlopen(${quoted(buildLibrary(source, { flags: ["-fopenmp"] }))}, "int count(void);");
    console.log(String(library.symbols.count())); library.close(); ${PAUSE}`;
  assert.equal(outputOf(code, { env: { OMP_WAIT_POLICY: "active" } }), "4");
});

const THREADS = `#include <pthread.h>
#include <signal.h>
#include <unistd.h>
static pthread_t thread;
static volatile int stops;
static void *run(void *unused) { while (!stops) usleep(1000); return 0; }
static void handle(int number) {}
void start(void) { pthread_create(&thread, 0, run, 0); }
void stop(void) { stops = 1; pthread_join(thread, 0); }
void watch(void) { signal(SIGURG, handle); }`;

testUnless(
  notLinux || hidesThreads,
  "a library stays mapped while it has a thread or a signal handler, and else unloads",
  () => {
    for (const [calls, stays] of [
      [["start"], true],
      [["watch"], true],
      [["start", "stop"], false],
    ]) {
      const path = buildLibrary(`${THREADS} /* ${calls} */`);
      const library = dlopen(path, "void start(void), stop(void), watch(void);");
      for (const call of calls) library.symbols[call]();
      library.close();
      assert.equal(isMapped(path), stays, `${calls}`);
    }
  },
);

const KEYED = (version) => `#include <pthread.h>
static pthread_key_t key;
static void forget(void *value) {}
int version(void) { pthread_key_create(&key, forget); pthread_setspecific(key, &key); return ${version}; }`;

test("a Worker can close a library that has a destructor for its thread", () => {
  const code = `import { isMainThread, parentPort, Worker } from "node:worker_threads";
    if (isMainThread) {
      const worker = new Worker(new URL(import.meta.url));
      console.log(await new Promise((resolve) => worker.on("message", resolve)));
      await worker.terminate(); ${PAUSE}
    } else {
      const library = dlopen(${quoted(buildLibrary(KEYED(1)))}, "int version(void);");
      const version = library.symbols.version();
      library.close();
      parentPort.postMessage(String(version));
    }`;
  assert.equal(outputOf(code), "1");
});

test("a file that is replaced gives the new code, though the old stays mapped", () => {
  const folder = mkdtempSync(join(tmpdir(), "eightbyte-"));
  const path = join(folder, "libreplaced.so");
  const sources = [KEYED(1), KEYED(2), "int version(void) { return 3; }", KEYED(4)];
  for (const [index, source] of sources.entries()) {
    copyFileSync(buildLibrary(source), `${path}.new`);
    renameSync(`${path}.new`, path);
    for (const _ of [1, 2]) {
      using first = dlopen(path, "int version(void);");
      using second = dlopen(path, "int version(void);");
      assert.equal(first.symbols.version(), index + 1);
      assert.equal(second.symbols.version.pointer, first.symbols.version.pointer);
    }
  }
  rmSync(folder, { recursive: true });
});

test("serial calls run in order on one thread, which ends with the library", async () => {
  const source = `#include <sys/syscall.h>
  #include <unistd.h>
  static int count;
  int next(int pause, int (*ask)(void)) { usleep(pause); return ++count + ask(); }
  int thread(void) { usleep(1000); return syscall(SYS_gettid); }`;
  const declarations = "int next(int, int (*)(void)), thread(void);";
  const library = dlopen(buildLibrary(source), declarations, { serial: true });
  const { next, thread } = library.symbols;
  const counts = await Promise.all([3000, 2000, 1000, 0].map((pause) => next.async(pause, () => 10)));
  assert.deepEqual(counts, [11, 12, 13, 14]);
  await assert.rejects(
    next.async(0, () => assert.fail("thrown")),
    /thrown/,
  );

  const pooled = dlopen("c", "int gettid(void);").symbols.gettid;
  const [own, ...others] = new Set(await Promise.all(Array.from({ length: 20 }, () => thread.async())));
  assert.deepEqual(others, []);
  assert.ok(![thread(), await pooled.async()].includes(own));
  const isThere = () => readdirSync("/proc/self/task").includes(`${own}`);
  assert.ok(isThere());
  library.close();
  for (let round = 0; round < 200 && isThere(); round++) await new Promise((resolve) => setTimeout(resolve, 10));
  assert.ok(!isThere());
});
