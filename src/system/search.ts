import { wrongType } from "../abi/errors.ts";
import { C_LIBRARY, type OperatingSystem } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { type LoadedLibrary, loader } from "./loader.ts";
import { versionedNames } from "./versioned.ts";

const FILE_NAME = /[\\/]|\.(so(\.\d+)*|dylib|dll|exe|drv)$/i;

/** msvcrt.dll has only C89's maths, and ucrtbase.dll has no printf. */
const MATHS_LIBRARY: Record<OperatingSystem, string> = {
  linux: "libm.so.6",
  darwin: C_LIBRARY.darwin,
  windows: "ucrtbase.dll",
  freebsd: "libm.so.5",
  netbsd: "libm.so",
  openbsd: "libm.so",
};

/** dyld's own search, then the folders of the system, Homebrew and MacPorts, which it does not always cover. */
const DARWIN_FOLDERS = ["", "/usr/lib/", "/usr/local/lib/", "/opt/homebrew/lib/", "/opt/local/lib/"];

/** The files that a name may stand for, in the order to try them. */
export function* candidatesFor(name: string, os: OperatingSystem): Generator<string> {
  if (FILE_NAME.test(name)) {
    yield name;
  } else if (name === "c") {
    yield C_LIBRARY[os];
  } else if (name === "m") {
    yield MATHS_LIBRARY[os];
  } else if (os === "windows") {
    yield* [`${name}.dll`, `lib${name}.dll`];
  } else {
    for (const stem of name.startsWith("lib") ? [name, `lib${name}`] : [`lib${name}`]) {
      if (os === "darwin") {
        for (const folder of DARWIN_FOLDERS) yield `${folder}${stem}.dylib`;
      } else {
        yield `${stem}.so`;
        yield* versionedNames(`${stem}.so`);
      }
    }
    if (os === "darwin") yield `/System/Library/Frameworks/${name}.framework/${name}`;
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
  throw wrongType("dlopen(): the library", "a name, a path, a file URL or a list of these", library);
}

/** Opens the first of `library`'s candidates that loads. */
export function openLibrary(library: unknown, global: boolean): LoadedLibrary {
  const names = Array.isArray(library) && library.length > 0 ? library.map(nameOf) : [nameOf(library)];
  const answers = new Map<string, string>();
  for (const name of names) {
    for (const candidate of candidatesFor(name, backend.os)) {
      if (answers.has(candidate)) continue;
      const answer = loader.open(candidate, global);
      if (typeof answer !== "string") return answer;
      answers.set(candidate, answer);
    }
  }
  const tried = [...answers].map(([candidate, answer]) => `\n  tried ${candidate}: ${answer}`).join("");
  throw new Error(`dlopen(): cannot load ${names.map((name) => JSON.stringify(name)).join(" or ")}${tried}`);
}
