// Which of a library's files must stay mapped after it is closed, since the process may still run their code. glibc only.

import { namesInFolder } from "../../system/files.ts";
import { hostCpu } from "../../system/host.ts";
import { callSystem, systemFunction } from "../../system/libc.ts";
import { openHandle, RTLD_LAZY } from "../dl.ts";
import { forEachNeeded, type LoadedObject } from "./loaded-object.ts";
import { syscall } from "./memory-file.ts";

const NOLOAD_AND_NODELETE = 0x1004;
const SIGNALS = 64;
/** glibc's record of a thread has its robust list, and within this many bytes after that, its start routine. */
const THREAD_RECORD_REST = 1536;

/** These hand the process some code or data, and nothing says whether it still has that. */
const LEAVES_SOMETHING =
  /^(_*pthread_key_create|tss_create|timer_create|on_exit|putenv|clone|_ZNSt6thread15_M_start_thread.*)$/;
const STARTS_THREADS = /^(pthread|thrd)_create$/;
const HANDLES_SIGNALS = /^(sigaction|(bsd_|_*sysv_)?signal)$/;

const sigaction = systemFunction("sigaction", ["i32", "word", "word"], "i32");
const open = systemFunction("open", ["word", "i32"], "i32");
const pread = systemFunction("pread", ["i32", "word", "word", "word"], "i64");
const close = systemFunction("close", ["i32"], "i32");

function signalHandlers(): number[] {
  const action = new BigUint64Array(32);
  return Array.from({ length: SIGNALS }, (_, index) =>
    callSystem(sigaction, index + 1, 0n, action) === 0 ? Number(action[0]) : 0,
  );
}

/** Words among which is the start routine of every thread, or undefined if the system does not tell. */
function threadRecords(): number[] | undefined {
  if (!hostCpu) return undefined;
  // Through a file, since a thread may end and take its memory with it.
  const memory = callSystem(open, "/proc/self/mem", 0) as number;
  if (memory < 0) return undefined;
  const [list, record] = [new BigUint64Array(2), new BigUint64Array(THREAD_RECORD_REST / 8)];
  const words: number[] = [];
  for (const thread of namesInFolder("/proc/self/task").filter((name) => /^\d+$/.test(name))) {
    const isKnown =
      callSystem(syscall, BigInt(hostCpu.loaderSyscalls.get_robust_list), BigInt(thread), list, list.subarray(1)) ===
      0n;
    // A thread that has only just been created has not registered its list.
    if (isKnown && list[0] === 0n) words.push(Number.NaN);
    const size = isKnown ? Number(callSystem(pread, memory, record, BigInt(record.byteLength), list[0])) : 0;
    words.push(...Array.from(record.subarray(0, Math.max(size, 0) >> 3), Number));
  }
  callSystem(close, memory);
  return words.length === 0 || words.includes(Number.NaN) ? undefined : words;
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
