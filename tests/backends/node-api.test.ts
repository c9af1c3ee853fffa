/* What is particular to the backend for a Node without node:ffi. The rest of the suite runs on it too. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { backend } from "../../src/backends/select.ts";
import { buildLibrary } from "../support/compile.ts";
import { notLinux, outputOf, quoted, writeProgram } from "../support/programs.ts";
import { isNodeApi, root, runScript, testUnless } from "../support/runtime.ts";

const hasFfi = !isNodeApi && "it is about Node 22 and 24";
const notFromV8 = notLinux && "only on Linux do views come from V8 itself";
const urlOf = (path) => quoted(pathToFileURL(join(root, path)));

testUnless(hasFfi, "a link takes doubles and words in any order, and refuses what it cannot pass", () => {
  const path = buildLibrary(`typedef long long W;
    double mixed(double a, int b, double c, W d, double e, double f) { return a + 10 * b + 100 * c + d + e - f; }
    W last(W a, W b, W c, W d, W e, W f, W g, W h, W i, W j) { return j - i; }`);
  const link = (name, parameters, result) => backend.link({ path, name }, { parameters, result }).call;
  const mixed = link("mixed", ["f64", "i32", "f64", "word", "f64", "f64"], "f64");
  assert.equal(mixed(0.5, -2, 3, 2 ** 40 + 2 ** 31, 8, 1), 2 ** 40 + 2 ** 31 + 287.5);
  assert.equal(link("last", Array(10).fill("word"), "i64")(1, 2, 3, 4, 5, 6, 7, 8, -9, -(2n ** 62n)), 9n - 2n ** 62n);
  assert.throws(() => link("last", Array(11).fill("word"), "i64"), /cannot link i64 \(word, /);
  assert.throws(() => link("mixed", ["f32"], "void"), /cannot link void \(f32\)/);
  assert.throws(() => link("absent", [], "void"), /cannot find absent in /);
});

testUnless(hasFfi, "a low floor calls C with nothing above it imported", () => {
  const head = `import { allocateNative } from ${urlOf("src/loading/allocator.ts")};`;
  const { stdout, stderr } = runScript(writeProgram("console.log(allocateNative(8) > 0);", head));
  assert.equal(stdout + stderr, "true\n");
});

testUnless(hasFfi || notFromV8, "views are given back while the event loop stands still", () => {
  const code = `const { view } = await import(${urlOf("mod.ts")});
    const start = dlopen("c", "void *malloc(size_t);").symbols.malloc(1 << 16);
    function growth() {
      const before = process.memoryUsage.rss();
      for (let count = 0; count < 500_000; count++) {
        view(start + BigInt(count & 0xfff), 16);
        if (count % 50_000 === 0) gc();
      }
      return (process.memoryUsage.rss() - before) / 500_000;
    }
    growth();
    console.log(growth());`;
  const bytesForEach = Number(outputOf(code));
  assert.ok(bytesForEach < 30, `${bytesForEach}`);
});

testUnless(hasFfi || notFromV8, "a view outlives the Worker that made it, which leaves the shim loaded", () => {
  const code = `import { once } from "node:events";
    import { Worker } from "node:worker_threads";
    const worker = new Worker(new URL(${quoted(
      pathToFileURL(
        writeProgram(`import { parentPort } from "node:worker_threads";
          const { view } = await import(${urlOf("mod.ts")});
          const buffer = view(dlopen("c", "void *strdup(const char *);").symbols.strdup("kept"), 4);
          parentPort.postMessage(buffer, [buffer]);`),
      ),
    )}));
    const received = once(worker, "message");
    await once(worker, "exit");
    console.log(new TextDecoder().decode((await received).pop()));
    gc();`;
  assert.equal(outputOf(code), "kept");
});
