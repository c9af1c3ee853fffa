/* One-time set-up. Every JavaScript thread calls eb_start, perhaps all at once. */
#include <stdatomic.h>

#include "os.h"

_Atomic bool is_os_started;

bool look_up_all(void *table, Lookup lookup, void *library, const char *names) {
  for (char *entry = table; *names; entry += sizeof(void *)) {
    void *function = lookup(library, names);
    if (!function) return false;
    memcpy(entry, &function, sizeof function);
    while (*names++) continue;
  }
  return true;
}

/* `lookup` is dlsym with the program's handle, or GetProcAddress with kernel32's. */
EXPORT int eb_start(double lookup, uint64_t library, int os) {
  static atomic_flag busy = ATOMIC_FLAG_INIT;
  while (atomic_flag_test_and_set(&busy)) SPIN_PAUSE();
  if (!is_os_started) is_os_started = os_start((Lookup)to_pointer(lookup), (void *)library, os);
  bool result = is_os_started;
  atomic_flag_clear(&busy);
  return result;
}
