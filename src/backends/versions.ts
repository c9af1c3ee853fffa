// Refuses a runtime that is too old.

/** The oldest releases that pass the tests. Earlier ones pass some values wrongly, or crash. */
export const OLDEST = { Bun: "1.4.0", Deno: "2.3.2", Node: "22.18.0" } as const;

/** The first release with `node:ffi`. */
export const NODE_WITH_FFI = "26.1.0";

export function unsupportedRuntime(found: string): Error {
  const { Bun, Deno, Node } = OLDEST;
  return new Error(`eightbyte needs at least Bun ${Bun}, Deno ${Deno} or Node ${Node}, and this is ${found}`);
}

export function isAtLeast(version: string, oldest: string): boolean {
  const parts = version.split(".").map((part) => Number.parseInt(part, 10));
  const differences = oldest.split(".").map((part, index) => parts[index] - Number(part));
  return (differences.find(Boolean) ?? 0) >= 0;
}

export function requireVersion(runtime: keyof typeof OLDEST, version: string): void {
  if (!isAtLeast(version, OLDEST[runtime])) throw unsupportedRuntime(`${runtime} ${version}`);
}
