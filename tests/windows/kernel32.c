/* The few functions of Windows that the shim looks up, made of Linux's, so that the arm64 PE image can run there. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

/* The shim has one lock. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local uint32_t last_error;

static void *any_module(void) { return &lock; }
static int zero(void) { return 0; }
static int one(void) { return 1; }
static uint32_t get_error(void) { return last_error; }
static void set_error(uint32_t error) { last_error = error; }
static int write_file(void *file, const void *bytes, uint32_t size) { return write(2, bytes, size) == size; }
static void *allocate(void *at, size_t size) { return mmap(at, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0); }
static void *local_alloc(uint32_t flags, size_t size) { return malloc(size); }
static int protect(void *pages, size_t size) { return mprotect(pages, size, PROT_READ | PROT_EXEC) == 0; }
static void acquire(void) { pthread_mutex_lock(&lock); }
static void release(void) { pthread_mutex_unlock(&lock); }
static void initialize(pthread_cond_t *condition) { pthread_cond_init(condition, NULL); }

static int sleep_on(pthread_cond_t *condition, void *unused, uint32_t milliseconds) {
  struct timespec end;
  clock_gettime(CLOCK_REALTIME, &end);
  int64_t nanoseconds = end.tv_nsec + milliseconds * INT64_C(1000000);
  end = (struct timespec){end.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
  return pthread_cond_timedwait(condition, &lock, &end) == 0;
}

static void *create_thread(void *unused, size_t stack, void *(*run)(void *), void *context) {
  pthread_t thread;
  return pthread_create(&thread, NULL, run, context) == 0 && pthread_detach(thread) == 0 ? &lock : NULL;
}

static void *find(void *module, const char *name) {
  const struct { const char *name; void *function; } functions[] = {
      {"GetModuleHandleA", any_module}, {"LoadLibraryExA", any_module}, {"GetStdHandle", any_module},
      {"GetLastError", get_error}, {"SetLastError", set_error}, {"_errno", __errno_location}, {"WriteFile", write_file},
      {"VirtualFree", zero}, {"LocalAlloc", local_alloc}, {"LocalFree", free}, {"GetModuleHandleExA", zero}, {"RtlUnwindEx", zero},
      {"VirtualAlloc", allocate}, {"VirtualProtect", protect}, {"FlushInstructionCache", one},
      {"AcquireSRWLockExclusive", acquire}, {"ReleaseSRWLockExclusive", release},
      {"InitializeConditionVariable", initialize}, {"SleepConditionVariableSRW", sleep_on},
      {"WakeConditionVariable", pthread_cond_signal}, {"WakeAllConditionVariable", pthread_cond_broadcast},
      {"FlsAlloc", zero}, {"FlsSetValue", one}, {"GetCurrentThreadStackLimits", zero},
      {"GetCurrentThreadId", gettid}, {"CreateThread", create_thread}, {"CloseHandle", one}, {"RtlDllShutdownInProgress", zero},
  };
  for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
    if (strcmp(name, functions[i].name) == 0) return functions[i].function;
  }
  return dlsym(RTLD_DEFAULT, name);
}

int image_start(double lookup, uint64_t library, int os);

int eb_start(double lookup, uint64_t library, int os) { return image_start((double)(uintptr_t)find, library, os); }
