/* Compiles the tests' C and C++ to libraries. */
import { spawnSync } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { once } from "../../src/system/once.ts";
import { compileForeign } from "./foreign.ts";
import { GCC_ABIS, HOST_ABI, isWindows, isWine, root } from "./runtime.ts";

const folder = join(root, ".build", "fixtures");

/** GNU's major version, or zero where `gcc` is a name for clang: on macOS, and in MSYS2 for arm64. */
export const gnuVersion = once(() => {
  if (isWine) return 12;
  const { stdout } = spawnSync("gcc", ["-E", "-P", "-"], { input: "__clang__ __GNUC__", encoding: "utf8" });
  return Number(/__clang__ (\d+)/.exec(stdout)?.[1] ?? 0);
});

/** A reason to skip a test of something in which eightbyte follows GNU's compiler, and clang does not. */
export const notGnu = () => gnuVersion() === 0 && "it compares with GNU's gcc, and this gcc is clang";

function compileHere({ text, language, compiler, flags, output }) {
  const own = isWindows ? ["-static", "-Wl,--export-all-symbols"] : ["-fPIC"];
  // From gcc 15 on, the default is C23.
  const standard = language === "c" ? ["-std=gnu17"] : [];
  const files = ["-x", language, "-", "-x", "none", "-o", output];
  const args = ["-shared", "-pthread", ...own, ...standard, ...files, ...flags];
  const { status, stderr, error } = spawnSync(compiler, args, { input: text, encoding: "utf8", maxBuffer: 1 << 28 });
  return status === 0 ? "" : (error?.message ?? (stderr || `status ${status}`));
}

/** Under Wine, scripts/lib/wine-compiler.mjs runs MinGW for "gcc" and "g++", and clang's MSVC target for "clang". */
function compileOutsideWine(job, requests) {
  const stem = join(requests, randomUUID());
  writeFileSync(`${stem}.unsent`, JSON.stringify(job));
  renameSync(`${stem}.unsent`, `${stem}.request`);
  while (!existsSync(`${stem}.answer`)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  return readFileSync(`${stem}.answer`, "utf8");
}

/**
 * Compiles C or C++, given as text or as a file's URL, to a shared library, and returns its path.
 * With `system`, it is arm64 code for "darwin" or "windows", in a library that Linux loads.
 * Every test gets its libraries here. They are kept by content, so each is compiled once.
 */
export function buildLibrary(source, { language = "c", compiler = "gcc", flags = ["-O2"], system } = {}) {
  const text = source instanceof URL ? readFileSync(source, "utf8") : source;
  const hash = createHash("sha256")
    .update(JSON.stringify([text, language, compiler, flags, system, process.arch]))
    .digest("hex");
  const name = `lib${hash.slice(0, 20)}.${isWindows ? "dll" : "so"}`;
  const path = join(folder, name);
  if (existsSync(path)) return path;

  // A DLL records its own file name, for those that link to it.
  const partial = join(folder, randomUUID());
  mkdirSync(partial, { recursive: true });
  const job = { text, language, compiler, flags, system, output: join(partial, name) };
  const requests = process.env.EIGHTBYTE_COMPILE_REQUESTS;
  try {
    const failure = requests ? compileOutsideWine(job, requests) : system ? compileForeign(job) : compileHere(job);
    if (failure) throw new Error(`${compiler} failed: ${failure}`);
    renameSync(job.output, path);
  } catch (error) {
    // Windows cannot replace a copy that another process has built and loaded meanwhile.
    if (!existsSync(path)) throw error;
  } finally {
    rmSync(partial, { recursive: true });
  }
  return path;
}

const SYSTEMS = { "darwin-arm64": "darwin", "win-arm64": "windows" };

/** The `system` that gives a convention, if the host's compiler does not. */
export const systemFor = (abi) => (abi === HOST_ABI ? undefined : SYSTEMS[abi]);

/** Why no library can be built for one of this CPU's conventions, if none can. */
export function cannotCompileFor(abi) {
  if (GCC_ABIS.includes(abi)) return false;
  if (process.platform !== "linux") return "other systems' code is wrapped only for Linux";
  return !existsSync("/usr/bin/ld.lld-19") && "it needs clang-19, lld-19 and llvm-19";
}
