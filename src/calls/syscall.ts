import { checkInteger, outOfRange, suggest, wrongType } from "../abi/errors.ts";
import { CSTRING, VOID } from "../abi/scalars.ts";
import type { NativeFunction } from "../backends/backend.ts";
import { backend } from "../backends/select.ts";
import { borrowData, checkAddress } from "../marshal/pointers.ts";
import type { Scope } from "../marshal/scope.ts";
import { shimFunction } from "../shim/load.ts";
import { requireShim } from "../system/host.ts";
import { word } from "../system/libc.ts";
import { once } from "../system/once.ts";
import { callScope } from "./call-scope.ts";
import { errorName } from "./error-names.ts";
import { isTracing, traced } from "./trace.ts";

const MOST_ARGUMENTS = 6;
const ZERO = word(0);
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
    const code = errorName(errno);
    super(`syscall(${JSON.stringify(syscall)}) failed with ${code} (errno ${errno})`);
    this.name = "SyscallError";
    this.errno = errno;
    this.code = code;
    this.syscall = syscall;
  }
}

const cpu = once(() => requireShim("syscall(): it enters the kernel directly"));

const linuxSyscalls = once(() => {
  const numbers = new Map<string, number>();
  for (const [first, names] of Object.entries(cpu().syscalls)) {
    for (const [index, name] of names.split(/\s/).entries()) numbers.set(name, Number(first) + index);
  }
  return numbers;
});

const stub = once(() => {
  // OpenBSD ends any process that makes a system call outside its C library.
  if (backend.os === "windows" || backend.os === "openbsd") {
    throw new Error(`syscall() is unsupported on ${backend.os}, which has no stable system calls. Use dlopen().`);
  }
  cpu();
  const name = backend.os === "linux" ? "eb_syscall" : "eb_syscall_carry";
  const enter = shimFunction(name, ["word", "word", "word", "word", "word", "word", "f64", "f64"], "i64")();
  const error = new Int32Array(new ArrayBuffer(4));
  return { enter, error, errorAddress: backend.addressOf(error) };
});

function numberOf(call: unknown): number {
  if (typeof call !== "string") {
    const number = checkInteger("syscall(): the name or number", call, 0, 2 ** 31 - 1);
    // The top byte is the class.
    return backend.os === "darwin" && number < 0x1000000 ? number + cpu().darwinSyscallClass : number;
  }
  if (backend.os !== "linux")
    throw wrongType("syscall(): the call", `a number on ${backend.os}, as names are Linux's`, call);
  const number = linuxSyscalls().get(call);
  if (number !== undefined) return number;
  throw new TypeError(`syscall(): unknown name ${JSON.stringify(call)}.${suggest(call, linuxSyscalls().keys())}`);
}

function wordFor(value: unknown, scope: Scope, site: string): unknown {
  if (typeof value === "bigint") return backend.wordFromBigInt(checkAddress(value, site));
  if (typeof value === "number") {
    if (!Number.isSafeInteger(value)) throw outOfRange(site, "a bigint or a safe integer", value);
    return value >= 0 ? word(value) : backend.wordFromBigInt(BigInt(value));
  }
  if (typeof value === "string") return word(scope.string(value, CSTRING, site));
  const address = value === null ? 0 : borrowData(value, VOID, 0, scope, site);
  if (address < 0) throw wrongType(site, "an integer, a pointer, a buffer or a string", value);
  return word(address);
}

function enterWith(enter: NativeFunction, number: number, errorAddress: number, values: readonly unknown[]): unknown {
  if (values.length > MOST_ARGUMENTS) {
    throw new TypeError(`syscall() takes at most ${MOST_ARGUMENTS} arguments, got ${values.length}`);
  }
  const scope = callScope();
  const at = (index: number): unknown => (index < values.length ? wordFor(values[index], scope, SITES[index]) : ZERO);
  return scope.arena.inLevel(() => enter(at(0), at(1), at(2), at(3), at(4), at(5), number, errorAddress));
}

function makeSyscall(call: unknown, values: readonly unknown[], throws: boolean): bigint {
  const { enter, error, errorAddress } = stub();
  const number = numberOf(call);
  const result =
    values.length === 0
      ? enter(ZERO, ZERO, ZERO, ZERO, ZERO, ZERO, number, errorAddress)
      : enterWith(enter, number, errorAddress, values);
  if (throws && error[0] !== 0) throw new SyscallError(call as string | number, error[0]);
  return result as bigint;
}

export function syscallFunction(name: string, throws: boolean): (call: unknown, ...values: unknown[]) => bigint {
  return function syscall(call, ...values) {
    if (!isTracing()) return makeSyscall(call, values, throws);
    // Not a tail call, which would take this frame off the stack before the caller's line is looked for.
    const result = traced(() => makeSyscall(call, values, throws), name, syscall)(call, ...values);
    return result as bigint;
  };
}
