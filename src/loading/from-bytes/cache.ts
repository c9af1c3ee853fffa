// Loads a library's bytes from a file in the user's cache folder.

import type { OperatingSystem } from "../../backends/backend.ts";
import { builtin } from "../../backends/platform.ts";
import { backend } from "../../backends/select.ts";
import { isWindows } from "../../system/host.ts";
import { environmentVariable } from "../../system/libc.ts";
import { type LoadedLibrary, type LoadOptions, loader } from "../loader.ts";
import { windowsVariable } from "../windows.ts";
import { exposure, privateFolder } from "./private-folder.ts";

/** Windows refuses to replace or load a file for the moment that another process has it open. */
const ATTEMPTS = isWindows ? 5 : 1;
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

function isIntact(path: string, image: Uint8Array): boolean {
  const fs = builtin("node:fs");
  const entry = fs.lstatSync(path, { throwIfNoEntry: false });
  if (!entry?.isFile() || entry.size !== image.length || exposure(entry)) return false;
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
function install(path: string, image: Uint8Array): void {
  const fs = builtin("node:fs");
  const partial = `${path}.${builtin("node:crypto").randomUUID()}`;
  try {
    fs.writeFileSync(partial, image, { flag: "wx", mode: 0o700 });
    // Windows could not remove the first name of a file that has been loaded by its second.
    if ((!isWindows && linkIfAbsent(partial, path)) || isIntact(path, image)) return;
    fs.renameSync(partial, path);
  } finally {
    if (fs.existsSync(partial)) fs.unlinkSync(partial);
  }
}

function attempt(image: Uint8Array, label: string, options: LoadOptions): LoadedLibrary | string {
  try {
    const { join, normalize } = builtin("node:path");
    const hash = builtin("node:crypto").createHash("sha256").update(image).digest("hex").slice(0, 32);
    const folder = privateFolder(normalize(cacheFolder(backend.os, isWindows ? windowsVariable : environmentVariable)));
    const path = join(folder, `${label}-${hash}.${isWindows ? "dll" : backend.os === "darwin" ? "dylib" : "so"}`);
    const isNew = !isIntact(path, image);
    if (isNew) install(path, image);
    const answer = isIntact(path, image) ? loader.open(path, options) : `${path} does not stay as it was written`;
    if (isNew && typeof answer === "string") builtin("node:fs").rmSync(path, { force: true });
    return answer;
  } catch (error) {
    // A runtime that withholds a permission names it in this message.
    return (error as Error).message;
  }
}

/** Loads a library from a file in the user's own cache folder, or says why not. */
export function loadFromCache(image: Uint8Array, label: string, options: LoadOptions): LoadedLibrary | string {
  let answer = attempt(image, label, options);
  for (let count = 1; count < ATTEMPTS && typeof answer === "string"; count++) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS * count);
    answer = attempt(image, label, options);
  }
  if (typeof answer !== "string") return answer;
  return `from the cache folder: ${answer}${answer.includes("EIGHTBYTE_CACHE") ? "" : " (EIGHTBYTE_CACHE chooses the folder)"}`;
}
