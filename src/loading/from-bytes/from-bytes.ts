// Loads a library that has no file: the shim, `dlopen(bytes)`, and what a single executable embeds.
//
//   ownership.ts  asks the system about the folders above the cache
import { type CacheUser, cacheFolder, loadFromCache } from "../../backends/cache/cache.ts";
import { builtin } from "../../backends/platform.ts";
import { backend, keepingErrno } from "../../backends/select.ts";
import { isWindows } from "../../system/host.ts";
import { environmentVariable, systemFunction } from "../../system/libc.ts";
import { createMemoryFile } from "../linux/memory-file.ts";
import { type LoadedLibrary, type LoadOptions, loader } from "../loader.ts";
import { windowsVariable } from "../windows.ts";
import { exists, ownershipOf, withoutLinks } from "./ownership.ts";

const geteuid = systemFunction("geteuid", [], "u32");

/** It asks the C library, since a runtime may want a permission for each answer. */
const user: CacheUser = {
  os: backend.os,
  userId: () => geteuid()() as number,
  exists,
  withoutLinks,
  ownershipOf,
  folder: () => cacheFolder(backend.os, isWindows ? windowsVariable : environmentVariable),
};

/** Where a policy or a missing /proc is in the way, a real file may still load. */
function isAboutTheFile(answer: string, path: string): boolean {
  const reason = answer.split(`${path}: `)[1] ?? "";
  return /^(cannot open|failed to map|No such file|Permission denied|Operation not permitted)/.test(reason);
}

function loadFromMemory(
  bytes: Uint8Array,
  options: LoadOptions,
): LoadedLibrary | { failure: string; isFinal: boolean } {
  const file = createMemoryFile(bytes);
  if (typeof file === "string") return { failure: file, isFinal: false };
  const answer = loader.open(file.path, options);
  if (typeof answer === "string") {
    file.close();
    return { failure: answer.replaceAll(file.path, "the library"), isFinal: !isAboutTheFile(answer, file.path) };
  }
  // The file stays open while it is loaded, since musl finds a library again only through its file.
  return {
    ...answer,
    close(staysMapped) {
      answer.close(staysMapped);
      file.close();
    },
  };
}

function loadFromFile(bytes: Uint8Array, label: string, options: LoadOptions): LoadedLibrary | string {
  const hash = builtin("node:crypto").createHash("sha256").update(bytes).digest("hex").slice(0, 32);
  return loadFromCache(user, bytes, `${label}-${hash}`, (path) => loader.open(path, options));
}

/** The library, or why each way failed. `label` begins the name of its file, if it needs one. */
export function loadBytes(bytes: Uint8Array, label: string, options: LoadOptions): LoadedLibrary | string[] {
  const inMemory = backend.os === "linux" ? loadFromMemory(bytes, options) : undefined;
  if (inMemory && "handle" in inMemory) return inMemory;
  const failures = inMemory ? [`from memory: ${inMemory.failure}`] : [];
  if (inMemory?.isFinal) return failures;
  const answer = keepingErrno(() => loadFromFile(bytes, label, options));
  return typeof answer === "string" ? [...failures, answer] : answer;
}
