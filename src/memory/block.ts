// Allocates bytes that never move, and copies them.
import { alignUp } from "../abi/types.ts";
import { backend } from "../backends/select.ts";

/** Bytes that never move, and that live as long as `view` does. */
export interface Block {
  readonly view: DataView;
  readonly offset: number;
  readonly address: number;
}

/** Small blocks share a slab, because an ArrayBuffer of their own takes far longer to make. */
const SLAB_SIZE = 4096;
const LARGEST_SHARED = 256;

let slab: Block | undefined;
let slabUsed = SLAB_SIZE;

function allocateAlone(size: number, align: number): Block {
  const buffer = new ArrayBuffer(size + align);
  const start = backend.addressOf(new Uint8Array(buffer));
  // numberFromBigInt gives -1 for such an address, and Bun rounds it.
  if (!(start > 0 && Number.isSafeInteger(start)))
    throw new Error("eightbyte needs addresses below 2^53, and this heap's carry tags. Turn memory tagging off.");
  const address = alignUp(start, align);
  return { view: new DataView(buffer), offset: address - start, address };
}

/** Zeroed, and aligned to at least 16 bytes, as malloc's are. */
export function allocateBlock(size: number, align: number): Block {
  if (size > LARGEST_SHARED || align > 16) return allocateAlone(size, Math.max(align, 16));
  // With a gap, so that the address just past one block is never that of the next.
  const taken = (size + 16) & -16;
  if (!slab || slabUsed + taken > SLAB_SIZE) {
    slab = allocateAlone(SLAB_SIZE, 16);
    slabUsed = 0;
  }
  const block = { view: slab.view, offset: slab.offset + slabUsed, address: slab.address + slabUsed };
  slabUsed += taken;
  return block;
}

export function bytesOf(view: DataView, at: number, size: number): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset + at, size);
}

/** Integers, since an engine may change the bits of a float that is NaN. */
export function copyBytes(to: DataView, toAt: number, from: DataView, fromAt: number, size: number): void {
  if (size > 128) {
    bytesOf(to, toAt, size).set(bytesOf(from, fromAt, size));
    return;
  }
  let done = 0;
  for (; done + 4 <= size; done += 4) to.setInt32(toAt + done, from.getInt32(fromAt + done, true), true);
  for (; done < size; done++) to.setUint8(toAt + done, from.getUint8(fromAt + done));
}
