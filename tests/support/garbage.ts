// Apart from runtime.ts, which needs permissions that some scripts run without.
export const collectGarbage = () => ("Bun" in globalThis ? globalThis.Bun.gc(true) : globalThis.gc());

/** Collects, then fills what was freed, so that a dangling pointer reads something else. */
export function collectAndOverwrite() {
  for (let round = 0; round < 2; round++) {
    collectGarbage();
    for (const size of [64, 4096, 4112, 5017]) {
      for (let count = 0; count < 100; count++) void new Uint8Array(size).fill(9).buffer;
    }
  }
  return 0;
}
