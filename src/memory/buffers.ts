import { backend } from "../backends/select.ts";
import { once } from "../system/once.ts";
import { allocateBlock } from "./block.ts";

/** What an empty buffer points to. Runtimes would pass NULL, which C takes for no buffer at all. */
const emptyBlock = once(() => allocateBlock(16, 16));

/** The view itself, a view of a whole buffer, or undefined for anything else. */
export function asView(value: unknown, site: string): ArrayBufferView | undefined {
  const isView = ArrayBuffer.isView(value);
  // A DataView's length throws once it is detached, and a typed array's is zero.
  if (isView && (value as Uint8Array).length > 0) return value;
  const buffer = isView ? value.buffer : value;
  if (!isView && !(buffer instanceof ArrayBuffer) && !isShared(buffer)) return undefined;
  if ((buffer as ArrayBuffer).detached) throw new TypeError(`${site} must be a usable buffer, got a detached one`);
  if (!isView) return new Uint8Array(buffer as ArrayBuffer);
  return value instanceof DataView ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : value;
}

function isShared(value: unknown): boolean {
  return typeof SharedArrayBuffer === "function" && value instanceof SharedArrayBuffer;
}

export function addressOfView(view: ArrayBufferView): number {
  return view.byteLength === 0 ? emptyBlock().address : backend.addressOf(view);
}

export function isResizable(view: ArrayBufferView): boolean {
  const buffer = view.buffer as { resizable?: boolean; growable?: boolean };
  return buffer.resizable === true || buffer.growable === true;
}
