// Keeps memory alive that C knows only by its address.

/** Always zero, which no optimiser can know. */
const never = new Int32Array(1);
const kept: unknown[] = [];

/** Engines collect an object after its last use. This is a use. */
export function keepUntilHere(value: unknown): void {
  if (never[0] !== 0) kept.push(value);
}

const MOST_BUFFERS = 256;
const LEAST_BUFFERS = 4;
const MOST_BYTES = 32 << 20;

const noBuffers = () => ({ newer: [] as object[], older: [] as object[], newerBytes: 0 });
let held = noBuffers();

function forget(): void {
  held = noBuffers();
}

/**
 * Keeps the latest buffers until the running code ends or awaits. Programs write `f(ptr(encode(a)), ptr(encode(b)))`,
 * which JavaScriptCore forgives because it takes any word on the stack for a reference. V8 would free the first.
 */
export function keepForNow(buffer: { readonly byteLength: number }): void {
  const { newer, newerBytes } = held;
  if (newer.length === 0) queueMicrotask(forget);
  else if (newer[newer.length - 1] === buffer) return;
  if (newer.length >= (newerBytes > MOST_BYTES ? LEAST_BUFFERS : MOST_BUFFERS)) held = { ...noBuffers(), older: newer };
  held.newer.push(buffer);
  held.newerBytes += buffer.byteLength;
}
