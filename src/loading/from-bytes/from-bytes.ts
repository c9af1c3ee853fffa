// Loads a library that has no file: the shim, `dlopen(bytes)`, and what a single executable embeds.
//
//   cache.ts           from a file in the user's cache folder, where memory will not do
//   private-folder.ts  checks that no other user could change that file
//   ownership.ts       asks the system about the folders above it
import { backend, keepingErrno } from "../../backends/select.ts";
import { createMemoryFile } from "../linux/memory-file.ts";
import { type LoadedLibrary, type LoadOptions, loader } from "../loader.ts";
import { loadFromCache } from "./cache.ts";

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

/** The library, or why each way failed. `label` begins the name of its file, if it needs one. */
export function loadBytes(bytes: Uint8Array, label: string, options: LoadOptions): LoadedLibrary | string[] {
  const inMemory = backend.os === "linux" ? loadFromMemory(bytes, options) : undefined;
  if (inMemory && "handle" in inMemory) return inMemory;
  const failures = inMemory ? [`from memory: ${inMemory.failure}`] : [];
  if (inMemory?.isFinal) return failures;
  const answer = keepingErrno(() => loadFromCache(bytes, label, options));
  return typeof answer === "string" ? [...failures, answer] : answer;
}
