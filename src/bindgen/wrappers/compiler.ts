// Runs the user's C compiler.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { CursorKind } from "../clang/clang.ts";
import { Failure } from "../failure.ts";
import type { Wrappers } from "../model/model.ts";
import type { Job } from "../options/options.ts";
import { WITH_IMPORTS, withoutImports } from "./linking.ts";
import { type Imports, throughSlots } from "./slots.ts";

export type Built = Pick<Wrappers, "bytes" | "slots">;

/** Clang has passed the source already. With -fwrapv, an overflow gives what it gives between literals. */
const FLAGS = [
  "-pipe",
  "-O2",
  "-g0",
  "-w",
  "-fwrapv",
  "-Wno-incompatible-pointer-types",
  "-Wno-implicit-function-declaration",
];
/** What a compiler calls unasked, or for the built-ins that wrappers use. Every C library has them. */
const ALWAYS_THERE = /^(mem(cpy|move|set|cmp)|str(len|cpy|cmp)|malloc|free|abort)$/;
const ON_APPLE = /^(__)?bzero$/;

export class Compiler {
  readonly name: string;
  readonly #words: readonly string[];
  readonly #job: Job;

  constructor([name, ...words]: readonly string[], job: Job) {
    this.name = name;
    this.#words = words;
    this.#job = job;
  }

  #run(flags: readonly string[], input = ""): { stdout: string; failure: string | undefined } {
    const { status, error, stdout, stderr } = spawnSync(this.name, [...this.#words, ...flags], {
      input,
      encoding: "utf8",
      maxBuffer: 1 << 28,
      env: { ...process.env, SOURCE_DATE_EPOCH: "0", LC_ALL: "C" },
    });
    return { stdout, failure: status === 0 ? undefined : stderr || `${this.name}: ${error?.message ?? "it failed"}` };
  }

  #compile(source: string, flags: readonly string[], headers = this.#job.headers) {
    const input = [...headers.flatMap((header) => ["-include", header]), "-x", "c", "-", "-x", "none"];
    const pic = this.#job.target.format === "PE" ? [] : ["-fPIC"];
    return this.#run([...this.#job.flags, ...FLAGS, ...pic, ...input, ...flags], `${source}\n`);
  }

  get isClang(): boolean {
    return /clang/.test(this.#run(["--version"]).stdout ?? "");
  }

  /** What it says of a source that follows the headers, if it finds an error. */
  errorsIn(source: string, headers?: readonly string[]): string | undefined {
    const noLimit = this.isClang ? ["-ferror-limit=0"] : [];
    return this.#compile(source, ["-fsyntax-only", ...noLimit], headers).failure;
  }

  #imports(needs: ReadonlySet<string>): Imports {
    const { library, survey, target } = this.#job;
    const isInLibc = (name: string): boolean =>
      library.isElsewhere(name) || ALWAYS_THERE.test(name) || (target.os === "darwin" && ON_APPLE.test(name));
    return {
      isImport: (name) => needs.has(name) || isInLibc(name) || (!!survey.symbol(name) && !library.lacks(name)),
      isVariable: (name) => survey.all(CursorKind.variable).has(name),
    };
  }

  /** Links assembly, and gives what the compiler said if that failed. */
  #link(assembly: string, output: string): string | undefined {
    const { target, flags } = this.#job;
    const system = flags.filter((flag, at) => /^(--target=|-isysroot)/.test(flag) || flags[at - 1] === "-isysroot");
    const machine = this.#run([...system, "-dumpmachine"]).stdout ?? "";
    // Such as those that divide 128 bits. For another target, clang may name the host's.
    const helpers = target.isHost ? [this.#run(["-print-libgcc-file-name"]).stdout?.trim() ?? ""] : [];
    const input = ["-x", "assembler", "-", "-x", "none", ...helpers.filter((path) => existsSync(path))];
    const link = ["-shared", ...withoutImports(target, machine, dirname(output)), "-o", output];
    // Its line numbers are not the wrappers'.
    return this.#run([...system, ...input, ...link], assembly).failure?.replaceAll("<stdin>", "assembly");
  }

  /** The slots, or why it failed. */
  #buildAlone(source: string, needs: ReadonlySet<string>, output: string): string[] | string {
    const { cpu, format } = this.#job.target;
    const flags = ["-S", "-fno-builtin", "-fno-stack-protector", "-fno-lto", ...cpu.dialect.assembly.flags, "-o", "-"];
    const { stdout, failure } = this.#compile(source, flags);
    if (failure) return failure;
    const { assembly, slots } = throughSlots(stdout, cpu.dialect.assembly, format, this.#imports(needs));
    return this.#link(assembly, output) ?? slots;
  }

  #withOutput<T>(use: (output: string) => T): T {
    const folder = mkdtempSync(join(tmpdir(), "eightbyte-"));
    try {
      return use(join(folder, this.#job.target.format === "PE" ? "wrappers.dll" : "wrappers"));
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** Why it cannot make even an empty library for the target. */
  problemLinking(): string | undefined {
    return this.#withOutput((output) => this.#link("", output));
  }

  /** The library, or what the compiler or the loader said. `needs` are the symbols that clang saw it use. */
  build(source: string, needs: ReadonlySet<string>): Built | string {
    const { form, library, target } = this.#job;
    const hasImports = form === "ts" && target.format === "ELF";
    return this.#withOutput((output) => {
      const link = ["-shared", ...WITH_IMPORTS, "-o", output, ...(library.linkFile ? [library.linkFile] : [])];
      const slots = hasImports ? this.#compile(source, link).failure : this.#buildAlone(source, needs, output);
      if (typeof slots === "string") return slots;
      if (!existsSync(output)) return `${this.name}: it wrote no library`;
      const bytes = readFileSync(output);
      return library.problemLoading(bytes, hasImports) ?? { bytes, slots };
    });
  }
}

const HOW_TO_INSTALL = `Install them with one of:
  apt install clang lld        (Debian, Ubuntu)
  dnf install clang lld        (Fedora)
  brew install llvm lld        (macOS)
  winget install LLVM.LLVM     (Windows)`;

/** A module that lacked its macros on one target would fail only on its users' machines, so this is an error. */
function crossCompiler(job: Job, commands: readonly (readonly string[])[]): Compiler {
  let problem: string | undefined;
  for (const compiler of commands.map((command) => new Compiler(command, job))) {
    if (!compiler.isClang) continue;
    const answer = compiler.problemLinking();
    if (answer === undefined) return compiler;
    problem ??= `${compiler.name} cannot link for it:\n${answer.trim()}`;
  }
  const need = `--target ${job.target.name} needs clang and lld, to compile macros and inline functions`;
  throw new Failure(`${need}, and ${problem ?? "clang was not found."}\n${HOW_TO_INSTALL}`);
}

/** Those to try, in order. */
export function compilersFor(job: Job): Compiler[] {
  const given = process.env.CC?.trim();
  const chosen = given ? [existsSync(given) ? [given] : given.split(/\s+/)] : [];
  const drivers = job.toolchain.drivers.map((name) => [name]);
  if (!job.target.isHost) return [crossCompiler(job, [...chosen, ...drivers])];
  // LLVM's installer for Windows does not put clang on PATH.
  const commands = given ? chosen : [["cc"], ["clang"], ...(job.target.os === "windows" ? drivers.slice(0, 1) : [])];
  return commands.map((command) => new Compiler(command, job));
}
