/* The functions of the C library that the report needs. */
#include "crash.h"

struct System sys;

static int process;

bool system_start(void) {
  if (!os_look_up_in_runtime(&sys, SYSTEM_FUNCTIONS(AS_NAME))) return false;
  process = sys.getpid();
  return true;
}

bool is_forked(void) { return sys.getpid() != process; }

/* The kernel reads the new mask before it refuses the operation, so the error says whether it could. */
static bool is_page_readable(uintptr_t page) {
  enum { NO_SUCH_OPERATION = -1, EFAULT = 14 };
  if (page == 0) return false;
  sys.syscall(SYS_rt_sigprocmask, (int64_t)NO_SUCH_OPERATION, page, NULL, sizeof(uint64_t));
  return os_error_number(os_errors()) != EFAULT;
}

bool is_readable(uintptr_t address, size_t size) {
  if (address + size < address) return false;
  for (uintptr_t page = address & -(uintptr_t)SMALLEST_PAGE; page < address + size; page += SMALLEST_PAGE) {
    if (!is_page_readable(page)) return false;
  }
  return true;
}
