// Reads this process's memory through /proc, where a read of what has gone is no crash.
import { callSystem, systemFunction } from "../../system/libc.ts";

const O_CLOEXEC = 0x80000;

const open = systemFunction("open", ["word", "i32"], "i32");
const pread = systemFunction("pread", ["i32", "word", "word", "word"], "i64");
const close = systemFunction("close", ["i32"], "i32");

/** What `use` gives, or undefined without /proc. `read` gives zeros from the first byte that cannot be read. */
export function readingMemory<T>(use: (read: (address: number, size: number) => Uint8Array) => T): T | undefined {
  const memory = callSystem(open, "/proc/self/mem", O_CLOEXEC) as number;
  if (memory < 0) return undefined;
  try {
    return use((address, size) => {
      const bytes = new Uint8Array(size);
      if (size > 0) callSystem(pread, memory, bytes, BigInt(size), BigInt(address));
      return bytes;
    });
  } finally {
    callSystem(close, memory);
  }
}
