import type { NativeFunction, NativeType } from "../backends/backend.ts";
import { backend } from "../backends/select.ts";
import { type LoadedLibrary, loader } from "../system/loader.ts";
import { once } from "../system/once.ts";
import { loadFromCache } from "./from-cache.ts";
import { loadFromMemory } from "./from-memory.ts";
import { OS_BSD, OS_DARWIN, OS_LINUX, OS_WINDOWS } from "./generated/contract.ts";

const OS_CODES: Record<string, number | undefined> = { linux: OS_LINUX, darwin: OS_DARWIN, windows: OS_WINDOWS };

function linkIn(library: LoadedLibrary, name: string, parameters: readonly NativeType[], result: NativeType) {
  const symbol = { path: library.path, name, address: loader.find(library.handle, name) };
  return backend.link(symbol, { parameters, result }).call;
}

function open(): LoadedLibrary {
  const failures: string[] = [];
  for (const load of backend.os === "linux" ? [loadFromMemory, loadFromCache] : [loadFromCache]) {
    const answer = load();
    if (typeof answer !== "string") return answer;
    failures.push(answer);
  }
  throw new Error(`eightbyte cannot load its native shim:\n  ${failures.join("\n  ")}`);
}

/** Throws where the shim cannot run. `need` says what asked for it, and why. */
export function requireX64(need: string): void {
  if (backend.isX64) return;
  throw new Error(`${need}. That takes eightbyte's native shim, which runs only on x86-64 CPUs.`);
}

/** Loads the shim on first use. It is never unloaded, since other threads may be running its code. */
export const shimLibrary: () => LoadedLibrary = once(() => {
  const library = open();
  const { address, handle } = loader.lookup();
  const start = linkIn(library, "eb_start", ["f64", "word", "i32"], "i32");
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
