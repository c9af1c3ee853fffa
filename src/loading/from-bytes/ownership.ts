// Asks the C library about a path. Deno can grant a look at `/` only together with everything below it.
import type { Ownership } from "../../backends/cache/private-folder.ts";
import { builtin } from "../../backends/platform.ts";
import { backend } from "../../backends/select.ts";
import { callSystem, systemFunction } from "../../system/libc.ts";

const PATH_MAX = 4096;
const F_OK = 0;

/* Unlike `lstat`, each of these has one layout on all of its system's CPUs. */
const statx = systemFunction("statx", ["i32", "word", "i32", "u32", "word"], "i32");
const getattrlist = systemFunction("getattrlist", ["word", "word", "word", "word", "u32"], "i32");

const access = systemFunction("access", ["word", "i32"], "i32");
const realpath = systemFunction("realpath", ["word", "word"], "u64");

function onLinux(path: string): Ownership | undefined {
  const [AT_FDCWD, AT_SYMLINK_NOFOLLOW, STATX_MODE_AND_UID] = [-100, 0x100, 0xa];
  const words = new Uint32Array(64);
  if (callSystem(statx, AT_FDCWD, path, AT_SYMLINK_NOFOLLOW, STATX_MODE_AND_UID, words) !== 0) return undefined;
  return (words[0] & STATX_MODE_AND_UID) === STATX_MODE_AND_UID
    ? { uid: words[5], mode: words[7] & 0xffff }
    : undefined;
}

export function onDarwin(path: string, ask = getattrlist): Ownership | undefined {
  const [ATTR_BIT_MAP_COUNT, ATTR_CMN_OWNERID, ATTR_CMN_ACCESSMASK, FSOPT_NOFOLLOW] = [5, 0x8000, 0x20000, 1];
  const wanted = Uint32Array.of(ATTR_BIT_MAP_COUNT, ATTR_CMN_OWNERID | ATTR_CMN_ACCESSMASK, 0, 0, 0, 0);
  const answer = new Uint32Array(3);
  const status = callSystem(ask, path, wanted, answer, BigInt(answer.byteLength), FSOPT_NOFOLLOW);
  const [length, uid, mode] = answer;
  return status === 0 && length === answer.byteLength ? { uid, mode } : undefined;
}

/** Of the entry itself, if it is a link. The runtime answers where the C library cannot. */
export function ownershipOf(path: string): Ownership {
  let answer: Ownership | undefined;
  try {
    answer = backend.os === "linux" ? onLinux(path) : backend.os === "darwin" ? onDarwin(path) : undefined;
  } catch {
    // An older C library has no `statx` to link.
  }
  return answer ?? builtin("node:fs").lstatSync(path);
}

export function exists(path: string): boolean {
  return callSystem(access, path, F_OK) === 0;
}

export function withoutLinks(path: string): string {
  const buffer = new Uint8Array(PATH_MAX);
  // The runtime says what is wrong.
  if (callSystem(realpath, path, buffer) === 0n) return builtin("node:fs").realpathSync(path);
  return new TextDecoder().decode(buffer.subarray(0, buffer.indexOf(0)));
}
