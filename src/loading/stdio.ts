// Keeps C's output as whole as in a C program: it waits for a full pipe, and is flushed at exit.
import { backend } from "../backends/select.ts";
import { isWindows } from "../system/host.ts";
import { callSystem, systemFunction } from "../system/libc.ts";
import { findSymbol, isGlibc, programHandle } from "./dl.ts";

const [F_GETFL, F_SETFL] = [3, 4];
const O_NONBLOCK = backend.os === "linux" ? 0x800 : 4;
const OUTPUTS = [1, 2];

/** fcntl is variadic, and macOS may read its third argument from the stack. So there the value fills every place up to that. */
const FLAG_PLACES = backend.os === "darwin" ? 7 : 1;

const fcntl = systemFunction("fcntl", Array(2 + FLAG_PLACES).fill("i32"), "i32");
const fflush = systemFunction("fflush", ["word"], "i32");

function control(descriptor: number, command: number, flags: number): number {
  return fcntl()(descriptor, command, ...Array(FLAG_PLACES).fill(flags)) as number;
}

/** C's streams drop what a non-blocking descriptor refuses. */
function makeOutputBlock(): void {
  for (const descriptor of OUTPUTS) {
    const flags = control(descriptor, F_GETFL, 0);
    if (flags > 0 && flags & O_NONBLOCK) control(descriptor, F_SETFL, flags & ~O_NONBLOCK);
  }
}

function flushAtExit(): void {
  // glibc's `exit` does the same. It runs after every listener, and does not wait for a stream that a thread is reading.
  const cleanUp = isGlibc() ? findSymbol(programHandle(), "fcloseall") : 0;
  if (cleanUp === 0) backend.onExit(() => callSystem(fflush, 0n));
  else callSystem(systemFunction("__cxa_at_quick_exit", ["word", "word"], "i32"), BigInt(cleanUp), 0n);
}

let isWatching = false;

/** To be called before a library's code runs. */
export function shareStdio(): void {
  if (isWindows) return;
  makeOutputBlock();
  if (isWatching) return;
  isWatching = true;
  backend.onOutputOpened(makeOutputBlock);
  if (backend.exitsQuickly) flushAtExit();
}
