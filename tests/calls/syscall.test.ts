import assert from "node:assert/strict";
import process from "node:process";
import { array, chars, dlopen, read, ref, SyscallError, syscall } from "../../mod.ts";
import { coldAndHot, isArm, testUnless } from "../support/runtime.ts";

const test = (name, body) => testUnless(process.platform !== "linux" && "it uses Linux's system calls", name, body);

test("a syscall goes by name or by number, and gives a bigint", () => {
  coldAndHot(
    () => syscall("getpid"),
    () => assert.deepEqual([syscall("getpid"), syscall(isArm ? 172 : 39)], [BigInt(process.pid), BigInt(process.pid)]),
  );
});

test("all six arguments arrive, and strings, buffers and refs are pointers", () => {
  const file = syscall("memfd_create", "six", 0);
  assert.equal(syscall("pwrite64", file, "second page", 11, 4096n), 11n);
  const [PROT_READ, MAP_PRIVATE] = [1, 2];
  const address = syscall("mmap", null, 4096, PROT_READ, MAP_PRIVATE, file, 4096);
  assert.equal(read(chars(64), address), "second page");
  assert.equal(syscall("munmap", address, 4096), 0n);

  const [bytes, cell] = [new Uint8Array(2), ref(array("u8", 2))];
  syscall("pread64", file, bytes, 2, 4096);
  syscall("pread64", file, cell, 2, 4098);
  assert.equal(String.fromCharCode(...bytes, ...cell.value), "seco");
  assert.equal(syscall("lseek", file, -1, 2), 4106n);
  syscall("close", file);
});

test("a failure throws SyscallError, and raw returns it", () => {
  assert.throws(() => syscall("close", -1), SyscallError);
  assert.throws(() => syscall("close", -1), { name: "SyscallError", errno: 9, code: "EBADF", syscall: "close" });
  assert.throws(() => syscall(9999), { code: "ENOSYS", syscall: 9999 });
  assert.equal(syscall.raw("close", -1), -9n);
  assert.equal(syscall("getpid"), BigInt(process.pid));
});

test("bad syscall arguments are refused", () => {
  assert.throws(() => syscall("getpdi"), /unknown name "getpdi". Did you mean "getp?g?id"\?/);
  assert.throws(() => syscall(1.5), RangeError);
  assert.throws(() => syscall("getpid", 1, 2, 3, 4, 5, 6, 7), /at most 6 arguments, got 7/);
  assert.throws(() => syscall("getpid", 0.5), /argument 1 must be a bigint or a safe integer, got 0.5/);
  assert.throws(
    () => syscall("getpid", 0, undefined),
    /argument 2 must be an integer, a pointer, a buffer or a string/,
  );
  assert.throws(() => syscall("getpid", 2n ** 64n), RangeError);
  assert.throws(() => syscall("getpid", "a\0b"), /argument 1 must be a string without NUL/);
});

test("every error number of Linux has the C library's name for it", () => {
  const { strerrorname_np } = dlopen("c", "const char *strerrorname_np(int);").symbols;
  for (let errno = 1; errno < 140; errno++) {
    const name = strerrorname_np(errno)?.replace("EOPNOTSUPP", "ENOTSUP");
    assert.equal(new SyscallError("any", errno).code, name ?? `E${errno}`);
  }
});
