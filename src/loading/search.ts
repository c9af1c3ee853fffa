// Opens a library from its name, its path or its bytes. The entry of this folder.
//
//   versioned.ts    finds `libx.so.N` and `libx-N.dll` for a short name
//   image-check.ts  refuses bytes that the loader would crash on
//   from-bytes/     loads a library that has no file
//   loader.ts       picks linux/, posix.ts or windows.ts, which each implement interface.ts
//   dl.ts           <dlfcn.h>, for the first two
//   float-state.ts  undoes what constructors do to the thread's arithmetic
//   stdio.ts        keeps what a library prints from being lost
//   allocator.ts    the `malloc` and `free` that libraries use
import { wrongType } from "../abi/errors.ts";
import type { OperatingSystem } from "../backends/backend.ts";
import { C_LIBRARY, MATHS_LIBRARY } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { hostCpu } from "../system/host.ts";
import { loadBytes } from "./from-bytes/from-bytes.ts";
import { problemWithImage } from "./image-check.ts";
import { type LoadedLibrary, type LoadOptions, loader } from "./loader.ts";
import { shareStdio } from "./stdio.ts";
import { versionedDlls, versionedNames } from "./versioned.ts";

const FILE_NAME = /[\\/]|\.(so(\.\d+)*|dylib|dll|exe|drv)$/i;

/** dyld's own search, then the folders of the system, Homebrew and MacPorts, which it does not always cover. */
const DARWIN_FOLDERS = ["", "/usr/lib/", "/usr/local/lib/", "/opt/homebrew/lib/", "/opt/local/lib/"];

const FRAMEWORK_FOLDERS = ["/Library/Frameworks/", "/System/Library/Frameworks/"];

/** In /usr/lib, where dyld's own search ends too, these are stubs that abort whoever loads them. */
const ABORTING_STUB = /^(lib)?(crypto|ssl)(\.dylib)?$/;

/** The files that a name may stand for, in the order to try them. */
export function* candidatesFor(name: string, os: OperatingSystem): Generator<string> {
  if (os === "darwin" && ABORTING_STUB.test(name)) {
    const file = name.replace(ABORTING_STUB, "lib$2.dylib");
    for (const folder of DARWIN_FOLDERS.slice(2)) yield folder + file;
  } else if (os === "darwin" && /^[^/]+\.dylib$/.test(name)) {
    for (const folder of DARWIN_FOLDERS) yield folder + name;
  } else if (FILE_NAME.test(name)) {
    yield name;
  } else if (name === "c") {
    yield C_LIBRARY[os];
  } else if (name === "m") {
    yield MATHS_LIBRARY[os];
  } else if (os === "windows") {
    yield* [`${name}.dll`, `lib${name}.dll`];
    // No rule leads to zlib's own name for its DLL. A digit alone more often makes another library, as in libssh2.
    if (name === "z" || name === "zlib") yield "zlib1.dll";
    yield* versionedDlls(name);
  } else {
    for (const stem of name.startsWith("lib") ? [name, `lib${name}`] : [`lib${name}`]) {
      if (os === "darwin") {
        for (const folder of DARWIN_FOLDERS) yield `${folder}${stem}.dylib`;
      } else {
        yield `${stem}.so`;
        yield* versionedNames(`${stem}.so`);
      }
    }
    if (os === "darwin") for (const folder of FRAMEWORK_FOLDERS) yield `${folder}${name}.framework/${name}`;
  }
}

function pathOfUrl(url: URL): string {
  if (url.protocol !== "file:") throw wrongType("dlopen(): a library's URL", "a file: URL", url.href);
  const path = decodeURIComponent(url.pathname);
  if (backend.os !== "windows") return path;
  return url.hostname ? `//${url.hostname}${path}` : path.slice(1);
}

function nameOf(library: unknown): string {
  const isUrl = library instanceof URL || (typeof library === "string" && /^(file|https?):\/\//.test(library));
  const name = isUrl ? pathOfUrl(new URL(library as string)) : library;
  if (typeof name === "string" && name !== "" && !name.includes("\0")) return name;
  throw wrongType("dlopen(): the library", "a name, a path, a file URL, a list of these, bytes or null", library);
}

function openBytes(bytes: Uint8Array, options: LoadOptions, what: string): LoadedLibrary | string {
  const problem = hostCpu && problemWithImage(bytes, backend.os, hostCpu);
  if (problem) return `${what} ${problem}`;
  const answer = loadBytes(bytes, "library", options);
  if (Array.isArray(answer)) return `${what} cannot be loaded:\n  ${answer.join("\n  ")}`;
  // Deno keeps /proc for programs with every permission.
  return { ...answer, name: "the library", path: answer.path?.startsWith("/proc/") ? undefined : answer.path };
}

/** They are never unloaded, so that one path stays one library. */
const embedded = new Map<string, LoadedLibrary>();

/** A file that only the runtime can see, inside a single executable. */
function openEmbedded(path: string, options: LoadOptions): LoadedLibrary | string | undefined {
  const bytes = embedded.has(path) ? undefined : backend.readEmbedded(path);
  const answer = bytes && openBytes(bytes, options, "its embedded bytes");
  if (typeof answer === "object") embedded.set(path, { ...answer, name: path, close() {} });
  return embedded.get(path) ?? answer;
}

function openByName(library: unknown, options: LoadOptions): LoadedLibrary {
  const names = Array.isArray(library) && library.length > 0 ? library.map(nameOf) : [nameOf(library)];
  const answers = new Map<string, string>();
  for (const name of names) {
    for (const candidate of candidatesFor(name, backend.os)) {
      if (answers.has(candidate)) continue;
      let answer = loader.open(candidate, options);
      if (typeof answer === "string" && candidate === name) answer = openEmbedded(name, options) ?? answer;
      if (typeof answer !== "string") return answer;
      answers.set(candidate, answer);
    }
  }
  const tried = [...answers].map(([candidate, answer]) => `\n  tried ${candidate}: ${answer}`).join("");
  throw new Error(`dlopen(): cannot load ${names.map((name) => JSON.stringify(name)).join(" or ")}${tried}`);
}

function bytesIn(library: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(library)) return new Uint8Array(library.buffer, library.byteOffset, library.byteLength);
  return /ArrayBuffer]$/.test(Object.prototype.toString.call(library))
    ? new Uint8Array(library as ArrayBuffer)
    : undefined;
}

/** Opens the program, some bytes, or the first of a name's candidates that loads. */
export function openLibrary(library: unknown, options: LoadOptions = {}): LoadedLibrary {
  shareStdio();
  if (library === null) return loader.program();
  const bytes = bytesIn(library);
  const answer = bytes ? openBytes(bytes, options, "the bytes") : openByName(library, options);
  if (typeof answer === "string") throw new Error(`dlopen(): ${answer}`);
  return answer;
}
