// Apart from runtime.ts, which needs permissions that some scripts run without.
export const collectGarbage = () => ("Bun" in globalThis ? globalThis.Bun.gc(true) : globalThis.gc());

/** Collects, then fills what was freed, so that a dangling pointer reads something else. */
export function collectAndOverwrite() {
  for (let round = 0; round < 2; round++) {
    collectGarbage();
    for (const size of [64, 317, 1000, 4096, 4112, 5017]) {
      for (let count = 0; count < 100; count++) void new Uint8Array(size).fill(9).buffer;
    }
  }
  return 0;
}

/** Collects in several turns of the event loop, so that weak references are cleared and finalizers run. */
export async function collectFully(rounds = 2) {
  for (let round = 0; round < rounds; round++) {
    await new Promise((resolve) => setTimeout(resolve));
    collectAndOverwrite();
  }
  await new Promise((resolve) => setTimeout(resolve));
}

/** Collects until `isDone`, and says whether that came. An engine may find a stale pointer to garbage for a while. */
export async function collectUntil(isDone) {
  for (let round = 0; round < 50 && !isDone(); round++) await collectFully(1);
  return isDone();
}

/** JavaScriptCore takes any word on the stack for a pointer, so a piece of garbage can outlive any number of collections. */
export const IS_CONSERVATIVE = "Bun" in globalThis;

/** Makes glibc overwrite what is freed. Bun has an allocator of its own, for which `collectAndOverwrite` does that. */
export const POISON = { MALLOC_PERTURB_: "165", GLIBC_TUNABLES: "glibc.malloc.tcache_count=0" };
