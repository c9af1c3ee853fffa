// Keeps errno across the runtime's work of linking, which can fall between a call and the one that asks why it failed.
import type { Backend, OperatingSystem } from "./backend.ts";
import { C_LIBRARY } from "./platform.ts";

const ERRNO_LOCATION: Record<OperatingSystem, string> = {
  linux: "__errno_location",
  darwin: "__error",
  windows: "_errno",
  freebsd: "__error",
  netbsd: "__errno",
  openbsd: "__errno",
};

/** Runs an action, and puts this thread's errno back as it was. */
export type ErrnoKeeper = <T>(action: () => T) => T;

/** Its first use finds errno, and may change it. That comes with the first library, before any call of the user's. */
export function errnoKeeper({ os, link, memoryAt }: Backend): ErrnoKeeper {
  let errno: Int32Array | undefined;
  return (action) => {
    if (!errno) {
      const { call } = link({ path: C_LIBRARY[os], name: ERRNO_LOCATION[os] }, { parameters: [], result: "u64" });
      errno = new Int32Array(memoryAt(Number(call()), 4));
    }
    const before = errno[0];
    try {
      return action();
    } finally {
      errno[0] = before;
    }
  };
}
