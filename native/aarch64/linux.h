/* What the crash report knows of Linux on AArch64. Registers have their DWARF numbers. */
#include "shim.h"

enum { REGISTER_COUNT = 32, STACK_POINTER = 31, RETURN_ADDRESS = 30 };
/* What a call pushes. */
enum { PUSHED_BY_CALL = 0 };
enum { SYS_rt_sigprocmask = 135, SYS_gettid = 178, SYS_timer_create = 107, SYS_timer_settime = 110 };

/* Reads a ucontext_t, and returns its program counter. */
static inline uintptr_t read_context(const void *context, uintptr_t *registers) {
  const uintptr_t *saved = (const uintptr_t *)context + 23;
  for (int i = 0; i < REGISTER_COUNT; i++) registers[i] = saved[i];
  return saved[REGISTER_COUNT];
}

/* Pointer authentication uses the bits above the address. */
static inline uintptr_t without_signature(uintptr_t return_address) { return return_address & ((UINT64_C(1) << 48) - 1); }

/* No runtime uses protection keys here. */
static inline uint32_t swap_protection_keys(uint32_t shut) { return shut; }
