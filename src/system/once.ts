// Puts work off until its first use.

/** Runs `create` on first use. If it throws, the next use tries again. */
export function once<T extends object>(create: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= create());
}
