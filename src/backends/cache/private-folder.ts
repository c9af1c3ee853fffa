// Decides whether anyone but this user, and root, could change what is at a path.
import type { OperatingSystem } from "../backend.ts";
import { builtin } from "../platform.ts";

export interface Ownership {
  readonly uid: number;
  readonly mode: number;
}

/** Whose cache it is, and how to ask the system about a path. The functions are not for Windows. */
export interface User {
  readonly os: OperatingSystem;
  /** The effective one. */
  userId(): number;
  exists(path: string): boolean;
  withoutLinks(path: string): string;
  /** Of the entry itself, if it is a link. */
  ownershipOf(path: string): Ownership;
}

const ROOT = 0;
const WRITABLE_BY_OTHERS = 0o022;
const STICKY = 0o1000;

/** Why another user could change an entry, if one could. Windows has no such bits: there the folder's ACL is trusted. */
export function exposure(user: User, { uid, mode }: Ownership): string | undefined {
  if (user.os === "windows") return undefined;
  if (uid !== ROOT && uid !== user.userId()) return `belongs to another user (uid ${uid})`;
  return mode & WRITABLE_BY_OTHERS ? `is writable by other users (mode ${(mode & 0o7777).toString(8)})` : undefined;
}

function checkFolder(user: User, path: string, mayBeSticky: boolean): void {
  const { uid, mode } = user.ownershipOf(path);
  // In a sticky folder such as /tmp, others can add entries but cannot replace ours.
  const reason = exposure(user, { uid, mode: mayBeSticky && mode & STICKY ? 0 : mode });
  if (reason) throw new Error(`${path} ${reason}`);
}

/** Checks before it creates, so that root leaves nothing in another user's home. */
function ancestor(user: User, path: string): string {
  const { basename, dirname, join } = builtin("node:path");
  if (path !== dirname(path) && !user.exists(path)) {
    builtin("node:fs").mkdirSync(join(ancestor(user, dirname(path)), basename(path)), { recursive: true, mode: 0o700 });
  }
  const real = user.withoutLinks(path);
  // From the top down, so that no folder can be swapped once it has passed.
  const names = real.split("/");
  for (let count = 1; count <= names.length; count++) checkFolder(user, names.slice(0, count).join("/") || "/", true);
  return real;
}

/** Creates the folder if need be, and returns a path to it with no links. Throws if another user could write there. */
export function privateFolder(user: User, path: string): string {
  if (user.os === "windows") {
    const fs = builtin("node:fs");
    if (!fs.statSync(path, { throwIfNoEntry: false })) fs.mkdirSync(path, { recursive: true });
    return path;
  }
  const real = ancestor(user, path);
  checkFolder(user, real, false);
  return real;
}
