/* Guarded calls are refused on arm64 Windows, where none of this can be tested. */
#include "os.h"

#ifdef _WIN32
uintptr_t *thread_block(void) {
  uintptr_t *block;
  __asm__ volatile("mov %0, x18" : "=r"(block));
  return block;
}
#endif
