// Which of a library's files must stay mapped after it is closed, since the process may still run their code. glibc only.

import { namesInFolder } from "../../system/files.ts";
import { hostCpu } from "../../system/host.ts";
import { callSystem, systemFunction } from "../../system/libc.ts";
import { openHandle, RTLD_LAZY } from "../dl.ts";
import { forEachNeeded, type LoadedObject, type Reference } from "./loaded-object.ts";
import { syscall } from "./memory-file.ts";
import { readingMemory } from "./own-memory.ts";

const NOLOAD_AND_NODELETE = 0x1004;
const SIGNALS = 64;
/** glibc's record of a thread has its robust list, and within this many bytes after that, its start routine. */
const THREAD_RECORD_REST = 1536;

/** These hand the process some code or data, and nothing says whether it still has that. */
const LEAVES_SOMETHING =
  /^(_*pthread_key_create|tss_create|timer_create|on_exit|putenv|clone|_ZNSt6thread15_M_start_thread.*)$/;
const STARTS_THREADS = /^(pthread|thrd)_create$/;
/** glibc itself keeps the library of a `thread_local` destructor that has yet to run. */
const DESTROYS_WITH_THREAD = /^__cxa_thread_atexit(_impl)?$/;
const HANDLES_SIGNALS = /^(sigaction|(bsd_|_*sysv_)?signal)$/;

const sigaction = systemFunction("sigaction", ["i32", "word", "word"], "i32");

function signalHandlers(): number[] {
  const action = new BigUint64Array(32);
  return Array.from({ length: SIGNALS }, (_, index) =>
    callSystem(sigaction, index + 1, 0n, action) === 0 ? Number(action[0]) : 0,
  );
}

/** Words among which is the start routine of every thread, or undefined if the system does not tell. */
function threadRecords(): number[] | undefined {
  if (!hostCpu) return undefined;
  const number = BigInt(hostCpu.loaderSyscalls.get_robust_list);
  const list = new BigUint64Array(2);
  // A thread may end and take its memory with it.
  const words = readingMemory((read) =>
    namesInFolder("/proc/self/task")
      .filter((name) => /^\d+$/.test(name))
      .flatMap((thread) => {
        if (callSystem(syscall, number, BigInt(thread), list, list.subarray(1)) !== 0n) return [];
        // A thread that has only just been created has not registered its list.
        if (list[0] === 0n) return [Number.NaN];
        return Array.from(new BigUint64Array(read(Number(list[0]), THREAD_RECORD_REST).buffer), Number);
      }),
  );
  return !words?.length || words.includes(Number.NaN) ? undefined : words;
}

/** Whether eightbyte or glibc can have a reason to keep a file that nothing needs any more. */
export function mayOutlastClose(object: LoadedObject): boolean {
  const reasons = [LEAVES_SOMETHING, STARTS_THREADS, HANDLES_SIGNALS, DESTROYS_WITH_THREAD];
  const isReason = (reference: Reference): boolean =>
    reference.own === 0 ? reasons.some((pattern) => pattern.test(reference.name)) : reference.isUnique;
  return object.asksToStay || object.references(true).some(isReason);
}

const kept = new Set<bigint>();

/** Makes those files permanent. All others still unload. */
export function keepWhatMayRun(library: bigint): void {
  let threads: { words: number[] | undefined } | undefined;
  function mayRun(object: LoadedObject): boolean {
    const imports = object
      .references(true)
      .filter(({ own }) => own === 0)
      .map(({ name }) => name);
    const uses = (pattern: RegExp): boolean => imports.some((name) => pattern.test(name));
    const hasCode = (address: number): boolean => object.hasCodeAt(address);
    if (uses(LEAVES_SOMETHING) || (uses(HANDLES_SIGNALS) && signalHandlers().some(hasCode))) return true;
    if (!uses(STARTS_THREADS)) return false;
    threads ??= { words: threadRecords() };
    return threads.words?.some(hasCode) ?? true;
  }
  forEachNeeded(library, (object, handle) => {
    if (kept.has(handle) || !mayRun(object)) return;
    openHandle(object.path, RTLD_LAZY | NOLOAD_AND_NODELETE);
    kept.add(handle);
  });
}
