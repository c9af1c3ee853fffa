import assert from "node:assert/strict";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fetchPackage } from "../../scripts/lib/tools.mjs";
import { ELF } from "../../src/shim/generated/elf.ts";
import { MACH_O } from "../../src/shim/generated/mach-o.ts";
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

const pinned = JSON.parse(readFileSync(join(repository, "package.json"), "utf8")).devDependencies;

testUnless(
  lacks("musl-gcc") || lacks("g++"),
  "Bun for musl loads the shim from memory and runs the program",
  async () => {
    const bun = join(fetchPackage("@oven/bun-linux-x64-musl", pinned.bun), "bin/bun");
    // Debian has no libstdc++ for musl, so link the parts that Bun imports.
    const wanted = (await outputOf(["nm", "-Duj", bun])).match(/^(_Z|__cxa_|__once_)\w+/gm);
    const archive = (await outputOf(["g++", "-print-file-name=libstdc++.a"])).trim();
    const cwd = folderWith();
    const inputs = [...wanted.map((name) => `-Wl,-u,${name}`), join(repository, "tests/dist/musl-cxx.c"), archive];
    await outputOf(["musl-gcc", "-shared", "-fPIC", ...inputs, "-o", "libstdc++.so.6"], { cwd });
    const cache = folderWith();
    assertProgramRan(await run([bun, bundleProgram()], { env: { LD_LIBRARY_PATH: cwd, XDG_CACHE_HOME: cache } }));
    assert.deepEqual(filesIn(cache), []);
  },
);

const SYSROOT = "/usr/aarch64-linux-gnu";
const noArm =
  lacks("qemu-aarch64") || (!existsSync(`${SYSROOT}/lib/libc.so.6`) && "libc6-arm64-cross is not installed");

testUnless(noArm, "on arm64 the native route works, and all else says why it cannot", async () => {
  const bun = join(fetchPackage("@oven/bun-linux-aarch64", pinned.bun), "bin/bun");
  const output = await outputOf(["qemu-aarch64", "-L", SYSROOT, bun, join(repository, "tests/dist/arm64.ts")]);
  const [values, ...refusals] = output.trim().split("\n");
  assert.equal(values, "3 byte 0.75 6");
  const refused = refusals.map((line) => /^(\w+)\(\): .*runs only on x86-64 CPUs\.$/.exec(line)?.[1] ?? line);
  assert.deepEqual(refused, ["div", "printf", "close", "abs", "callback", "syscall"]);
});

testUnless(
  lacks("llvm-nm-19"),
  "the Mach-O shim exports what the ELF one does, and neither imports anything",
  async () => {
    const cwd = folderWith({ elf: Buffer.from(ELF, "base64"), mach: Buffer.from(MACH_O, "base64") });
    const symbols = async (...args) => (await outputOf(["llvm-nm-19", ...args], { cwd })).match(/\w \w+$/gm);
    const exported = await symbols("--dynamic", "elf");
    assert.ok(exported.includes("T napi_register_module_v1") && exported.every((line) => line.startsWith("T ")));
    assert.deepEqual(
      await symbols("--extern-only", "mach"),
      exported.map((line) => line.replace(" ", " _")),
    );
    const trie = await outputOf(["llvm-objdump-19", "--macho", "--exports-trie", "mach"], { cwd });
    assert.equal(trie.match(/^0x/gm).length, exported.length);
    // dyld refuses a library that links to nothing, unless it was built for an old SDK.
    assert.match(
      await outputOf(["llvm-objdump-19", "--macho", "--private-headers", "mach"], { cwd }),
      /X86_64 .* DYLIB .*sdk 11\.0/s,
    );
  },
);

test("posing as FreeBSD, Node takes dlopen from the program, and Bun says that it cannot", async () => {
  const cwd = folderWith({
    "main.mjs": `
      Object.defineProperty(process, "platform", { value: "freebsd" });
      const { dlopen } = await import(${JSON.stringify(join(repository, "mod.ts"))});
      console.log(dlopen("c", { abs: { parameters: ["int"], result: "int" } }).symbols.abs(-3));
    `,
  });
  symlinkSync((await outputOf(["gcc", "-print-file-name=libc.so.6"])).trim(), join(cwd, "libc.so.7"));
  const options = { cwd, env: { LD_LIBRARY_PATH: cwd } };
  assert.equal(await outputOf([...COMMANDS.node, "main.mjs"], options), "3\n");
  assertFailed(await run([...COMMANDS.bun, "main.mjs"], options), /eightbyte needs Node on the BSDs: Bun's FFI/);
});
