import type { Backend } from "./backend.ts";

/** `writeUtf8` by the standard's means. */
export function encoderWriter(): Backend["writeUtf8"] {
  const encoder = new TextEncoder();
  // Loops ask for the same bytes again and again, and a view is slow to make.
  const last: { bytes?: Uint8Array; start: number; rest: Uint8Array } = { start: 0, rest: new Uint8Array(0) };
  return (text, bytes, start) => {
    if (last.bytes !== bytes || last.start !== start)
      Object.assign(last, { bytes, start, rest: bytes.subarray(start) });
    return encoder.encodeInto(text, last.rest).written;
  };
}
