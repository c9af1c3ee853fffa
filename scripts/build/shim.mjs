// Cross-builds the shim for each CPU as ELF, PE and Mach-O with clang and lld, and writes the `generated` folders of src/.
// With --check it writes nothing, and fails if the committed modules differ from what it built.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { hashShimSources, shimSources } from "../lib/shim-sources.mjs";

const root = fileURLToPath(new URL("../..", import.meta.url));
const native = join(root, "native");
const clang = process.env.CLANG ?? "clang-19";
const hash = hashShimSources(root);
const soname = `/nonexistent/eightbyte-${hash}.so`;

const FLAGS = [
  ...["-std=c11", "-O2", "-ffreestanding", "-fno-stack-protector", "-fno-strict-aliasing", "-fno-ident"],
  "-fasynchronous-unwind-tables",
  ...["-Wall", "-Wextra", "-Wshadow", "-Werror", "-shared", "-nostdlib", "-fuse-ld=lld"],
];
const POSIX_FLAGS = ["-fPIC", "-fvisibility=hidden"];
/** By its folder in native/ and in src/cpu, which is also its name to clang. */
const CPUS = { x86_64: [], aarch64: ["-mno-outline-atomics", "-ffixed-x18", "-mbranch-protection=bti"] };
const FORMATS = [
  {
    module: "elf",
    constant: "ELF",
    without: /os_windows/,
    system: "unknown-linux-gnu",
    flags: POSIX_FLAGS,
    linker: [
      ...["--no-undefined", "--fatal-warnings", "-s", "--hash-style=both", "--build-id=none", `-soname=${soname}`],
      // NetBSD's loader takes exactly two segments.
      ...["--no-rosegment", "-z", "norelro"],
    ],
  },
  {
    module: "pe",
    constant: "PE",
    without: /os_posix|^crash\//,
    system: "pc-windows-msvc",
    flags: [],
    linker: ["/noentry", "/noimplib", "/Brepro", "/WX"],
  },
  {
    module: "mach-o",
    constant: "MACH_O",
    without: /os_windows|^crash\//,
    // dyld lets a library link to nothing only if its SDK is this old.
    system: "apple-macos11",
    flags: POSIX_FLAGS,
    linker: ["-fatal_warnings", "-x", "-U", "_dlopen", "-U", "_dlsym", "-install_name", `eightbyte-${hash}.dylib`],
  },
];

const NOTICE = "// Generated from native/ by scripts/build/shim.mjs. Do not edit.\n";

/** What the PE image links to for native/ffi/imports.c. */
function importLibrary(cpu, folder) {
  const [list, library] = ["kernel32.def", "kernel32.lib"].map((name) => join(folder, name));
  writeFileSync(list, "LIBRARY kernel32.dll\nEXPORTS\nGetModuleHandleW\nGetProcAddress\nLoadLibraryW\n");
  const linker = execFileSync(clang, ["-print-prog-name=lld-link"], { encoding: "utf8" }).trim();
  execFileSync(linker, [`/def:${list}`, `/out:${library}`, `/machine:${cpu === "x86_64" ? "x64" : "arm64"}`]);
  return library;
}

function imageModule(cpu, { constant, without, system, flags, linker }, folder) {
  const isOwn = (path) => !(dirname(path) in CPUS) || dirname(path) === cpu || path.includes("/classify-");
  const sources = shimSources(root).filter((path) => isOwn(path) && !path.endsWith(".h") && !without.test(path));
  if (constant === "PE") sources.push(importLibrary(cpu, folder));
  // A Mach-O signature holds the file's name.
  const output = join(folder, "eightbyte.bin");
  const target = [`--target=${cpu}-${system}`, "-Icommon", `-I${cpu}`, ...CPUS[cpu]];
  execFileSync(clang, [...target, ...FLAGS, ...flags, `-Wl,${linker.join(",")}`, ...sources, "-o", output], {
    cwd: native,
    stdio: "inherit",
  });
  return `${NOTICE}export const ${constant}: string =\n  "${readFileSync(output, "base64")}";\n`;
}

function constantsModule(header, more = []) {
  const definitions = readFileSync(join(native, header), "utf8").matchAll(/^#define (\w+) (-?\d+)/gm);
  const constants = [...more, ...[...definitions].map((match) => match.slice(1))];
  return NOTICE + constants.map(([name, value]) => `export const ${name} = ${value};\n`).join("");
}

const folder = mkdtempSync(join(tmpdir(), "eightbyte-shim-"));
try {
  const names = Object.entries({ SOURCE_HASH: `"${hash}"`, SONAME: `"${soname}"` });
  const modules = [
    ["shim/generated/contract", constantsModule("common/contract.h", names)],
    ["backends/node-api/generated/block", constantsModule("ffi/block.h")],
    ...Object.keys(CPUS).flatMap((cpu) => [
      [`cpu/${cpu}/generated/frame`, constantsModule(`${cpu}/cpu.h`)],
      ...FORMATS.map((format) => [`cpu/${cpu}/generated/${format.module}`, imageModule(cpu, format, folder)]),
    ]),
  ];
  for (const [name, text] of modules) {
    const path = join(root, "src", `${name}.ts`);
    mkdirSync(dirname(path), { recursive: true });
    if (!process.argv.includes("--check")) writeFileSync(path, text);
    else if (readFileSync(path, "utf8") !== text) throw new Error(`${path} is out of date: run npm run build:shim`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
