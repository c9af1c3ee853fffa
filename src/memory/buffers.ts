// The user's buffers: what counts as one, and where it lies.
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
  if (!isView && !isBuffer(buffer)) return undefined;
  if ((buffer as ArrayBuffer).detached) throw new TypeError(`${site} must be a usable buffer, got a detached one`);
  if (!isView) return new Uint8Array(buffer as ArrayBuffer);
  return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
}

/** Also knows buffers from another realm, such as a test runner's, which `instanceof` does not. */
function isBuffer(value: unknown): boolean {
  if (typeof value !== "object" || value === null || !("byteLength" in value)) return false;
  try {
    new DataView(value as ArrayBuffer, 0, 0);
    return true;
  } catch {
    return (value as ArrayBuffer).detached === true;
  }
}

export function addressOfView(view: ArrayBufferView): number {
  return view.byteLength === 0 ? emptyBlock().address : backend.addressOf(view);
}

export function isResizable(view: ArrayBufferView): boolean {
  const buffer = view.buffer as { resizable?: boolean; growable?: boolean };
  return buffer.resizable === true || buffer.growable === true;
}
