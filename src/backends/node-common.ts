// What Node's two backends have in common.
import type { Backend } from "./backend.ts";
import { followedBy, fromProcess } from "./common.ts";
import { builtin, readIfPresent } from "./platform.ts";

/** An asset of a single executable, by its key or by its path in the executable's own file system. */
function readAsset(path: string): Uint8Array | undefined {
  const sea = process.getBuiltinModule("node:sea") as { isSea(): boolean; getRawAsset(key: string): ArrayBuffer };
  if (!sea.isSea()) return undefined;
  try {
    return new Uint8Array(sea.getRawAsset(path));
  } catch {
    return readIfPresent(path);
  }
}

/** The part of a backend that does not depend on how Node calls C. */
export function fromNode() {
  const { utf8Write } = builtin("node:buffer").Buffer.prototype;
  return {
    ...fromProcess(),
    longestViewThatMoves: 0,
    matchersIgnoreTags: false,
    comparesBigIntsFast: false,
    needsHandleScope: true,
    exitsQuickly: false,
    readEmbedded: readAsset,
    // Unlike TextEncoder, this is one of V8's fast calls.
    writeUtf8: (text, bytes, start) => utf8Write.call(bytes, text, start, bytes.length - start),

    onOutputOpened(listener) {
      for (const name of ["stdout", "stderr"]) {
        const { get } = Object.getOwnPropertyDescriptor(process, name) ?? {};
        let isOpen = false;
        const opened = (): void => {
          if (!isOpen) listener();
          isOpen = true;
        };
        // The first read creates the stream.
        if (get) Reflect.defineProperty(process, name, { get: followedBy(get, opened) });
      }
    },
  } satisfies Partial<Backend>;
}

/** Asking Node is slow, and V8 never moves bytes whose address has been taken. */
export function rememberingAddresses(ask: Backend["addressOf"]): Backend["addressOf"] {
  const addresses = new WeakMap<ArrayBufferView, number>();
  return (view) => {
    let address = addresses.get(view);
    if (address === undefined) {
      address = ask(view);
      addresses.set(view, address);
    }
    return address;
  };
}
