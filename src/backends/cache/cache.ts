// Loads a library's bytes from a file in the user's cache folder. It calls no C, so the shim can come this way first.
//
//   private-folder.ts  checks that no other user could change that file
import type { OperatingSystem } from "../backend.ts";
import { builtin } from "../platform.ts";
import { exposure, privateFolder, type User } from "./private-folder.ts";

export interface CacheUser extends User {
  /** Throws if there is none. */
  folder(): string;
}

/** Windows refuses to replace or load a file for the moment that another process has it open. */
const ATTEMPTS_ON_WINDOWS = 5;
const PAUSE_MS = 40;

/** Where our files belong. In the system's variables a relative path counts as unset, as the XDG specification asks. */
export function cacheFolder(os: OperatingSystem, variable: (name: string) => string | undefined): string {
  const absolute = os === "windows" ? /^([a-z]:[\\/]|\\\\)/i : /^\//;
  const own = variable("EIGHTBYTE_CACHE") ?? "";
  if (absolute.test(own)) return own;
  if (own) throw new Error(`EIGHTBYTE_CACHE must be an absolute path, got ${JSON.stringify(own)}`);
  const places =
    os === "windows"
      ? { LOCALAPPDATA: "\\eightbyte" }
      : os === "darwin"
        ? { HOME: "/Library/Caches/eightbyte" }
        : { XDG_CACHE_HOME: "/eightbyte", HOME: "/.cache/eightbyte" };
  for (const [name, below] of Object.entries(places)) {
    const value = variable(name) ?? "";
    if (absolute.test(value)) return value + below;
  }
  throw new Error(`set EIGHTBYTE_CACHE or ${Object.keys(places).join(" or ")} to an absolute path`);
}

function isIntact(user: User, path: string, image: Uint8Array): boolean {
  const fs = builtin("node:fs");
  const entry = fs.lstatSync(path, { throwIfNoEntry: false });
  if (!entry?.isFile() || entry.size !== image.length || exposure(user, entry)) return false;
  try {
    return fs.readFileSync(path).equals(image);
  } catch {
    return false;
  }
}

/** Unlike a rename, a link keeps a copy that came first. musl would load its replacement as a second library. */
function linkIfAbsent(from: string, to: string): boolean {
  try {
    builtin("node:fs").linkSync(from, to);
    return true;
  } catch {
    return false;
  }
}

/** The file appears whole or not at all, and a copy that some process has mapped is never written to. */
function install(user: User, path: string, image: Uint8Array): void {
  const fs = builtin("node:fs");
  const partial = `${path}.${builtin("node:crypto").randomUUID()}`;
  try {
    fs.writeFileSync(partial, image, { flag: "wx", mode: 0o700 });
    // Windows could not remove the first name of a file that has been loaded by its second.
    if ((user.os !== "windows" && linkIfAbsent(partial, path)) || isIntact(user, path, image)) return;
    fs.renameSync(partial, path);
  } finally {
    if (fs.existsSync(partial)) fs.unlinkSync(partial);
  }
}

/** Gives the library, or else why the file did not load. */
type Open<Library> = (path: string) => Library | string;

function attempt<Library>(user: CacheUser, image: Uint8Array, name: string, open: Open<Library>): Library | string {
  try {
    const { join, normalize } = builtin("node:path");
    const folder = privateFolder(user, normalize(user.folder()));
    const path = join(folder, `${name}.${user.os === "windows" ? "dll" : user.os === "darwin" ? "dylib" : "so"}`);
    const isNew = !isIntact(user, path, image);
    if (isNew) install(user, path, image);
    const answer = isIntact(user, path, image) ? open(path) : `${path} does not stay as it was written`;
    if (isNew && typeof answer === "string") builtin("node:fs").rmSync(path, { force: true });
    return answer;
  } catch (error) {
    // A runtime that withholds a permission names it in this message.
    return (error as Error).message;
  }
}

/** Loads a library from a file in the user's own cache folder, or says why not. `name` must depend on the bytes. */
export function loadFromCache<Library>(
  user: CacheUser,
  image: Uint8Array,
  name: string,
  open: Open<Library>,
): Library | string {
  let answer = attempt(user, image, name, open);
  for (let count = 1; user.os === "windows" && count < ATTEMPTS_ON_WINDOWS && typeof answer === "string"; count++) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS * count);
    answer = attempt(user, image, name, open);
  }
  if (typeof answer !== "string") return answer;
  return `from the cache folder: ${answer}${answer.includes("EIGHTBYTE_CACHE") ? "" : " (EIGHTBYTE_CACHE chooses the folder)"}`;
}
