// Picks the backend for this runtime. The entry of this folder.
//
//   backend.ts                the interface
//   bun.ts, deno.ts, node.ts  implement it, with common.ts
//   versions.ts               refuses a runtime that is too old
//   platform.ts               names the systems and their C libraries
//   words.ts                  converts between numbers and bigints
import type { Backend } from "./backend.ts";
import { createBunBackend } from "./bun.ts";
import { createDenoBackend, type DenoGlobal } from "./deno.ts";
import { createNodeBackend } from "./node.ts";
import { unsupportedRuntime } from "./versions.ts";

function select(): Backend {
  const globals = globalThis as { Bun?: unknown; Deno?: unknown; process?: unknown };
  if (globals.Deno) return createDenoBackend(globals.Deno as DenoGlobal);
  if (globals.Bun) return createBunBackend();
  if (globals.process) return createNodeBackend();
  throw unsupportedRuntime("none of them");
}

/** Creating it loads no native code and needs no permission. */
export const backend: Backend = select();
