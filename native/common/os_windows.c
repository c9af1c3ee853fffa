/* os.h for Windows. */
#include "os.h"

enum {
  MEM_COMMIT = 0x1000,
  MEM_RESERVE = 0x2000,
  MEM_RELEASE = 0x8000,
  MODULE_FROM_ADDRESS_WITHOUT_HOLD = 6,
  PAGE_READWRITE = 0x04,
  PAGE_EXECUTE_READ = 0x20,
  CURRENT_PROCESS = -1,
  STD_ERROR_HANDLE = -12,
  STACK_SIZE_PARAM_IS_A_RESERVATION = 0x10000,
  LOAD_LIBRARY_SEARCH_SYSTEM32 = 0x800,
};

#define FUNCTIONS(X)                                                                    \
  X(void *, GetModuleHandleA, const char *)                                             \
  X(void *, LoadLibraryExA, const char *, void *, uint32_t)                             \
  X(uint32_t, GetLastError, void)                                                       \
  X(void, SetLastError, uint32_t)                                                       \
  X(void *, GetStdHandle, int32_t)                                                      \
  X(int, WriteFile, void *, const void *, uint32_t, uint32_t *, void *)                 \
  X(void *, VirtualAlloc, void *, size_t, uint32_t, uint32_t)                           \
  X(int, VirtualFree, void *, size_t, uint32_t)                                         \
  X(void *, LocalAlloc, uint32_t, size_t)                                               \
  X(void *, LocalFree, void *)                                                          \
  X(int, GetModuleHandleExA, uint32_t, const void *, void **)                           \
  X(void, RtlUnwindEx, void *, void *, void *, void *, void *, void *)                  \
  X(int, VirtualProtect, void *, size_t, uint32_t, uint32_t *)                          \
  X(int, FlushInstructionCache, intptr_t, const void *, size_t)                         \
  X(void, AcquireSRWLockExclusive, void **)                                             \
  X(void, ReleaseSRWLockExclusive, void **)                                             \
  X(void, InitializeConditionVariable, Condition *)                                     \
  X(int, SleepConditionVariableSRW, Condition *, void **, uint32_t, uint32_t)           \
  X(void, WakeConditionVariable, Condition *)                                           \
  X(void, WakeAllConditionVariable, Condition *)                                        \
  X(uint32_t, GetCurrentThreadId, void)                                                 \
  X(void *, CreateThread, void *, size_t, void *(*)(void *), void *, uint32_t, uint32_t *) \
  X(void, GetCurrentThreadStackLimits, uintptr_t *, uintptr_t *)                        \
  X(uint32_t, FlsAlloc, void (*)(void *))                                               \
  X(int, FlsSetValue, uint32_t, void *)                                                 \
  X(int, CloseHandle, void *)

static struct {
  FUNCTIONS(AS_POINTER)
} kernel;

static const char *const C_RUNTIMES[2] = {"ucrtbase.dll", "msvcrt.dll"};
static int *(*errno_location[2])(void);
static uint8_t (*shutdown_in_progress)(void);
static Lookup get_proc_address;
static void *lock;

/* The linker asks for this in any code that uses floating point. */
int _fltused;

bool os_start(Lookup lookup, void *library, int os) {
  (void)os;
  get_proc_address = lookup;
  if (!look_up_all(&kernel, lookup, library, FUNCTIONS(AS_NAME))) return false;
  for (int i = 0; i < 2; i++) {
    void *runtime = kernel.LoadLibraryExA(C_RUNTIMES[i], NULL, LOAD_LIBRARY_SEARCH_SYSTEM32);
    if (!runtime || !look_up_all(&errno_location[i], lookup, runtime, "_errno\0")) return false;
  }
  return look_up_all(&shutdown_in_progress, lookup, kernel.GetModuleHandleA("ntdll.dll"), "RtlDllShutdownInProgress\0");
}

bool os_is_shutting_down(void) { return shutdown_in_progress(); }

bool os_look_up_in_runtime(void *table, const char *names) {
  return look_up_all(table, get_proc_address, kernel.GetModuleHandleA(NULL), names);
}

bool os_look_up_beside(void *table, const void *address, const char *names) {
  void *library;
  return kernel.GetModuleHandleExA(MODULE_FROM_ADDRESS_WITHOUT_HOLD, address, &library) &&
         look_up_all(table, get_proc_address, library, names);
}

void os_unwind(void *frame, void *landing, void *record, void *value, void *context) {
  kernel.RtlUnwindEx(frame, landing, record, value, context, NULL);
}

/* Finding errno may change the last error, so that is read first and set last. */
Errors os_errors(void) {
  uint32_t last_error = kernel.GetLastError();
  return (Errors){{*errno_location[0](), *errno_location[1]()}, last_error};
}

void os_set_errors(Errors errors) {
  for (int i = 0; i < 2; i++) *errno_location[i]() = errors.error_number[i];
  kernel.SetLastError(errors.last_error);
}

void os_warn(const char *message, size_t length) {
  uint32_t written;
  kernel.WriteFile(kernel.GetStdHandle(STD_ERROR_HANDLE), message, (uint32_t)length, &written, NULL);
}

void *os_map(size_t size) { return kernel.VirtualAlloc(NULL, size, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE); }

void *os_reserve(size_t size) { return kernel.VirtualAlloc(NULL, size, MEM_RESERVE, PAGE_READWRITE); }
bool os_commit(void *pages, size_t size) { return kernel.VirtualAlloc(pages, size, MEM_COMMIT, PAGE_READWRITE); }
void os_release(void *pages, size_t size) { (void)size, kernel.VirtualFree(pages, 0, MEM_RELEASE); }
void *os_allocate(size_t size) { return kernel.LocalAlloc(0, size); }
void os_free(void *memory) { kernel.LocalFree(memory); }

/* Where the thread's environment block has them, in words. */
enum { STACK_BASE = 1, STACK_LIMIT = 2, DEALLOCATION_STACK = 0x1478 / 8 };

void os_return_to_stack(StackBounds bounds) {
  uintptr_t *block = thread_block();
  block[STACK_BASE] = bounds.base;
  block[STACK_LIMIT] = bounds.limit;
  block[DEALLOCATION_STACK] = bounds.reservation;
}

StackBounds os_leave_stack(uintptr_t low, uintptr_t high) {
  uintptr_t *block = thread_block();
  StackBounds own = {block[STACK_BASE], block[STACK_LIMIT], block[DEALLOCATION_STACK]};
  os_return_to_stack((StackBounds){high, low, low});
  return own;
}

bool os_make_executable(void *pages, size_t size) {
  uint32_t previous;
  return kernel.VirtualProtect(pages, size, PAGE_EXECUTE_READ, &previous) &&
         kernel.FlushInstructionCache(CURRENT_PROCESS, pages, size);
}

void os_lock(void) { kernel.AcquireSRWLockExclusive(&lock); }
void os_unlock(void) { kernel.ReleaseSRWLockExclusive(&lock); }
void os_init_condition(Condition *condition) { kernel.InitializeConditionVariable(condition); }
void os_wait(Condition *condition) { kernel.SleepConditionVariableSRW(condition, &lock, UINT32_MAX, 0); }
void os_wake_one(Condition *condition) { kernel.WakeConditionVariable(condition); }
void os_wake_all(Condition *condition) { kernel.WakeAllConditionVariable(condition); }

bool os_wait_at_most(Condition *condition, int milliseconds) {
  return kernel.SleepConditionVariableSRW(condition, &lock, (uint32_t)milliseconds, 0);
}

uintptr_t os_thread(void) { return kernel.GetCurrentThreadId(); }

bool os_spawn(void *(*run)(void *), void *context) {
  void *thread = kernel.CreateThread(NULL, THREAD_STACK_SIZE, run, context, STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
  return thread && kernel.CloseHandle(thread);
}

bool os_make_local(Local *local, void (*at_end)(void *)) { return (*local = kernel.FlsAlloc(at_end)) != UINT32_MAX; }
void os_set_local(Local local, void *value) { kernel.FlsSetValue((uint32_t)local, value); }

Span os_thread_stack(void) {
  uintptr_t low = 0, high = 0;
  kernel.GetCurrentThreadStackLimits(&low, &high);
  return (Span){low, high - low};
}
