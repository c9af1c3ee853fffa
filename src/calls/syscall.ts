import { checkInteger, outOfRange, suggest, wrongType } from "../abi/errors.ts";
import { CSTRING, VOID } from "../abi/scalars.ts";
import { builtin } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { borrowData, checkAddress } from "../marshal/pointers.ts";
import type { Scope } from "../marshal/scope.ts";
import { FRAME_ERRNO, FRAME_GPR, FRAME_RESULT_GPR, FRAME_TARGET } from "../shim/generated/contract.ts";
import { requireX64, shimFunction } from "../shim/load.ts";
import { once } from "../system/once.ts";
import { callScope } from "./call-scope.ts";
import { linuxSyscalls } from "./syscall-numbers.ts";

const MOST_ARGUMENTS = 6;
const FRAME_SIZE = FRAME_RESULT_GPR + 16;
/** macOS keeps its BSD calls in a class of their own, in the number's top byte. */
const DARWIN_BSD_CLASS = 0x2000000;
const SITES = Array.from({ length: MOST_ARGUMENTS }, (_, index) => `syscall(): argument ${index + 1}`);

/** A system call that the kernel refused. */
export class SyscallError extends Error {
  /** The error number, such as 9. */
  readonly errno: number;
  /** The number's name, such as `"EBADF"`. */
  readonly code: string;
  /** The name or number that the call was made by. */
  readonly syscall: string | number;

  constructor(syscall: string | number, errno: number) {
    const names = Object.entries(builtin("node:os").constants.errno);
    const code = names.find(([, number]) => number === errno)?.[0] ?? `E${errno}`;
    super(`syscall(${JSON.stringify(syscall)}) failed with ${code} (errno ${errno})`);
    this.name = "SyscallError";
    this.errno = errno;
    this.code = code;
    this.syscall = syscall;
  }
}

const stub = once(() => {
  // OpenBSD ends any process that makes a system call outside its C library.
  if (backend.os === "windows" || backend.os === "openbsd") {
    throw new Error(`syscall() is unsupported on ${backend.os}, which has no stable system calls. Use dlopen().`);
  }
  requireX64("syscall(): it enters the kernel directly");
  return shimFunction(backend.os === "linux" ? "eb_syscall" : "eb_syscall_carry", ["f64"], "void")();
});

function numberOf(call: unknown): number {
  if (typeof call !== "string") {
    const number = checkInteger("syscall(): the name or number", call, 0, 2 ** 31 - 1);
    return backend.os === "darwin" && number < 0x1000000 ? number + DARWIN_BSD_CLASS : number;
  }
  if (backend.os !== "linux")
    throw wrongType("syscall(): the call", `a number on ${backend.os}, as names are Linux's`, call);
  const number = linuxSyscalls().get(call);
  if (number !== undefined) return number;
  throw new TypeError(`syscall(): unknown name ${JSON.stringify(call)}.${suggest(call, linuxSyscalls().keys())}`);
}

function integerFor(value: unknown, scope: Scope, site: string): number {
  if (typeof value === "number") {
    if (Number.isSafeInteger(value)) return value;
    throw outOfRange(site, "a bigint or a safe integer", value);
  }
  if (typeof value === "string") return scope.string(value, CSTRING, site);
  const address = value === null ? 0 : borrowData(value, VOID, 0, scope, site);
  if (address < 0) throw wrongType(site, "an integer, a pointer, a buffer or a string", value);
  return address;
}

function storeArgument(view: DataView, at: number, value: unknown, scope: Scope, site: string): void {
  if (typeof value === "bigint") {
    view.setBigUint64(at, checkAddress(value, site), true);
    return;
  }
  const integer = integerFor(value, scope, site);
  view.setInt32(at, integer | 0, true);
  view.setInt32(at + 4, Math.floor(integer / 2 ** 32), true);
}

export function makeSyscall(call: unknown, values: readonly unknown[], throws: boolean): bigint {
  const enter = stub();
  const number = numberOf(call);
  if (values.length > MOST_ARGUMENTS)
    throw new TypeError(`syscall() takes at most ${MOST_ARGUMENTS} arguments, got ${values.length}`);
  const scope = callScope();
  const { arena } = scope;
  const { top, heldCount } = arena;
  try {
    const { view, offset, address } = arena.allocate(FRAME_SIZE, 16);
    view.setFloat64(offset + FRAME_TARGET, number, true);
    for (let index = 0; index < MOST_ARGUMENTS; index++) {
      const at = offset + FRAME_GPR + 8 * index;
      if (index < values.length) storeArgument(view, at, values[index], scope, SITES[index]);
      else view.setFloat64(at, 0, true);
    }
    enter(address);
    const errno = view.getInt32(offset + FRAME_ERRNO, true);
    if (throws && errno !== 0) throw new SyscallError(call as string | number, errno);
    return view.getBigInt64(offset + FRAME_RESULT_GPR, true);
  } finally {
    arena.top = top;
    arena.release(heldCount);
  }
}
