// One module file, on every machine that can be had here.
import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { test } from "node:test";
import { wrapImage } from "../../scripts/lib/wrap-image.mjs";
import { generateBindings } from "../../src/bindgen/bindgen.ts";
import { createWorkspace } from "../bindgen/workspace.ts";
import { root } from "../support/runtime.ts";
import { MACHINES, machine, outputOf } from "./machines.ts";

const workspace = createWorkspace("targets-running");
const cwd = workspace.folder;
// Windows cannot import by Linux's absolute path.
const EIGHTBYTE = relative(cwd, join(root, "mod.ts"));
const addProgram = (name, text) => workspace.write(name, text.replace('"eightbyte"', JSON.stringify(EIGHTBYTE)));
const bindgen = (args) => workspace.bindgen(["--import", EIGHTBYTE, ...args]);

const readme = readFileSync(join(root, "README.md"), "utf8");
const [, program, printed] = /```ts\n(.*?)```\s*```text\n(.*?)```/s.exec(readme);
bindgen([.../eightbyte bindgen (.*)/.exec(readme)[1].split(" "), "--target", "all"]);
addProgram("readme.ts", program);

for (const name of ["gauge.h", "gauge.c"]) cpSync(new URL(name, import.meta.url), workspace.path(name));
addProgram("use-gauge.ts", readFileSync(new URL("use-gauge.ts", import.meta.url), "utf8"));
const COMPILERS = {
  "linux-x64": ["gcc"],
  "linux-x64-musl": ["musl-gcc"],
  "linux-arm64": ["aarch64-linux-gnu-gcc"],
  "win32-x64": ["x86_64-w64-mingw32-gcc-posix"],
  "darwin-x64": ["gcc", "-D__APPLE__"],
  "darwin-arm64": ["aarch64-linux-gnu-gcc", "-D__APPLE__", "-ffreestanding"],
};
const fileFor = (target) => `./gauge-${target}.${target.startsWith("win32") ? "dll" : "so"}`;
for (const [target, compiler] of Object.entries(COMPILERS))
  outputOf([...compiler, "-shared", "-fPIC", "gauge.c", "-o", fileFor(target)], { cwd });
const libraries = Object.keys(COMPILERS).flatMap((target) => ["--library", `${target}=${fileFor(target)}`]);
const { stderr } = bindgen(["gauge.h", "--target", "all", "--library", "gauge", ...libraries, "-o", "gauge.js"]);
addProgram("both.ts", 'import "./readme.ts";\nimport "./use-gauge.ts";\n');

function expected(target) {
  const [system, scale] = { linux: ["linux", 7], darwin: ["apple", 5], win32: ["windows", 3] }[target.split("-")[0]];
  const [wide, own, weight] = system === "windows" ? [1, 1, null] : [null, 2, 0];
  return `${JSON.stringify([system, wide, true, 1, 2, `${2 * scale}`, 305, 11, own, weight, 2, scale, 1, 6, 8])}\n`;
}

// Debian's zlib is built for glibc, whose checking functions musl lacks.
const unchecked = "void __snprintf_chk(void) {} void __vsnprintf_chk(void) {} void __memcpy_chk(void) {}";
workspace.write("musl/unchecked.c", unchecked);
const archive = ["-Wl,--whole-archive", outputOf(["gcc", "-print-file-name=libz.a"]).trim(), "-Wl,--no-whole-archive"];
outputOf(
  ["musl-gcc", "-shared", "-fPIC", "-w", "-Wl,-Bsymbolic", ...archive, "musl/unchecked.c", "-o", "musl/libz.so.1"],
  { cwd },
);

for (const { name, target, run } of MACHINES) {
  test(`the README's program and the fixture run on ${name}`, () => {
    assert.equal(run(workspace.path("both.ts"), workspace.path("musl")), printed + expected(target));
  });
}

/** A copy of a module in which Linux has the data of macOS, and its Mach-O wrappers inside an ELF library. */
function posingAsApple(file, cpu, triple) {
  const text = workspace
    .read(file)
    .replace(new RegExp(`("darwin-${cpu}": \\{.*?bytes: ")([^"]*)`, "s"), (_, start, bytes) => {
      return start + wrapImage(Buffer.from(bytes, "base64"), triple).toString("base64");
    });
  // Only the names of targets are followed by one of these.
  const named = (target) => new RegExp(`(?<=[" ])${target}(?=[" ])`, "g");
  return text.replace(named(`linux-${cpu}`), "elsewhere").replace(named(`darwin-${cpu}`), `linux-${cpu}`);
}

for (const [cpu, triple, name] of [
  ["x64", "x86_64-linux-gnu", "node"],
  ["arm64", "aarch64-linux-gnu", "bun under qemu"],
]) {
  test(`the Mach-O wrappers for ${cpu} run on ${name}, wrapped as ELF`, () => {
    const copy = (file, text) =>
      writeFileSync(workspace.path(`${cpu}-${file}`), text.replace(/from "\.\/|import "\.\//g, `$&${cpu}-`));
    for (const file of ["zlib.mjs", "gauge.js"]) copy(file, posingAsApple(file, cpu, triple));
    for (const file of ["readme.ts", "use-gauge.ts", "both.ts", "zlib.d.mts", "gauge.d.ts"])
      copy(file, workspace.read(file));
    assert.equal(machine(name).run(workspace.path(`${cpu}-both.ts`)), printed + expected(`darwin-${cpu}`));
  });
}

test("Mach-O wrappers name libSystem, and no wrappers import a symbol", () => {
  for (const [, target, bytes] of workspace.read("gauge.js").matchAll(/"([\w-]+)": \{.*?bytes: "([^"]*)/gs)) {
    writeFileSync(workspace.path(target), Buffer.from(bytes, "base64"));
    const needs = outputOf(["llvm-readobj-19", "--needed-libs", target], { cwd });
    const libraries = /NeededLibraries \[(.*)\]/s
      .exec(needs)[1]
      .match(/\S+/g)
      ?.filter((name) => !name.includes("wrappers"));
    assert.deepEqual(libraries ?? [], target.startsWith("darwin") ? ["/usr/lib/libSystem.B.dylib"] : [], target);
    const table = target.startsWith("linux") ? ["--dynamic"] : [];
    assert.match(
      outputOf(["llvm-nm-19", "--undefined-only", ...table, target], { cwd }),
      /^(dyld_stub_binder\n)?$/,
      target,
    );
  }
});

test("the declarations cover every target, and a warning names what differs", () => {
  assert.match(stderr, /different JavaScript types .*: gauge_handle, gauge_lock\n/);
  workspace.typeCheck({ skipLibCheck: false, declaration: true });
});

test("the C library's own streams and typedefs work under Wine", () => {
  const only = ["fputs", "fflush", "stdout", "printf", "time", "time_t"].flatMap((name) => ["--only", name]);
  const { stderr } = bindgen([
    "stdio.h",
    "time.h",
    "-l",
    "c",
    "--target",
    "linux-x64,win32-x64",
    ...only,
    "-o",
    "libc.js",
  ]);
  assert.match(stderr, /on win32-x64: the C library exports no printf/);
  addProgram(
    "use-libc.ts",
    `import { ref } from "eightbyte"; import { symbols as c, time_t } from "./libc.js";
    const now = ref(time_t);
    c.fputs(\`\${c.time(now) === now.value}\\n\`, c.stdout);
    c.fflush(c.stdout);`,
  );
  assert.equal(machine("deno.exe under Wine").run(workspace.path("use-libc.ts")), "true\n");
});

const MACROS = `const one = alloc(gauge); c.GAUGE_ADD(one, 2); console.log(\`\${one.total} \${c.GAUGE_NEXT_CALL()} \${c.gauge_half(one)}\`);`;
const useMacros = (file) =>
  `import { alloc } from "eightbyte"; import { symbols as c, gauge } from "./${file}"; ${MACROS}`;

test("wrappers from a compiler for Microsoft's ABI, as LLVM's for Windows is, run under Wine", () => {
  const flags = ["--target", "win32-x64", "--library", fileFor("win32-x64"), "--sysroot", "musl", "-o", "msvc.js"];
  bindgen(["gauge.h", ...flags, "--", "--target=x86_64-pc-windows-msvc"]);
  addProgram("use-msvc.ts", useMacros("msvc.js"));
  assert.equal(machine("bun.exe under Wine").run(workspace.path("use-msvc.ts")), "6 2 3\n");
});

test("the TypeScript form that bindgen writes on Windows has wrappers that import nothing", () => {
  const none = { clangFlags: [], preloads: [], files: [], only: [], exclude: [], optional: [], errno: [] };
  const [headers, output] = [[workspace.path("gauge.h")], workspace.path("older.ts")];
  const libraries = [`./${relative(".", workspace.path(fileFor("win32-x64")))}`];
  const { text } = generateBindings({
    ...none,
    headers,
    libraries,
    output,
    targets: ["win32-x64"],
    importFrom: EIGHTBYTE,
  });
  workspace.write("older.ts", text);
  addProgram("use-older.ts", useMacros("older.ts"));
  assert.equal(machine("node.exe under Wine").run(workspace.path("use-older.ts")), "6 2 3\n");
  workspace.typeCheck();
});
