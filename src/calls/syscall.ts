// System calls, by name or by number.
import { checkInteger, outOfRange, suggest, wrongType } from "../abi/errors.ts";
import { CSTRING, VOID } from "../abi/scalars.ts";
import { backend } from "../backends/select.ts";
import { bigIntFromNumber } from "../backends/words.ts";
import { borrowData, checkAddress } from "../marshal/codecs/pointers.ts";
import type { Scope } from "../marshal/scope.ts";
import { SYSCALL_ERRNO, SYSCALL_NUMBER, SYSCALL_SIZE } from "../shim/generated/contract.ts";
import { shimFunction } from "../shim/load.ts";
import { requireShim } from "../system/host.ts";
import { once } from "../system/once.ts";
import { callScope } from "./call-scope.ts";
import { errorName } from "./error-names.ts";
import { isTracing, traced } from "./trace.ts";

const MOST_ARGUMENTS = 6;
const SITES = Array.from({ length: MOST_ARGUMENTS }, (_, index) => `syscall(): argument ${index + 1}`);

/**
 * What `syscall` throws when the system call fails.
 *
 * ```ts
 * const thrown = await (async () => syscall("close", -1))().catch((error) => error);
 * thrown instanceof SyscallError && thrown.code; // "EBADF"
 * ```
 */
export class SyscallError extends Error {
  /** The error number, such as 9. */
  readonly errno: number;
  /** The name of the error number, such as `"EBADF"`. */
  readonly code: string;
  /** The name or number that you passed to `syscall`. */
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
  const block = new DataView(new ArrayBuffer(SYSCALL_SIZE));
  return { enter: shimFunction(name, ["f64"], "i64")(), block, address: backend.addressOf(block) };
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

function wordFor(value: unknown, scope: Scope, site: string): bigint {
  if (typeof value === "bigint") return checkAddress(value, site);
  if (typeof value === "number") {
    if (!Number.isSafeInteger(value)) throw outOfRange(site, "a bigint or a safe integer", value);
    return BigInt(value);
  }
  if (typeof value === "string") return bigIntFromNumber(scope.string(value, CSTRING, site));
  const address = value === null ? 0 : borrowData(value, VOID, 0, scope, site);
  if (address < 0) throw wrongType(site, "an integer, a pointer, a buffer or a string", value);
  return bigIntFromNumber(address);
}

function enterKernel(number: number, words: readonly bigint[]): bigint {
  const { enter, block, address } = stub();
  for (let index = 0; index < MOST_ARGUMENTS; index++)
    block.setBigUint64(8 * index, index < words.length ? words[index] : 0n, true);
  block.setInt32(SYSCALL_NUMBER, number, true);
  return enter(address) as bigint;
}

function enterWith(number: number, values: readonly unknown[]): bigint {
  if (values.length > MOST_ARGUMENTS) {
    throw new TypeError(`syscall() takes at most ${MOST_ARGUMENTS} arguments, got ${values.length}`);
  }
  const scope = callScope();
  const convert = (value: unknown, index: number): bigint => wordFor(value, scope, SITES[index]);
  return scope.arena.inLevel(() => enterKernel(number, values.map(convert)));
}

function makeSyscall(call: unknown, values: readonly unknown[], throws: boolean): bigint {
  const { block } = stub();
  const number = numberOf(call);
  const result = values.length === 0 ? enterKernel(number, []) : enterWith(number, values);
  const errno = block.getInt32(SYSCALL_ERRNO, true);
  if (throws && errno !== 0) throw new SyscallError(call as string | number, errno);
  return result;
}

export function syscallFunction(name: string, throws: boolean): (call: unknown, ...values: unknown[]) => bigint {
  return function syscall(call, ...values) {
    if (!isTracing()) return makeSyscall(call, values, throws);
    // Not a tail call, which would take this frame off the stack before the caller's line is looked for.
    return BigInt(traced(() => makeSyscall(call, values, throws), name, syscall)(call, ...values) as bigint);
  };
}
