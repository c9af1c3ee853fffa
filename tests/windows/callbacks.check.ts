import assert from "node:assert/strict";
import { test } from "node:test";
import { callback, dlopen, fn, pointer, ref } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { runScript } from "../support/runtime.ts";

const INFINITE = 0xffff_ffff;
const LocaleVisitor = fn({ parameters: ["wstring", "u32", "isize"], result: "int" });
const ThreadStart = { parameters: ["usize"], result: "u32" };

const kernel32 = dlopen("kernel32", {
  EnumSystemLocalesEx: { parameters: [LocaleVisitor, "u32", "isize", "pointer"], result: "int" },
  CreateThread: { parameters: ["pointer", "size_t", fn(ThreadStart), "usize", "u32", "pointer"], result: "pointer" },
  WaitForSingleObject: { parameters: ["pointer", "u32"], result: "u32" },
  GetExitCodeThread: { parameters: ["pointer", pointer("u32")], result: "int" },
  CloseHandle: { parameters: ["pointer"], result: "int" },
}).symbols;

test("the system calls back until it is told to stop, in a sync and in an async call", async () => {
  for (const enumerate of [kernel32.EnumSystemLocalesEx, kernel32.EnumSystemLocalesEx.async]) {
    const seen = [];
    function visit(name, _flags, context) {
      seen.push([name, context]);
      return Number(name !== "de-DE");
    }
    await enumerate(visit, 0, -7, null);
    assert.ok(seen.length > 1);
    assert.deepEqual(seen.at(-1), ["de-DE", -7n]);
  }
});

test("a callback's error crosses the system's frames and is thrown from the call", () => {
  const error = new Error("from the visitor");
  function visit() {
    throw error;
  }
  assert.throws(() => kernel32.EnumSystemLocalesEx(visit, 0, 0, null), error);
});

test("a callback can be the whole of a thread from CreateThread", async () => {
  using start = callback(ThreadStart, (number) => Number(number) * 3);
  async function exitCodeFor(number) {
    const thread = kernel32.CreateThread(null, 0, start, number, 0, null);
    await kernel32.WaitForSingleObject.async(thread, INFINITE);
    const code = ref("u32");
    kernel32.GetExitCodeThread(thread, code);
    kernel32.CloseHandle(thread);
    return code.value;
  }
  assert.deepEqual(await Promise.all([1, 2, 3, 1000].map(exitCodeFor)), [3, 6, 9, 3000]);
});

test("examples/win32.ts runs", () => {
  const { status, stdout, stderr } = runScript("examples/win32.ts");
  assert.deepEqual([status, stderr], [0, ""]);
  assert.equal(
    stdout,
    "(320, 240) is inside the rectangle\nja-JP is a known locale\nGetFileAttributesW failed with error 2\n",
  );
});

test("ExitThread rejects an async call, and the next one runs", async () => {
  const { ExitThread, GetTickCount } = dlopen("kernel32", "void ExitThread(unsigned); unsigned GetTickCount(void);", {
    serial: true,
  }).symbols;
  const [ended, next] = [ExitThread.async(0), GetTickCount.async()];
  await assert.rejects(ended, /^Error: ExitThread\(\) never returned/);
  assert.ok((await next) > 0);
});

test("a callback from a fibre is refused, and works with .async", async () => {
  const source = `#include <windows.h>
    static int (*kept)(void), answer;
    static void WINAPI run(void *back) { answer = kept(); SwitchToFiber(back); }
    int on_fibre(int (*f)(void)) {
      void *fibre = CreateFiber(1 << 16, run, ConvertThreadToFiber(0));
      kept = f;
      SwitchToFiber(fibre);
      DeleteFiber(fibre);
      ConvertFiberToThread();
      return answer;
    }`;
  const { on_fibre } = dlopen(buildLibrary(source), "int on_fibre(int (*)(void));").symbols;
  assert.throws(() => on_fibre(() => 7), /such as a fibre's.*\.async\(\)/);
  assert.equal(await on_fibre.async(() => 7), 7);
});
