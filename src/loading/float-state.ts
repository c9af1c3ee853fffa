// Keeps the thread's floating-point modes across loading and unloading.
import { MATHS_LIBRARY } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { isWindows } from "../system/host.ts";
import { callSystem, systemFunction } from "../system/libc.ts";

/** The bits of `_controlfp` for exceptions, rounding and denormals. */
const WINDOWS_MODES = 0x0308031f;

const fegetenv = systemFunction("fegetenv", ["word"], "i32", MATHS_LIBRARY[backend.os]);
const fesetenv = systemFunction("fesetenv", ["word"], "i32", MATHS_LIBRARY[backend.os]);
const controlfp = systemFunction("_controlfp", ["i32", "i32"], "i32");

/** Undoes what a library's constructors do to this thread's arithmetic. With -Ofast, they flush tiny numbers to zero. */
export function keepingFloatState<T>(action: () => T): T {
  const state = new Uint8Array(64);
  const modes = isWindows ? (callSystem(controlfp, 0, 0) as number) : callSystem(fegetenv, state);
  // Linked first, so that little runs in the library's modes.
  if (!isWindows) fesetenv();
  try {
    return action();
  } finally {
    if (isWindows) callSystem(controlfp, modes as number, WINDOWS_MODES);
    else callSystem(fesetenv, state);
  }
}
