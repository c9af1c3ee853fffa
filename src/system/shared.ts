// What all copies of eightbyte on one thread share. docs/internals.md states it: a change needs a new version.

export interface Shared {
  /** What the last `errno: true` call left. */
  errno: number;
  lastError: number;
  /** Not zero while a callback's error waits for the call that led to it. */
  readonly alert: Int32Array;
  error: unknown;
  /** The shim's state for guarded calls. The first element is not zero while a longjmp unwinds JavaScript. */
  readonly guard: Int32Array;
  /** How many callbacks are running, one within another. */
  callbackDepth: number;
  /** How many callbacks are open. An older copy leaves it out. */
  openCallbacks?: Int32Array;
  /** How often a thread that is not one of ours has called back. It may still be running any library's code. */
  foreignCalls: number;
  /** What was opened with `global: true`, in order. */
  readonly globalLibraries: string[];
}

const GUARD_BYTES = 256;
const KEY = Symbol.for("eightbyte.shared.1");

function findOrCreate(): Shared {
  const alert = new Int32Array(new ArrayBuffer(4));
  const value = {
    errno: 0,
    lastError: 0,
    alert,
    guard: new Int32Array(new ArrayBuffer(GUARD_BYTES)),
    error: undefined,
    callbackDepth: 0,
    foreignCalls: 0,
    globalLibraries: [],
  };
  // This fails, harmlessly, if another copy came first or the global object is frozen.
  Reflect.defineProperty(globalThis, KEY, { value });
  return (globalThis as { [KEY]?: Shared })[KEY] ?? value;
}

export const shared: Shared = findOrCreate();

shared.openCallbacks ??= new Int32Array(new ArrayBuffer(4));
export const openCallbacks: Int32Array = shared.openCallbacks;
