/* Libraries whose symbols the runtimes have too. Each does a short real job, with no option, up to a clean exit. */
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { buildLibrary } from "../../support/compile.ts";
import { outputOf, quoted } from "../../support/programs.ts";

test("OpenSSL makes a digest", () => {
  const code = `const library = dlopen("crypto", \`void *EVP_MD_CTX_new(void), *EVP_sha256(void), EVP_MD_CTX_free(void *);
      int EVP_DigestInit_ex(void *, void *, void *), EVP_DigestUpdate(void *, const char *, size_t), EVP_DigestFinal_ex(void *, void *, void *);\`);
    const c = library.symbols, context = c.EVP_MD_CTX_new(), digest = new Uint8Array(32);
    c.EVP_DigestInit_ex(context, c.EVP_sha256(), null);
    c.EVP_DigestUpdate(context, "abc", 3);
    c.EVP_DigestFinal_ex(context, digest, null);
    c.EVP_MD_CTX_free(context);
    library.close();
    const { createHash } = await import("node:crypto");
    console.log(createHash("sha256").update(digest).digest("hex"));`;
  assert.equal(outputOf(code), createHash("sha256").update(createHash("sha256").update("abc").digest()).digest("hex"));
});

test("libgit2 stores a blob and reads it back", () => {
  const folder = mkdtempSync(join(tmpdir(), "eightbyte-"));
  const code = `const c = dlopen("git2", \`int git_libgit2_init(void), git_repository_init(void **, const char *, unsigned);
      int git_blob_create_from_buffer(void *, void *, const char *, size_t), git_blob_lookup(void **, void *, void *);
      const char *git_oid_tostr_s(void *), *git_blob_rawcontent(void *);\`).symbols;
    const [repository, blob, id] = [ref("pointer"), ref("pointer"), new Uint8Array(64)];
    c.git_libgit2_init();
    c.git_repository_init(repository, ${quoted(folder)}, 1);
    c.git_blob_create_from_buffer(id, repository.value, "hello", 5);
    c.git_blob_lookup(blob, repository.value, id);
    console.log(c.git_oid_tostr_s(id), c.git_blob_rawcontent(blob.value));`;
  assert.equal(outputOf(code), `${createHash("sha1").update("blob 5\0hello").digest("hex")} hello`);
  rmSync(folder, { recursive: true });
});

test("libuv runs a timer to its close, and makes a pipe", () => {
  const code = `const c = dlopen("uv", \`int uv_loop_init(void *), uv_loop_close(void *), uv_run(void *, int), uv_pipe(int *, int, int);
      int uv_timer_init(void *, void *), uv_timer_start(void *, void *, uint64_t, uint64_t); void uv_close(void *, void *);\`).symbols;
    const [loop, timer, ends, events] = [new Uint8Array(4096), new Uint8Array(1024), new Int32Array(2), []];
    const closed = callback({}, () => events.push("closed"));
    const tick = callback({}, () => events.push("tick") === 3 && c.uv_close(timer, closed));
    c.uv_loop_init(loop);
    c.uv_timer_init(loop, timer);
    c.uv_timer_start(timer, tick, 1, 1);
    console.log([c.uv_run(loop, 0), ...events, c.uv_loop_close(loop), c.uv_pipe(ends, 0, 0), ends[1] > 2].join());`;
  assert.equal(outputOf(code), "0,tick,tick,tick,closed,0,0,true");
});

test("OpenMP adds up in parallel, is closed, and does so again", () => {
  const source = `long long sum(int n) { long long total = 0;
  #pragma omp parallel for num_threads(4) reduction(+: total)
  for (int i = 1; i <= n; i++) total += i;
  return total; }`;
  const code = `for (const _ of [1, 2]) {
      const library = dlopen(${quoted(buildLibrary(source, { flags: ["-O2", "-fopenmp"] }))}, "long long sum(int);");
      console.log([library.symbols.sum(100000), await library.symbols.sum.async(10)].join());
      library.close();
    }`;
  assert.equal(outputOf(code), "5000050000,55\n5000050000,55");
});
