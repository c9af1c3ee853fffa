// Picks the backend for this runtime. The entry of this folder.
//
//   backend.ts                the interface
//   bun.ts, deno.ts, node.ts  implement it, with common.ts and node-common.ts
//   node-api/                 implements it for a Node that has no `node:ffi`
//   cache/                    puts a library's bytes in a file, which that backend needs before it can call C
//   errno.ts                  keeps errno across a link
//   versions.ts               refuses a runtime that is too old
//   platform.ts               names the systems and their C libraries
//   words.ts                  converts between numbers and bigints
import type { Backend } from "./backend.ts";
import { createBunBackend } from "./bun.ts";
import { createDenoBackend, type DenoGlobal } from "./deno.ts";
import { type ErrnoKeeper, errnoKeeper } from "./errno.ts";
import { createNodeBackend, type NodeFfi } from "./node.ts";
import { createNodeApiBackend } from "./node-api/node-api.ts";
import { isAtLeast, NODE_WITH_FFI, requireVersion, unsupportedRuntime } from "./versions.ts";

interface Globals {
  readonly Deno?: unknown;
  readonly navigator?: { readonly userAgent?: string };
  readonly process?: { readonly versions?: Record<string, string | undefined> };
}

function selectOnNode(): Backend {
  const { electron, node } = process.versions;
  if (electron) {
    throw new Error(
      "eightbyte cannot run in Electron, which forbids ArrayBuffers over C's memory. Use it in a child process that runs Node.",
    );
  }
  requireVersion("Node", node);
  const ffi = isAtLeast(node, NODE_WITH_FFI) && (process.getBuiltinModule("node:ffi") as NodeFfi | undefined);
  return ffi ? createNodeBackend(ffi) : createNodeApiBackend();
}

/** Polyfills define `Deno`, `Bun`, `navigator` and `process`, so no one global tells. */
function select(): Backend {
  const globals = globalThis as Globals;
  const deno = globals.Deno as DenoGlobal | undefined;
  // Deno takes milliseconds to create `process`.
  if (deno && globals.navigator?.userAgent?.startsWith("Deno/")) return createDenoBackend(deno);
  const versions = globals.process?.versions;
  if (versions?.bun) return createBunBackend();
  if (versions?.node && !versions.deno) return selectOnNode();
  if (deno) return createDenoBackend(deno);
  throw unsupportedRuntime("none of them");
}

const selected = select();

/** For eightbyte's own work, much of which is put off until a function's first use. */
export const keepingErrno: ErrnoKeeper = errnoKeeper(selected);

/** Creating it loads no native code and needs no permission. */
export const backend: Backend = {
  ...selected,
  link: (symbol, signature) => keepingErrno(() => selected.link(symbol, signature)),
};
