// Cross-builds the shim for ELF, PE and Mach-O with clang and lld, and writes src/shim/generated.
// With --check it writes nothing, and fails if the committed modules differ from what it built.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { hashShimSources } from "./lib/shim-sources.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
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
const TARGETS = [
  {
    module: "elf",
    constant: "ELF",
    without: "os_windows.c",
    flags: ["--target=x86_64-unknown-linux-gnu", ...POSIX_FLAGS],
    linker: [
      ...["--no-undefined", "--fatal-warnings", "-s", "--hash-style=both", "--build-id=none", `-soname=${soname}`],
      // NetBSD's loader takes exactly two segments.
      ...["--no-rosegment", "-z", "norelro"],
    ],
  },
  {
    module: "pe",
    constant: "PE",
    without: "os_posix.c",
    flags: ["--target=x86_64-pc-windows-msvc"],
    linker: ["/noentry", "/noimplib", "/Brepro", "/WX"],
  },
  {
    module: "mach-o",
    constant: "MACH_O",
    without: "os_windows.c",
    flags: ["--target=x86_64-apple-macos11", ...POSIX_FLAGS],
    linker: ["-fatal_warnings", "-x", "-install_name", `eightbyte-${hash}.dylib`],
  },
];

const NOTICE = "// Generated from native/ by scripts/build-shim.mjs. Do not edit.\n";

function imageModule({ constant, without, flags, linker }, folder) {
  const sources = readdirSync(native).filter((name) => /\.[cS]$/.test(name) && name !== without);
  const output = join(folder, "eightbyte.bin");
  const options = [...FLAGS, ...flags, `-Wl,${linker.join(",")}`, ...sources.sort(), "-o", output];
  execFileSync(clang, options, { cwd: native, stdio: "inherit" });
  return `${NOTICE}export const ${constant}: string =\n  "${readFileSync(output, "base64")}";\n`;
}

function contractModule() {
  const definitions = readFileSync(join(native, "contract.h"), "utf8").matchAll(/^#define (\w+) (-?\d+)/gm);
  const constants = [
    ["SOURCE_HASH", `"${hash}"`],
    ["SONAME", `"${soname}"`],
    ...[...definitions].map((match) => match.slice(1)),
  ];
  return NOTICE + constants.map(([name, value]) => `export const ${name} = ${value};\n`).join("");
}

const folder = mkdtempSync(join(tmpdir(), "eightbyte-shim-"));
try {
  const modules = [
    ["contract", contractModule()],
    ...TARGETS.map((target) => [target.module, imageModule(target, folder)]),
  ];
  for (const [name, text] of modules) {
    const path = join(root, "src/shim/generated", `${name}.ts`);
    if (!process.argv.includes("--check")) writeFileSync(path, text);
    else if (readFileSync(path, "utf8") !== text) throw new Error(`${path} is out of date: run npm run build:shim`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
