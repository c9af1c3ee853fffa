// Compiles the wrappers into a library, with the user's C compiler.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { backend } from "../../backends/select.ts";
import type { Skipped } from "../model/model.ts";
import type { Job } from "../options/options.ts";
import { sourceOf, type Wrapper } from "./source.ts";

export interface Compiled {
  /** Those that build. */
  readonly wrappers: readonly Wrapper[];
  /** Their library, if there are any. */
  readonly bytes?: Uint8Array;
  /** Why no compiler works. */
  readonly problem?: string;
}

/** Clang has passed the source already. The link flags keep times, paths and padding out of the bytes. */
const FLAGS = [
  "-shared",
  "-pipe",
  "-O2",
  "-g0",
  "-w",
  "-Wno-incompatible-pointer-types",
  "-Wno-implicit-function-declaration",
];
const LINK_FLAGS: Readonly<Record<string, readonly string[]>> = {
  elf: ["-fPIC", "-s", "-nostartfiles", "-Wl,--build-id=none,-z,noexecstack,-z,noseparate-code,--no-as-needed", "-lm"],
  darwin: ["-Wl,-x,-undefined,dynamic_lookup,-install_name,eightbyte-wrappers.dylib"],
  windows: ["-s", "-Wl,--no-insert-timestamp,--disable-auto-image-base,--export-all-symbols"],
};

function compilers(): string[][] {
  const given = process.env.CC?.trim();
  if (given) return [existsSync(given) ? [given] : given.split(/\s+/)];
  return [["cc"], ["clang"]];
}

/** The bytes, or what the compiler or the loader said. */
function attempt(
  [command, ...words]: readonly string[],
  { headers, flags, library }: Job,
  wrappers: readonly Wrapper[],
): Uint8Array | string {
  const folder = mkdtempSync(join(tmpdir(), "eightbyte-"));
  try {
    const output = join(folder, backend.os === "windows" ? "wrappers.dll" : "wrappers");
    const source = [...headers.flatMap((header) => ["-include", header]), "-x", "c", "-", "-x", "none"];
    const link = [...(LINK_FLAGS[backend.os] ?? LINK_FLAGS.elf), ...(library.linkFile ? [library.linkFile] : [])];
    const { status, error, stderr } = spawnSync(
      command,
      [...words, ...flags, ...FLAGS, ...source, ...link, "-o", output],
      {
        input: `${sourceOf(wrappers)}\n`,
        encoding: "utf8",
        maxBuffer: 1 << 28,
        env: { ...process.env, SOURCE_DATE_EPOCH: "0", LC_ALL: "C" },
      },
    );
    if (status !== 0 || !existsSync(output)) return stderr || `${command}: ${error?.message ?? "it wrote no library"}`;
    const bytes = readFileSync(output);
    return library.problemLoading(bytes) ?? bytes;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function firstError(output: string): string {
  return /error: (.*)/i.exec(output)?.[1] ?? output.trim().replace(/\s+/g, " ");
}

/** Leaves out the wrappers that fail: those on the lines that the compiler names, or else those found by halving. */
function compileRest(
  build: (wrappers: readonly Wrapper[]) => Uint8Array | string,
  wrappers: readonly Wrapper[],
  failure: string,
  skipped: Skipped[],
): Compiled {
  function culprits(suspects: readonly Wrapper[], output: string): Wrapper[] {
    const named =
      suspects.length === 1
        ? [...suspects]
        : [...output.matchAll(/^<stdin>:(\d+):\d+: error/gm)].flatMap(([, line]) => suspects[Number(line) - 1] ?? []);
    for (const { name } of new Set(named))
      skipped.push({
        name,
        reason: `the C compiler cannot build it${suspects.length === 1 ? `: ${firstError(output)}` : ""}`,
      });
    if (named.length > 0) return named;
    return [suspects.slice(0, suspects.length >> 1), suspects.slice(suspects.length >> 1)].flatMap((half) => {
      const answer = build(half);
      return typeof answer === "string" ? culprits(half, answer) : [];
    });
  }
  const bad = culprits(wrappers, failure);
  const rest = wrappers.filter((wrapper) => !bad.includes(wrapper));
  if (bad.length === 0) skipped.push(...wrappers.map(({ name }) => ({ name, reason: firstError(failure) })));
  if (bad.length === 0 || rest.length === 0) return { wrappers: [] };
  const answer = build(rest);
  return typeof answer === "string" ? compileRest(build, rest, answer, skipped) : { wrappers: rest, bytes: answer };
}

export function compileWrappers(job: Job, wrappers: readonly Wrapper[], skipped: Skipped[]): Compiled {
  if (wrappers.length === 0) return { wrappers: [] };
  const problems: string[] = [];
  for (const compiler of compilers()) {
    const build = (some: readonly Wrapper[]) => attempt(compiler, job, some);
    const answer = build(wrappers);
    if (typeof answer !== "string") return { wrappers, bytes: answer };
    const withNone = build([]);
    if (typeof withNone !== "string") return compileRest(build, wrappers, answer, skipped);
    problems.push(firstError(withNone));
  }
  skipped.push(
    ...wrappers.map(({ name }) => ({ name, reason: "it needs a C compiler: set CC, or install cc or clang" })),
  );
  return { wrappers: [], problem: problems.join("; ") };
}
