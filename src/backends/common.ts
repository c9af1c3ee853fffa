// The parts that two of the backends have in common.
import type { Backend } from "./backend.ts";
import { operatingSystem } from "./platform.ts";

/** The part of a backend that Bun and Node both take from `process`. */
export function fromProcess(): Pick<Backend, "os" | "architecture" | "onExit" | "env"> {
  return {
    os: operatingSystem(process.platform),
    architecture: process.arch,
    onExit: (listener) => void process.once("exit", listener),
    env: (name) => process.env[name],
  };
}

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

export type Method = (this: unknown, ...values: unknown[]) => unknown;

/** A method that does what `method` does, and then calls `listener`. */
export function followedBy(method: Method, listener: () => void): () => unknown {
  return function (this: unknown, ...values: unknown[]) {
    const result = method.apply(this, values);
    listener();
    return result;
  };
}
