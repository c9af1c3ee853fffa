// Looks at a library's bytes before the system's loader does: it maps a file that is cut short, and then crashes.
import type { OperatingSystem } from "../backends/backend.ts";
import { CPUS } from "../cpu/all.ts";
import type { Cpu, FileFormat } from "../cpu/cpu.ts";

class Problem extends Error {}

/** Every read is bounded by the file. */
class File {
  readonly #view: DataView;

  constructor(bytes: Uint8Array) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  get length(): number {
    return this.#view.byteLength;
  }

  require(offset: number, size: number): number {
    if (offset + size <= this.length) return offset;
    throw new Problem(`are cut short: there are ${this.length}, and the headers need at least ${offset + size}`);
  }

  part(offset: number, size: number): File {
    return new File(new Uint8Array(this.#view.buffer, this.#view.byteOffset + this.require(offset, size), size));
  }

  u8(offset: number): number {
    return this.#view.getUint8(this.require(offset, 1));
  }

  u16(offset: number): number {
    return this.#view.getUint16(this.require(offset, 2), true);
  }

  u32(offset: number, isLittleEndian = true): number {
    return this.#view.getUint32(this.require(offset, 4), isLittleEndian);
  }

  u64(offset: number): number {
    return this.u32(offset + 4) * 2 ** 32 + this.u32(offset);
  }
}

/** Throws unless the file is for this CPU. */
type CheckCpu = (code: number) => void;

const notLibrary = (what: string): Problem => new Problem(`are no shared library, but ${what}`);

function checkElf(file: File, checkCpu: CheckCpu): void {
  const [ET_DYN, PT_LOAD, PT_DYNAMIC, HEADER_SIZE] = [3, 1, 2, 56];
  if (file.u8(4) !== 2 || file.u8(5) !== 1) throw new Problem("are for another CPU: a 32-bit or big-endian one");
  checkCpu(file.u16(18));
  if (file.u16(16) !== ET_DYN) throw notLibrary("an ELF object file or program");
  if (file.u16(54) !== HEADER_SIZE) throw notLibrary("an ELF file with damaged headers");
  const kinds = new Set<number>();
  for (let index = 0; index < file.u16(56); index++) {
    const header = file.part(file.u64(32) + index * HEADER_SIZE, HEADER_SIZE);
    kinds.add(header.u32(0));
    file.require(header.u64(8), header.u64(32));
  }
  if (!kinds.has(PT_LOAD) || !kinds.has(PT_DYNAMIC)) throw notLibrary("an ELF file with nothing to load");
  // The loader needs no sections, but their table comes last and so shows any cut.
  file.require(file.u64(40), file.u16(58) * file.u16(60));
}

const MACH_O_MAGIC = 0xfeedfacf;
const UNIVERSAL_MAGIC = 0xbebafeca;

function checkMachO(file: File, checkCpu: CheckCpu, host: Cpu): void {
  const [DYLIB, BUNDLE, SEGMENT] = [6, 8, 0x19];
  let slice = file;
  if (file.u32(0) === UNIVERSAL_MAGIC) {
    const count = file.u32(4, false);
    file.require(8, count * 20);
    const entries = Array.from({ length: count }, (_, index) => 8 + index * 20);
    const entry = entries.find((at) => file.u32(at, false) === host.machine["Mach-O"]) ?? 8;
    slice = file.part(file.u32(entry + 8, false), file.u32(entry + 12, false));
  }
  checkCpu(slice.u32(4));
  if (slice.u32(12) !== DYLIB && slice.u32(12) !== BUNDLE) throw notLibrary("a Mach-O object file or program");
  const commands = slice.part(32, slice.u32(20));
  for (let at = 0; at < commands.length; at += Math.max(commands.u32(at + 4), 8)) {
    if (commands.u32(at) === SEGMENT) slice.require(commands.u64(at + 40), commands.u64(at + 48));
  }
}

function checkPe(file: File, checkCpu: CheckCpu): void {
  const [SIGNATURE, IS_DLL, SECTION_SIZE] = [0x4550, 0x2000, 40];
  const header = file.part(file.u32(60), 24);
  if (header.u32(0) !== SIGNATURE) throw notLibrary("a DOS program");
  checkCpu(header.u16(4));
  if (!(header.u16(22) & IS_DLL)) throw notLibrary("a Windows program");
  const sections = file.part(file.u32(60) + 24 + header.u16(20), header.u16(6) * SECTION_SIZE);
  for (let at = 0; at < sections.length; at += SECTION_SIZE) file.require(sections.u32(at + 20), sections.u32(at + 16));
}

function formatOf(file: File): FileFormat | undefined {
  const magic = file.length < 4 ? 0 : file.u32(0);
  if (magic === 0x464c457f) return "ELF";
  if (magic === MACH_O_MAGIC || magic === UNIVERSAL_MAGIC) return "Mach-O";
  return (magic & 0xffff) === 0x5a4d ? "PE" : undefined;
}

const CHECKS = { ELF: checkElf, "Mach-O": checkMachO, PE: checkPe };

/** Why these bytes cannot be loaded on this system, as the rest of a sentence about them, if that is plain to see. */
export function problemWithImage(bytes: Uint8Array, os: OperatingSystem, host: Cpu): string | undefined {
  const file = new File(bytes);
  const [format, wanted] = [formatOf(file), os === "windows" ? "PE" : os === "darwin" ? "Mach-O" : "ELF"];
  if (format === undefined) return `are no shared library: they do not begin as ${wanted} files do`;
  if (format !== wanted) return `are for another system: they are ${format}, and ${os} loads ${wanted}`;
  const checkCpu: CheckCpu = (code) => {
    const name = CPUS.find(({ machine }) => machine[format] === code)?.name ?? `number ${code}`;
    if (code !== host.machine[format]) throw new Problem(`are for another CPU: ${name}, and this is ${host.name}`);
  };
  try {
    CHECKS[format](file, checkCpu, host);
    return undefined;
  } catch (error) {
    if (error instanceof Problem) return error.message;
    throw error;
  }
}
