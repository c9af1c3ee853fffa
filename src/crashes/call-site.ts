// Reads from JavaScript's stack which C function is being called, and from where.
import { CALL_URL } from "../marshal/emitter.ts";

export interface CallSite {
  /** Such as `div()`. Empty if no call of ours is on top. */
  readonly site: string;
  /** The program's frames, each as a line of a stack trace. */
  readonly lines: string[];
}

const CALL = new RegExp(`[ (]${CALL_URL}([^\\s:,]*)`);
/** A frame with no line, or one in the runtime's own modules. */
const RUNTIME = /^(?!.*:\d+:\d+\)?$)|[ (](node|ext|native|bun):/s;
/** Where our own files are, from this one's frame. In a program's bundle they cannot be told from its own. */
const OWN_FILES = /[ (](?:file:\/\/)?([^ (]*\/src\/)crashes\/call-site\.ts:|[ (](?:file:\/\/)?([^ (]*\/dist\/mod\.js):/;

/** A copy may be made many frames inside its call. */
const DEEPEST = 200;

function frames(below?: () => void): string[] {
  const { stackTraceLimit, prepareStackTrace } = Error;
  Reflect.set(Error, "stackTraceLimit", DEEPEST);
  // The program's own may give any text, or none.
  if (prepareStackTrace !== undefined) Reflect.set(Error, "prepareStackTrace", undefined);
  try {
    const holder = new Error();
    Error.captureStackTrace(holder, below);
    return String(holder.stack)
      .split(/\n(?=\s+at )/)
      .slice(1);
  } finally {
    Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
    if (prepareStackTrace !== undefined) Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
  }
}

let ownFiles: string | undefined;

function isProgram(frame: string): boolean {
  ownFiles ??= OWN_FILES.exec(frames()[0])?.slice(1).join("") ?? "";
  return !RUNTIME.test(frame) && !CALL.test(frame) && !(ownFiles && frame.includes(ownFiles));
}

function callSite(stack: readonly string[], most: number): CallSite {
  const label = CALL.exec(stack.find((frame) => CALL.test(frame) || isProgram(frame)) ?? "")?.[1] ?? "";
  const lines = stack.filter(isProgram).slice(0, most);
  return { site: decodeURIComponent(label), lines: lines.map((line) => `    ${line.trim()}\n`) };
}

/** The call that C was in when it entered `receiver`. */
export function callBelow(receiver: () => void, most: number): CallSite {
  return callSite(frames(receiver), most);
}

/** The call whose arguments are being converted. */
export function callInProgress(most: number): CallSite {
  const stack = frames();
  const call = stack.findIndex((frame) => CALL.test(frame));
  return callSite(stack.slice(Math.max(call, 0)), most);
}
