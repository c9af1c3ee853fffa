// Decides whether anyone but this user, and root, could change what is at a path.
import { builtin } from "../../backends/platform.ts";
import { isWindows } from "../../system/host.ts";
import { systemFunction } from "../../system/libc.ts";
import { exists, type Ownership, ownershipOf, withoutLinks } from "./ownership.ts";

const ROOT = 0;
const WRITABLE_BY_OTHERS = 0o022;
const STICKY = 0o1000;

/** From the C library, since a runtime may want a permission for it. */
const geteuid = systemFunction("geteuid", [], "u32");

/** Why another user could change an entry, if one could. Windows has no such bits: there the folder's ACL is trusted. */
export function exposure({ uid, mode }: Ownership): string | undefined {
  if (isWindows) return undefined;
  if (uid !== ROOT && uid !== geteuid()()) return `belongs to another user (uid ${uid})`;
  return mode & WRITABLE_BY_OTHERS ? `is writable by other users (mode ${(mode & 0o7777).toString(8)})` : undefined;
}

function checkFolder(path: string, mayBeSticky: boolean): void {
  const { uid, mode } = ownershipOf(path);
  // In a sticky folder such as /tmp, others can add entries but cannot replace ours.
  const reason = exposure({ uid, mode: mayBeSticky && mode & STICKY ? 0 : mode });
  if (reason) throw new Error(`${path} ${reason}`);
}

/** Checks before it creates, so that root leaves nothing in another user's home. */
function ancestor(path: string): string {
  const { basename, dirname, join } = builtin("node:path");
  if (path !== dirname(path) && !exists(path)) {
    builtin("node:fs").mkdirSync(join(ancestor(dirname(path)), basename(path)), { recursive: true, mode: 0o700 });
  }
  const real = withoutLinks(path);
  // From the top down, so that no folder can be swapped once it has passed.
  const names = real.split("/");
  for (let count = 1; count <= names.length; count++) checkFolder(names.slice(0, count).join("/") || "/", true);
  return real;
}

/** Creates the folder if need be, and returns a path to it with no links. Throws if another user could write there. */
export function privateFolder(path: string): string {
  if (isWindows) {
    const fs = builtin("node:fs");
    if (!fs.statSync(path, { throwIfNoEntry: false })) fs.mkdirSync(path, { recursive: true });
    return path;
  }
  const real = ancestor(path);
  checkFolder(real, false);
  return real;
}
