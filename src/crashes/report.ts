// Starts the crash report of native/crash, and gives it the JavaScript half. The entry of this folder.
//
//   check.ts      EIGHTBYTE_CHECK=1, which makes a copy that C has kept fault
//   call-site.ts  reads the call and the program's lines from the stack
//   settings.ts   the two variables
import { builtin } from "../backends/platform.ts";
import { backend, keepingErrno } from "../backends/select.ts";
import { findSymbol, isGlibc, programHandle } from "../loading/dl.ts";
import { standInFor } from "../loading/linux/deep.ts";
import { ASYNC_NAME_SIZE, CRASH_ANSWER_SIZE } from "../shim/generated/contract.ts";
import { linkIn, shimFunction, shimLibrary } from "../shim/load.ts";
import { once } from "../system/once.ts";
import { shared } from "../system/shared.ts";
import { callBelow } from "./call-site.ts";
import { settings } from "./settings.ts";

const roomForName = shimFunction("eb_report_name", ["f64"], "f64");

const MOST_LINES = 10;

let answer = 0;

/** Into zeroed memory, leaving a NUL. */
function put(text: string, address: number, size: number): void {
  new TextEncoder().encodeInto(text, new Uint8Array(backend.memoryAt(address, size - 1)));
}

/** Runs on the crashed thread, as if C had called back. */
function tell(): void {
  try {
    const { site, lines } = callBelow(tell, MOST_LINES);
    put(`${site.slice(0, 200)}\0${lines.join("")}`, answer, CRASH_ANSWER_SIZE);
  } catch {
    // The report then has only C's half.
  }
}

function install(): void {
  const program = backend.wordFromBigInt(programHandle());
  const start = linkIn(shimLibrary(), "eb_report_start", ["word", "f64", "f64"], "f64", true);
  const entry = backend.createEntry?.(tell) ?? 0;
  answer = start(program, backend.addressOf(shared.guard), entry) as number;
  if (answer === 0) return;
  if (isGlibc()) standInFor("pthread_create", findSymbol(shimLibrary().handle, "eb_create_thread"));
  if (entry !== 0) return;
  const module: { exports: { watch?(receiver: () => void, needsScope: number): void } } = { exports: {} };
  builtin("node:process").dlopen(module, shimLibrary().path);
  module.exports.watch?.(tell, Number(backend.needsHandleScope));
}

/** Goes before a library is opened, so that one with a handler of its own, as Go has, sees its faults first. */
export const startReport: () => unknown = once(() => {
  const { reports } = settings();
  try {
    if (reports) keepingErrno(install);
  } catch {
    // A program that needs no shim runs where the shim cannot be loaded.
  }
  return {};
});

/** An async call's thread has no JavaScript to ask. */
export function nameAsyncCalls(address: number, site: string): void {
  if (answer !== 0) put(site, roomForName()(address) as number, ASYNC_NAME_SIZE);
}
