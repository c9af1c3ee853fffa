// Cross-compiles for tests that run under Wine, where there is no compiler. tests/support/compile.ts is the
// other end: it leaves NAME.request in a shared folder, and waits for NAME.answer, which is empty or an error.
import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, renameSync, watch, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./tools.mjs";
import { linuxPaths, windowsPath, wineRoot } from "./wine.mjs";

/** Each run has a /run of its own. */
const REQUESTS = "/run/compile-requests";

/** Flags that only mean something for ELF, or for a C library that is in several files. */
const POSIX_ONLY = /^-(fPIC|pthread|ldl|lrt)$/;

function mingw(language) {
  return {
    command: `x86_64-w64-mingw32-${language === "c++" ? "g++" : "gcc"}-posix`,
    flags: ["-static", "-pthread", "-Wl,--export-all-symbols"],
  };
}

/** Microsoft's ABI without Microsoft's headers. Only what is marked `__declspec(dllexport)` is exported. */
function msvc() {
  const flags = ["--target=x86_64-pc-windows-msvc", "-ffreestanding", "-nostdlib", "-fuse-ld=lld", "-fno-rtti"];
  const runtime = join(root, "tests/windows/msvc-runtime.c");
  return { command: "clang-19", flags: [...flags, "-fno-exceptions", "-Wl,/noentry,/noimplib", runtime] };
}

function compile({ text, language, compiler, flags, output }) {
  const toolchain = /clang|msvc/.test(compiler) ? msvc() : mingw(language);
  const own = flags.filter((flag) => !POSIX_ONLY.test(flag)).map(linuxPaths);
  const args = ["-shared", "-x", language, "-", "-x", "none", "-o", linuxPaths(output), ...toolchain.flags, ...own];
  return new Promise((resolve) => {
    const answer = (error) => resolve(error?.message ?? "");
    const { stdin } = execFile(toolchain.command, args, { cwd: root, maxBuffer: 1 << 28 }, answer);
    // A compiler that stops reading says why by itself.
    stdin.on("error", () => {}).end(text);
  });
}

/** Answers requests until this process ends. Returns the folder to leave them in, as Windows names it. */
export function serveCompilers() {
  const folder = join(wineRoot, REQUESTS);
  mkdirSync(folder);
  watch(folder, { persistent: false }, async (_, name) => {
    if (!name.endsWith(".request")) return;
    const stem = join(folder, name.replace(".request", ""));
    writeFileSync(`${stem}.draft`, await compile(JSON.parse(readFileSync(`${stem}.request`, "utf8"))));
    renameSync(`${stem}.draft`, `${stem}.answer`);
  });
  return windowsPath(REQUESTS);
}
