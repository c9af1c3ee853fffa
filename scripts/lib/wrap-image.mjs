// Puts a Mach-O or PE library inside an ELF one, so that its very code can run on Linux.
// Each segment keeps its distance from the others and its protection. Unwind data and signatures are left unused.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Where the image begins in the ELF file, clear of its headers and tables. */
const START = 0x100000;

/** All that an image may import. Mach-O's are bound to Linux's. Nothing calls PE's once eb_start has run. */
const IMPORTS = ["dlopen", "dlsym", "GetModuleHandleW", "GetProcAddress", "LoadLibraryW"];

function checkImports(names) {
  const others = names.filter((name) => !IMPORTS.includes(name));
  if (others.length > 0) throw new Error(`the image imports ${others.join(", ")}`);
}

function llvm(tool, ...args) {
  return execFileSync(`llvm-${tool}-19`, args, { encoding: "utf8", maxBuffer: 1 << 28 });
}

/** The blocks `Name { Key: value ... }` of llvm-readobj, as objects. */
function blocks(text, name) {
  return text
    .split(`${name} {`)
    .slice(1)
    .map((block) =>
      Object.fromEntries([...block.matchAll(/^ *(\w+): *(\S*)/gm)].reverse().map(([, key, value]) => [key, value])),
    );
}

function readMachO(path) {
  checkImports(llvm("nm", "--undefined-only", path).match(/(?<=^_)\w+/gm) ?? []);
  const bindings = [...llvm("objdump", "--macho", "--bind", path).matchAll(/ (0x\w+) +pointer .* _(\w+)/g)];
  const segments = blocks(llvm("readobj", "--macho-segment", path), "Segment").filter(
    ({ Name }) => Name !== "__LINKEDIT",
  );
  return {
    base: 0,
    imports: new Map(bindings.map(([, at, name]) => [+at, name])),
    segments: segments.map(({ vmaddr, vmsize, fileoff, filesize, initprot }) => ({
      at: +vmaddr,
      size: +vmsize,
      offset: +fileoff,
      length: +filesize,
      isCode: initprot.includes("x"),
    })),
    exports: [...llvm("nm", "--extern-only", "--defined-only", path).matchAll(/^(\w+) [TD] _(\w+)$/gm)].map(
      ([, at, name]) => ({ name, at: +`0x${at}` }),
    ),
    pointers: [...llvm("objdump", "--macho", "--rebase", path).matchAll(/ (0x\w+) +pointer$/gm)].map(([, at]) => +at),
  };
}

function readPe(path) {
  const text = llvm(
    "readobj",
    "--file-headers",
    "--sections",
    "--coff-imports",
    "--coff-exports",
    "--coff-basereloc",
    path,
  );
  checkImports(text.match(/(?<=^ *Symbol: )\w+/gm) ?? []);
  return {
    imports: new Map(),
    base: +/ImageBase: (\w+)/.exec(text)[1],
    segments: blocks(text, "  Section").map(({ Name, VirtualAddress, VirtualSize, PointerToRawData, RawDataSize }) => ({
      at: +VirtualAddress,
      size: +VirtualSize,
      offset: +PointerToRawData,
      length: Math.min(+RawDataSize, +VirtualSize),
      isCode: Name === ".text",
    })),
    exports: blocks(text, "Export").map(({ Name, RVA }) => ({ name: Name, at: +RVA })),
    pointers: blocks(text, "  Entry")
      .filter(({ Type }) => Type === "DIR64")
      .map(({ Address }) => +Address),
  };
}

/** The segment's bytes, with each pointer as an expression for the ELF loader to relocate. */
function segmentText({ at, size, offset, length, isCode }, index, image, bytes) {
  const lines = [`.section .part${index}, "${isCode ? "ax" : "aw"}"`, `part${index}:`];
  const copy = (from, to) => from < to && lines.push(`.incbin "image", ${offset + from}, ${to - from}`);
  let done = 0;
  const places = [...image.pointers, ...image.imports.keys()];
  for (const place of places.filter((place) => place >= at && place < at + length).sort((a, b) => a - b)) {
    copy(done, place - at);
    const own = `part${index} + ${Number(bytes.readBigUInt64LE(offset + place - at)) - image.base - at}`;
    lines.push(`.quad ${image.imports.get(place) ?? own}`);
    done = place - at + 8;
  }
  copy(done, length);
  lines.push(`.zero ${size - length}`);
  for (const { name, at: entry } of image.exports.filter((entry) => entry.at >= at && entry.at < at + size))
    lines.push(
      `.globl ${name}`,
      `.type ${name}, @${isCode ? "function" : "object"}`,
      `${name} = part${index} + ${entry - at}`,
    );
  return lines.join("\n");
}

/**
 * Returns the ELF library's bytes. `target` is clang's name for Linux on the image's CPU.
 * An `adapter` is a C file that defines eb_start, and calls the image's as image_start.
 */
export function wrapImage(bytes, target, soname, adapter) {
  const folder = mkdtempSync(join(tmpdir(), "eightbyte-wrap-"));
  try {
    writeFileSync(join(folder, "image"), bytes);
    const image = (bytes.toString("latin1", 0, 2) === "MZ" ? readPe : readMachO)(join(folder, "image"));
    for (const entry of image.exports) if (adapter && entry.name === "eb_start") entry.name = "image_start";
    writeFileSync(
      join(folder, "image.s"),
      `${image.segments.map((segment, index) => segmentText(segment, index, image, bytes)).join("\n")}\n`,
    );
    const places = image.segments.map(({ at }, index) => `--section-start=.part${index}=${(START + at).toString(16)}`);
    const linker = [
      ...places,
      ...(soname ? [`-soname=${soname}`] : []),
      "-z,noexecstack",
      "-z,max-page-size=4096",
      "-z,norelro",
    ];
    const flags = [`--target=${target}`, "-shared", "-nostdlib", "-fuse-ld=lld", `-Wl,${linker}`];
    execFileSync(
      "clang-19",
      [...flags, "image.s", ...(adapter ? ["-fPIC", "-mno-outline-atomics", adapter, "-lc"] : []), "-o", "wrapped.so"],
      { cwd: folder, stdio: "inherit" },
    );
    return readFileSync(join(folder, "wrapped.so"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
