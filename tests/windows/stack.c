/* Walks and shrinks stacks as Windows does. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <windows.h>

enum { PAGE = 4096, MOST_FRAMES = 32 };

typedef struct { uint8_t bytes[60000]; } Large;

/* Appends a line for each frame: its module's file name, with "!" after it if it has no unwind data.
   Stops at the stack's end, outside any module, or at `goal`. */
static void walk(CONTEXT *context, const void *goal, char *out) {
  for (int depth = 0; depth < MOST_FRAMES && context->Rip && (void *)context->Rip != goal; depth++) {
    void *module, *handler_data;
    if (!RtlPcToFileHeader((void *)context->Rip, &module)) return;
    char path[MAX_PATH];
    GetModuleFileNameA(module, path, sizeof path);
    DWORD64 base, frame;
    RUNTIME_FUNCTION *entry = RtlLookupFunctionEntry(context->Rip, &base, NULL);
    out += sprintf(out, "%s%s\n", strrchr(path, '\\') + 1, entry ? "" : "!");
    if (entry) {
      RtlVirtualUnwind(UNW_FLAG_NHANDLER, base, context->Rip, entry, context, &handler_data, &frame, NULL);
    } else {
      context->Rip = *(DWORD64 *)context->Rsp;
      context->Rsp += 8;
    }
  }
}

/* Variadic, so that the caller chooses how much stack the arguments take. */
void walk_from_callee(char *out, ...) {
  CONTEXT context;
  RtlCaptureContext(&context);
  walk(&context, NULL, out);
}

static HANDLE caller;
static void *stack_at_call;
extern const char after_call[];

/* Calls back with marks in the registers that Win64 preserves and System V does not. */
static DWORD WINAPI call_with_marks(void *callback) {
  caller = OpenThread(THREAD_ALL_ACCESS, FALSE, GetCurrentThreadId());
  __asm__ volatile("mov $101, %%edi; mov $102, %%esi; mov $106, %%ecx; movq %%rcx, %%xmm6\n"
                   "mov $115, %%ecx; movq %%rcx, %%xmm15; mov %%rsp, %1; call *%0\n"
                   ".globl after_call; after_call:"
                   : "+a"(callback), "=m"(stack_at_call)
                   :
                   : "rcx", "rdx", "rdi", "rsi", "r8", "r9", "r10", "r11", "xmm6", "xmm15", "memory");
  return 0;
}

void call_from_thread(void *callback) {
  HANDLE thread = CreateThread(NULL, 0, call_with_marks, callback, 0, NULL);
  WaitForSingleObject(thread, INFINITE);
  CloseHandle(thread);
  CloseHandle(caller);
}

typedef struct { int64_t rip_error, rsp_error, rdi, rsi, xmm6, xmm15; } Recovered;

/* Unwinds the thread that waits in the callback back to its call. */
Recovered walk_caller(char *out) {
  CONTEXT context = {.ContextFlags = CONTEXT_FULL};
  SuspendThread(caller);
  GetThreadContext(caller, &context);
  /* These must come from the unwind data, and not be left over in the registers. */
  context.Rdi = context.Rsi = context.Xmm6.Low = context.Xmm15.Low = 0;
  walk(&context, after_call, out);
  ResumeThread(caller);
  return (Recovered){context.Rip - (DWORD64)after_call, context.Rsp - (DWORD64)stack_at_call,
                     context.Rdi, context.Rsi, context.Xmm6.Low, context.Xmm15.Low};
}

/* Gives back the unused stack, as Windows has it for a new thread: a guard page, and nothing below.
   Wine commits whole stacks, which would hide a skipped page. */
int shrink_stack(void) {
  char *guard = (char *)(((uintptr_t)__builtin_frame_address(0) & -PAGE) - 3 * PAGE);
  char *lowest = guard - 64 * PAGE;
  if (!VirtualFree(lowest, guard - lowest, MEM_DECOMMIT)) return 0;
  ((NT_TIB *)NtCurrentTeb())->StackLimit = guard + PAGE;
  return VirtualAlloc(guard, PAGE, MEM_COMMIT, PAGE_READWRITE | PAGE_GUARD) != NULL;
}

/* Win64 passes large values by address, so only System V can put many pages of arguments on the stack. */
__attribute__((sysv_abi)) int sum_large(Large large) {
  int sum = 0;
  for (size_t i = 0; i < sizeof large.bytes; i++) sum += large.bytes[i];
  return sum;
}
