/* What the crash report knows of Linux on x86-64. Registers have their DWARF numbers. */
#include <cpuid.h>

#include "shim.h"

enum { REGISTER_COUNT = 17, STACK_POINTER = 7, RETURN_ADDRESS = 16 };
/* What a call pushes. */
enum { PUSHED_BY_CALL = 8 };
enum { SYS_rt_sigprocmask = 14, SYS_gettid = 186, SYS_timer_create = 222, SYS_timer_settime = 223 };

/* Reads a ucontext_t, and returns its program counter. */
static inline uintptr_t read_context(const void *context, uintptr_t *registers) {
  static const uint8_t PLACES[REGISTER_COUNT] = {13, 12, 14, 11, 9, 8, 10, 15, 0, 1, 2, 3, 4, 5, 6, 7, 16};
  const uintptr_t *saved = (const uintptr_t *)context + 5;
  for (int i = 0; i < REGISTER_COUNT; i++) registers[i] = saved[PLACES[i]];
  return registers[RETURN_ADDRESS];
}

static inline uintptr_t without_signature(uintptr_t return_address) { return return_address; }

/* Sets which protection keys are shut, and returns the old setting. A handler starts with all shut, and V8 uses some. */
static inline uint32_t swap_protection_keys(uint32_t shut) {
  enum { UNKNOWN, ABSENT, PRESENT };
  static _Atomic int keys;
  unsigned a, b, c, d;
  if (keys == UNKNOWN) keys = __get_cpuid_count(7, 0, &a, &b, &c, &d) && (c & bit_OSPKE) ? PRESENT : ABSENT;
  if (keys == ABSENT) return 0;
  __asm__ volatile("rdpkru" : "=a"(a), "=d"(d) : "c"(0));
  __asm__ volatile("wrpkru" : : "a"(shut), "c"(0), "d"(0) : "memory");
  return a;
}
