// Refuses a runtime that is too old.

/** The oldest releases that pass the tests. Earlier ones pass some values wrongly, or crash. */
export const OLDEST = { Bun: "1.4.0", Deno: "2.3.2", Node: "26.1.0" } as const;

/** From this release on, `node:ffi` needs no flag. */
const NODE_WITHOUT_FLAG = "26.9.0";

export function unsupportedRuntime(found: string): Error {
  const { Bun, Deno, Node } = OLDEST;
  const node = `Node ${NODE_WITHOUT_FLAG} (${Node} with --experimental-ffi)`;
  return new Error(`eightbyte needs at least Bun ${Bun}, Deno ${Deno} or ${node}, and this is ${found}`);
}

export function requireVersion(runtime: keyof typeof OLDEST, version: string): void {
  const parts = version.split(".").map((part) => Number.parseInt(part, 10));
  const differences = OLDEST[runtime].split(".").map((oldest, index) => parts[index] - Number(oldest));
  if ((differences.find(Boolean) ?? 0) < 0) throw unsupportedRuntime(`${runtime} ${version}`);
}
