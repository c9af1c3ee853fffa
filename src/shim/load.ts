// Loads the native shim once for the process, and links its exports.
//   classify, encode  ask its classifier for a plan, and write the question
import type { NativeFunction, NativeType } from "../backends/backend.ts";
import { backend } from "../backends/select.ts";
import { isGlibc, openHandle, programHandle, RTLD_NOW, reopenHandle } from "../loading/dl.ts";
import { loadBytes } from "../loading/from-bytes/from-bytes.ts";
import { LoadedObject } from "../loading/linux/loaded-object.ts";
import { createMemoryFile } from "../loading/linux/memory-file.ts";
import { type LoadedLibrary, loader } from "../loading/loader.ts";
import { hostFormat, requireShim } from "../system/host.ts";
import { once } from "../system/once.ts";
import { OS_BSD, OS_DARWIN, OS_LINUX, OS_WINDOWS, SONAME } from "./generated/contract.ts";

const OS_CODES: Record<string, number | undefined> = { linux: OS_LINUX, darwin: OS_DARWIN, windows: OS_WINDOWS };

/** Where a call by address is slow, such a link is many times quicker to make, which suits a function that runs once. */
export function linkIn(
  library: Shim,
  name: string,
  parameters: readonly NativeType[],
  result: NativeType,
  runsOnce = false,
): NativeFunction {
  const path = runsOnce && backend.linksAddresses === "slowly" ? undefined : library.path;
  const symbol = { path, name, address: loader.find(library.handle, name) };
  return backend.link(symbol, { parameters, result }).call;
}

/** As the runtime must be given it. */
type Shim = Pick<LoadedLibrary, "handle"> & { readonly path: string };

/**
 * The copy that another thread has loaded on Linux. Its soname is an absolute path to nowhere, because Deno opens
 * Node-API modules only by absolute path and keeps /proc for programs with every permission.
 */
function findLoaded(): Shim | undefined {
  if (backend.os !== "linux") return undefined;
  if (isGlibc()) {
    const handle = reopenHandle(SONAME);
    return typeof handle === "bigint" ? { handle, path: SONAME } : undefined;
  }
  // musl knows no library by its soname. It unloads none either, so its list is safe to walk.
  for (let handle = programHandle(); handle !== 0n;) {
    const { soname, path, next } = new LoadedObject(handle);
    if (soname === SONAME) return { handle, path };
    handle = next;
  }
  return undefined;
}

export function shimImage(): Uint8Array {
  const base64 = requireShim("this").images[hostFormat];
  // The oldest Deno lacks the faster way.
  return Uint8Array.fromBase64?.(base64) ?? Uint8Array.from(atob(base64), (unit) => unit.charCodeAt(0));
}

/** The crash report has every program wait for this, and the shim needs none of the care that a library gets. */
function loadQuickly(): Shim | undefined {
  const file = backend.os === "linux" ? createMemoryFile(shimImage()) : "";
  if (typeof file === "string") return undefined;
  // The file stays open, since musl finds a library again only through its file.
  const handle = openHandle(file.path, RTLD_NOW);
  if (typeof handle === "bigint") return findLoaded() ?? { handle, path: file.path };
  file.close();
  return undefined;
}

/** The copy through which a runtime with no FFI already calls C. */
function reopen(path: string): Shim {
  const answer = loader.open(path, { deep: false });
  if (typeof answer === "string") throw new Error(`eightbyte cannot load its native shim: ${answer}`);
  return answer as Shim;
}

function open(): Shim {
  const loaded = findLoaded() ?? (backend.shimFile ? reopen(backend.shimFile()) : loadQuickly());
  if (loaded) return loaded;
  const answer = loadBytes(shimImage(), "shim", { deep: false });
  if (Array.isArray(answer)) throw new Error(`eightbyte cannot load its native shim:\n  ${answer.join("\n  ")}`);
  // Of several threads that load it at once, all use the first copy.
  return findLoaded() ?? (answer as Shim);
}

/** Loads the shim on first use. It is never unloaded, since other threads may be running its code. */
export const shimLibrary: () => Shim = once(() => {
  const library = open();
  const { address, handle } = loader.lookup();
  const start = linkIn(library, "eb_start", ["f64", "word", "i32"], "i32", true);
  if (!start(address, backend.wordFromBigInt(handle), OS_CODES[backend.os] ?? OS_BSD)) {
    throw new Error("eightbyte cannot start its native shim: the system lacks a thread or memory function");
  }
  return library;
});

/** Links one of the shim's exports on first use. */
export function shimFunction(
  name: string,
  parameters: readonly NativeType[],
  result: NativeType,
): () => NativeFunction {
  return once(() => linkIn(shimLibrary(), name, parameters, result));
}
