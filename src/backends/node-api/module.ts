// Loads the shim as a Node-API module. Node takes one only from a file, and nothing can call C before it has.
import { CPUS } from "../../cpu/all.ts";
import type { Backend } from "../backend.ts";
import { cacheFolder, loadFromCache } from "../cache/cache.ts";
import type { User } from "../cache/private-folder.ts";
import { builtin, formatOf } from "../platform.ts";
import { NODE_WITH_FFI } from "../versions.ts";

/** What native/ffi/ffi.c gives. All else that its functions take and return is in the block. */
export interface Ffi {
  /** The addresses of `dlopen` and `dlsym`, or of Windows' two. */
  readonly open: number;
  readonly lookup: number;
  /** Zero where doubles take their turn among the words. */
  readonly doublesAreApart: number;
  call(): void;
  addressOf(view: ArrayBufferView): void;
  memoryAt(): ArrayBuffer;
  /** Undefined if it is too long. */
  readString(): string | undefined;
}

type Host = Pick<Backend, "os" | "architecture" | "env">;
type Exports = { ffi?(block: DataView): Partial<Ffi> | undefined };

function imageFor({ os, architecture }: Host): Uint8Array {
  const cpu = CPUS.find(({ architectures }) => architectures.includes(architecture));
  if (cpu) return builtin("node:buffer").Buffer.from(cpu.images[formatOf(os)], "base64");
  throw new Error(`On ${architecture} CPUs eightbyte needs node:ffi, which is new in Node ${NODE_WITH_FFI}`);
}

/** It only keeps versions apart, as the file is compared before it is loaded. `node:crypto` takes milliseconds to load. */
function checksum(image: Uint8Array): string {
  const words = new Int32Array(new Uint8Array(image).buffer, 0, image.length >> 2);
  let sum = image.length;
  for (let index = 0; index < words.length; index++) sum = Math.imul(sum ^ (sum >>> 15) ^ words[index], 0x9e3779b1);
  return (sum >>> 0).toString(16);
}

function open(path: string): { exports: Exports; path: string } | string {
  const module = { exports: {}, path };
  try {
    process.dlopen(module, path);
    return module;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return code === "ERR_DLOPEN_DISABLED" ? `${message} Run with --allow-addons, and without --no-addons.` : message;
  }
}

function loadFromFile(host: Host): Exclude<ReturnType<typeof open>, string> {
  const image = imageFor(host);
  const name = `shim-${checksum(image)}`;
  const fs = builtin("node:fs");
  const user: User = {
    os: host.os,
    userId: () => process.geteuid?.() ?? 0,
    exists: (path) => fs.statSync(path, { throwIfNoEntry: false }) !== undefined,
    withoutLinks: fs.realpathSync.native,
    ownershipOf: fs.lstatSync,
  };
  const folders = [() => cacheFolder(host.os, host.env)];
  // A container may have no home to write to. On Windows, nothing checks who else can write to a folder.
  if (host.os !== "windows" && !host.env("EIGHTBYTE_CACHE"))
    folders.push(() => `${builtin("node:os").tmpdir()}/eightbyte-${user.userId()}`);
  const failures = new Set<string>();
  for (const folder of folders) {
    const answer = loadFromCache({ ...user, folder }, image, name, open);
    if (typeof answer !== "string") return answer;
    failures.add(answer);
  }
  throw new Error(
    `eightbyte cannot load its native shim, which this Node needs for every call:\n  ${[...failures].join("\n  ")}`,
  );
}

export function loadModule(host: Host, block: DataView): { ffi: Ffi; path: string } {
  const { exports, path } = loadFromFile(host);
  const ffi = exports.ffi?.(block);
  if (!ffi) throw new Error("eightbyte cannot start its native shim: this runtime's Node-API is incomplete");
  if (!ffi.memoryAt)
    throw new Error("eightbyte cannot run in this runtime, which forbids ArrayBuffers over C's memory");
  return { ffi: ffi as Ffi, path };
}
