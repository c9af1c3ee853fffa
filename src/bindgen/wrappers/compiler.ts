// Runs the user's C compiler.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import type { FileFormat } from "../../cpu/cpu.ts";
import { hostFormat, isWindows, requireShim } from "../../system/host.ts";
import { CursorKind } from "../clang/clang.ts";
import type { Wrappers } from "../model/model.ts";
import type { Job } from "../options/options.ts";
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
const PIC = isWindows ? [] : ["-fPIC"];
/** These keep times, paths and padding out of the bytes. */
const LINK_FLAGS: Readonly<Record<FileFormat, readonly string[]>> = {
  ELF: ["-s", "-nostartfiles", "-Wl,--build-id=none,-z,noexecstack,-z,noseparate-code"],
  "Mach-O": ["-Wl,-x,-install_name,eightbyte-wrappers.dylib"],
  PE: ["-s", "-Wl,--no-insert-timestamp,--disable-auto-image-base,--export-all-symbols"],
};
const WITH_IMPORTS: Readonly<Record<FileFormat, readonly string[]>> = {
  ELF: ["-Wl,--no-as-needed", "-lm"],
  "Mach-O": ["-Wl,-undefined,dynamic_lookup"],
  PE: [],
};
/** macOS refuses a library that does not name libSystem. */
const WITHOUT_IMPORTS: Readonly<Record<FileFormat, readonly string[]>> = {
  ELF: ["-nostdlib", "-Wl,-z,defs"],
  "Mach-O": [],
  PE: ["-nostdlib", "-Wl,--entry="],
};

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
    return this.#run([...this.#job.flags, ...FLAGS, ...PIC, ...input, ...flags], `${source}\n`);
  }

  /** What it says of a source that follows the headers, if it finds an error. */
  errorsIn(source: string, headers?: readonly string[]): string | undefined {
    const noLimit = /clang/.test(this.#run(["--version"]).stdout ?? "") ? ["-ferror-limit=0"] : [];
    return this.#compile(source, ["-fsyntax-only", ...noLimit], headers).failure;
  }

  #imports(needs: ReadonlySet<string>): Imports {
    const { library, survey } = this.#job;
    return {
      isImport: (name) =>
        needs.has(name) || library.isElsewhere(name) || (!!survey.symbol(name) && !library.lacks(name)),
      isVariable: (name) => survey.all(CursorKind.variable).has(name),
    };
  }

  /** The slots, or why it failed. */
  #linkAlone(source: string, needs: ReadonlySet<string>, link: readonly string[]): string[] | string {
    const cpu = requireShim("bindgen").dialect.assembly;
    const flags = ["-S", "-fno-builtin", "-fno-stack-protector", "-fno-lto", ...cpu.flags, "-o", "-"];
    const { stdout, failure } = this.#compile(source, flags);
    if (failure) return failure;
    const { assembly, slots } = throughSlots(stdout, cpu, hostFormat, this.#imports(needs));
    const helpers = [this.#run(["-print-libgcc-file-name"]).stdout.trim()].filter((path) => existsSync(path));
    const input = ["-x", "assembler", "-", "-x", "none", ...helpers];
    // Its line numbers are not the wrappers'.
    const linked = this.#run([...input, ...WITHOUT_IMPORTS[hostFormat], ...link], assembly);
    return linked.failure?.replaceAll("<stdin>", "assembly") ?? slots;
  }

  /** The library, or what the compiler or the loader said. `needs` are the symbols that clang saw it use. */
  build(source: string, needs: ReadonlySet<string>): Built | string {
    const { form, library } = this.#job;
    const folder = mkdtempSync(join(tmpdir(), "eightbyte-"));
    try {
      const output = join(folder, isWindows ? "wrappers.dll" : "wrappers");
      const link = ["-shared", ...LINK_FLAGS[hostFormat], "-o", output];
      const linked = [...link, ...WITH_IMPORTS[hostFormat], ...(library.linkFile ? [library.linkFile] : [])];
      const slots = form === "js" ? this.#linkAlone(source, needs, link) : this.#compile(source, linked).failure;
      if (typeof slots === "string") return slots;
      if (!existsSync(output)) return `${this.name}: it wrote no library`;
      const bytes = readFileSync(output);
      return library.problemLoading(bytes, form === "ts") ?? { bytes, slots };
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}

/** Those to try, in order. */
export function compilersFor(job: Job): Compiler[] {
  const given = process.env.CC?.trim();
  const commands = given ? [existsSync(given) ? [given] : given.split(/\s+/)] : [["cc"], ["clang"]];
  return commands.map((command) => new Compiler(command, job));
}
