import assert from "node:assert/strict";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { bunForMusl } from "../../scripts/lib/musl.mjs";
import { nodePackage } from "../../scripts/lib/tools.mjs";
import { CPUS } from "../../src/cpu/all.ts";
import { ELF } from "../../src/cpu/x86_64/generated/elf.ts";
import { testUnless } from "../support/runtime.ts";
import {
  assertFailed,
  assertProgramRan,
  bundleProgram,
  COMMANDS,
  filesIn,
  folderWith,
  lacks,
  outputOf,
  repository,
  run,
} from "./support.ts";

const noMusl = lacks("musl-gcc") || lacks("g++");

/** Runs a script on Bun for musl. */
function onMusl(script, env) {
  const { path, libraries } = bunForMusl();
  return run([path, script], { env: { LD_LIBRARY_PATH: libraries, ...env } });
}

const IMPORT = `import { dlopen } from ${JSON.stringify(join(repository, "mod.ts"))};`;

testUnless(noMusl, "Bun for musl loads the shim from memory and runs the program", async () => {
  const cache = folderWith();
  assertProgramRan(await onMusl(bundleProgram(), { XDG_CACHE_HOME: cache }));
  assert.deepEqual(filesIn(cache), []);
});

testUnless(noMusl, "on musl, a crash is reported, and a callback may come from deep in the stack", async () => {
  const source = `int deep(int (*f)(void)) { volatile char room[1 << 20]; room[0] = 1; return f() + room[0]; }
    int deref(int *p) { return *p; }`;
  const program = `${IMPORT}
    const c = dlopen(import.meta.dir + "/bug.so", "int deep(int (*)(void)); int deref(int *);").symbols;
    console.log(c.deep(() => 1));
    c.deref(null);`;
  const cwd = folderWith({ "bug.c": source, "main.mjs": program });
  await outputOf(["musl-gcc", "-shared", "-fPIC", "bug.c", "-o", "bug.so"], { cwd });
  const { stdout, stderr } = await onMusl(join(cwd, "main.mjs"));
  assert.equal(stdout, "2\n");
  assert.match(stderr, /^eightbyte: deref\(\) crashed: SIGSEGV at address 0x0\n {4}in deref .*\n {4}at .*main\.mjs:4:/);
});

testUnless(noMusl, "on musl, Workers in turn share one shim and one pool", async () => {
  const folder = folderWith({
    "main.mjs": `${IMPORT}
      import { once } from "node:events";
      import { readdirSync, readFileSync } from "node:fs";
      import { isMainThread, Worker } from "node:worker_threads";
      const threads = () => readdirSync("/proc/self/task").length;
      if (isMainThread) {
        const counts = [];
        for (let count = 0; count < 40; count++) {
          await once(new Worker(new URL(import.meta.url)), "exit");
          counts.push(threads());
        }
        const shims = readFileSync("/proc/self/maps", "utf8").match(/r-xp.*memfd:eightbyte/g).length;
        console.log(String([shims, counts[39] - counts[4] < 10]));
      } else await dlopen("c", "int abs(int);").symbols.abs.async(-1);`,
  });
  assert.deepEqual(await onMusl(join(folder, "main.mjs")), { status: 0, stdout: "1,true\n", stderr: "" });
});

testUnless(noMusl, "musl cannot bind deeply, so a warning or an error names the symbols that clash", async () => {
  const cwd = folderWith({
    "clash.c": "int napi_get_version(void) { return 40; } int use(void) { return napi_get_version(); }",
    "fine.c": "extern char **environ; int own(void) { return !environ; } int use(void) { return own(); }",
    "main.mjs": `${IMPORT}
      const open = (name, options) => dlopen(new URL(name, import.meta.url), {}, options);
      open("fine.so", { deep: true });
      open("clash.so");
      try { open("clash.so", { deep: true }); } catch (error) { console.log(error.message); }`,
  });
  for (const name of ["clash", "fine"])
    await outputOf(["musl-gcc", "-shared", "-fPIC", `${name}.c`, "-o", `${name}.so`], { cwd });
  const { stdout, stderr } = await onMusl(join(cwd, "main.mjs"));
  assert.match(
    stderr,
    /^eightbyte: \S*clash.so may not work: it gets the runtime's napi_get_version in place of its own, because musl cannot bind deeply[^\n]*\n$/,
  );
  assert.match(stdout, /cannot load .*gets the runtime's napi_get_version in place of its own/s);
});

testUnless(lacks("readelf"), "the ELF shim has the two segments that NetBSD's loader takes", async () => {
  const headers = await outputOf(["readelf", "--segments", "elf"], {
    cwd: folderWith({ elf: Buffer.from(ELF, "base64") }),
  });
  assert.equal(headers.match(/^ +LOAD /gm).length, 2);
});

test("posing as another CPU, the native route works, and all else says why it cannot", async () => {
  const cwd = folderWith({
    "main.mjs": `
      Object.defineProperty(process, "arch", { value: "riscv64" });
      const { callback, dlopen, syscall } = await import(${JSON.stringify(join(repository, "mod.ts"))});
      const c = dlopen("c", "int abs(int); div_t div(int, int); int printf(const char *, ...);").symbols;
      console.log(c.abs(-3));
      for (const attempt of [() => c.div(7, 2), () => c.printf(""), () => c.abs.async(1), () => callback({}, () => {}), () => syscall(39)])
        await Promise.try(attempt).catch(({ message }) => console.log(/^(\\w+).*only on x86-64 and arm64 CPUs/.exec(message)[1]));`,
  });
  assert.equal(await outputOf([...COMMANDS.node, "main.mjs"], { cwd }), "3\ndiv\nprintf\nabs\ncallback\nsyscall\n");
});

for (const { name, images } of CPUS) {
  const cwd = folderWith({ elf: Buffer.from(images.ELF, "base64"), mach: Buffer.from(images["Mach-O"], "base64") });
  const dump = (what) => outputOf(["llvm-objdump-19", "--macho", what, "mach"], { cwd });
  const test = (title, body) => testUnless(lacks("llvm-nm-19"), `${name}: ${title}`, body);

  test("the Mach-O shim exports what the ELF one does but the crash report, and both import only the loader", async () => {
    const symbols = async (...args) => (await outputOf(["llvm-nm-19", ...args], { cwd })).match(/\w \w+$/gm);
    const inElf = await symbols("--dynamic", "elf");
    assert.ok(inElf.includes("T napi_register_module_v1"));
    assert.deepEqual(
      inElf.filter((line) => !line.startsWith("T ")),
      ["w dlopen", "w dlsym"],
    );
    assert.equal(await outputOf(["llvm-nm-19", "--undefined-only", "mach"], { cwd }), "_dlopen\n_dlsym\n");
    const exported = inElf.filter((line) => !/^w | eb_(report_|copy_|create_thread)/.test(line));
    assert.deepEqual(
      await symbols("--extern-only", "--defined-only", "mach"),
      exported.map((line) => line.replace(" ", " _")),
    );
    assert.equal((await dump("--exports-trie")).match(/^0x/gm).length, exported.length);
  });

  // dyld's rules go by the SDK that a library names. From 12.0 on, they can refuse one that links to nothing.
  test("the Mach-O shim names an SDK from before dyld demanded libSystem, and has what dyld always demands", async () => {
    const headers = await dump("--private-headers");
    assert.doesNotMatch(headers, /LC_LOAD_DYLIB/);
    assert.match(headers, / DYLIB .*LC_BUILD_VERSION\s+cmdsize \d+\s+platform macos\s+sdk 11\.0\s+minos 11\.0/s);
    for (const command of ["LC_ID_DYLIB", "LC_UUID", ...(name === "arm64" ? ["LC_CODE_SIGNATURE"] : [])])
      assert.ok(headers.includes(command), command);
  });
}

test("npm has the Node that npm test fetches on each system, and the lock file has Bun and Deno", async () => {
  const locked = Object.entries(JSON.parse(readFileSync(join(repository, "package-lock.json"), "utf8")).packages);
  const targets = ["linux", "darwin", "win32"].flatMap((os) => ["x64", "arm64"].map((cpu) => ({ os, cpu })));
  for (const { os, cpu } of targets) {
    const { name, version } = nodePackage(os, cpu);
    const found = JSON.parse(await outputOf(["npm", "view", `${name}@${version}`, "os", "cpu", "bin", "--json"]));
    assert.deepEqual(found, { os, cpu, bin: { node: os === "win32" ? "bin/node.exe" : "bin/node" } });
    for (const scope of ["@oven/", "@deno/"])
      assert.ok(locked.some(([path, entry]) => path.includes(scope) && `${entry.os} ${entry.cpu}` === `${os} ${cpu}`));
  }
});

test("posing as FreeBSD, Node takes dlopen from the program, and Bun says that it cannot", async () => {
  const cwd = folderWith({
    "libc.c": "#include <errno.h>\nint *__error(void) { return &errno; }",
    "main.mjs": `
      Object.defineProperty(process, "platform", { value: "freebsd" });
      const { dlopen } = await import(${JSON.stringify(join(repository, "mod.ts"))});
      console.log(dlopen("c", { abs: { parameters: ["int"], result: "int" } }).symbols.abs(-3));
    `,
  });
  await outputOf(["gcc", "-shared", "-fPIC", "libc.c", "-o", "libc.so.7"], { cwd });
  symlinkSync((await outputOf(["gcc", "-print-file-name=libm.so.6"])).trim(), join(cwd, "libm.so.5"));
  const options = { cwd, env: { LD_LIBRARY_PATH: cwd } };
  assert.equal(await outputOf([...COMMANDS.node, "main.mjs"], options), "3\n");
  assertFailed(await run([...COMMANDS.bun, "main.mjs"], options), /eightbyte needs Node on the BSDs: Bun's FFI/);
});
