import assert from "node:assert/strict";
import { test } from "node:test";
import { dlopen, errno, fn, lastError } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { coldAndHot } from "../support/runtime.ts";

const ERROR_FILE_NOT_FOUND = 2;
const ERROR_INVALID_HANDLE = 6;
const ENOENT = 2;
const ERANGE = 34;

const { SetLastError, CloseHandle, GetFileAttributesW, GetCurrentProcessId } = dlopen("kernel32", {
  SetLastError: { parameters: ["u32"], result: "void", errno: true },
  CloseHandle: { parameters: ["pointer"], result: "int", errno: true },
  GetFileAttributesW: { parameters: ["wstring"], result: "int", errno: true },
  GetCurrentProcessId: { parameters: [], result: "u32", errno: true },
}).symbols;

test("lastError() is what the call left, all 32 bits of it", () => {
  coldAndHot(SetLastError, () => {
    assert.equal(GetFileAttributesW("C:\\no such file"), -1);
    assert.equal(lastError(), ERROR_FILE_NOT_FOUND);
    SetLastError(0xe000_0001);
    assert.equal(lastError(), 0xe000_0001);
  });
});

test("a call that sets no error leaves zero", () => {
  SetLastError(5);
  GetCurrentProcessId();
  assert.deepEqual([lastError(), errno()], [0, 0]);
});

test("each async call gets its own thread's error, and leaves lastError() alone", async () => {
  SetLastError(77);
  const codes = Array.from({ length: 40 }, (_, index) => 0xe000_0000 + index);
  const answers = await Promise.all(codes.map((code) => SetLastError.async(code)));
  assert.deepEqual(
    answers.map((answer) => answer.lastError),
    codes,
  );
  assert.deepEqual(await CloseHandle.async(null), { result: 0, errno: 0, lastError: ERROR_INVALID_HANDLE });
  assert.equal(lastError(), 77);
});

for (const runtime of ["msvcrt", "ucrtbase"]) {
  test(`errno() is that of ${runtime}.dll`, async () => {
    using library = dlopen(runtime, {
      strtol: { parameters: ["cstring", "pointer", "int"], result: "long", errno: true },
      _wfopen: { parameters: ["wstring", "wstring"], result: "pointer", errno: true },
    });
    const { strtol, _wfopen } = library.symbols;
    assert.deepEqual([strtol("9999999999", null, 10), errno()], [2n ** 31n - 1n, ERANGE]);
    assert.deepEqual([strtol("12", null, 10), errno()], [12n, 0]);
    assert.deepEqual([_wfopen("C:\\no such file", "r"), errno()], [null, ENOENT]);
    assert.equal((await strtol.async("-9999999999", null, 10)).errno, ERANGE);
  });
}

test("what a callback does is not seen in its caller's errors", () => {
  const path = buildLibrary(`
    #include <errno.h>
    #include <windows.h>
    void fail_then_call(void (*callback)(void)) { errno = 33; SetLastError(1234); callback(); }`);
  using library = dlopen(path, { fail_then_call: { parameters: [fn({})], errno: true } });
  library.symbols.fail_then_call(() => void CloseHandle(null));
  assert.deepEqual([errno(), lastError()], [33, 1234]);
});
