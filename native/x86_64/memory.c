/* Compilers call these two even in freestanding code. */
#include "shim.h"

void *memcpy(void *restrict to, const void *restrict from, size_t size) {
  void *cursor = to;
  __asm__ volatile("rep movsb" : "+D"(cursor), "+S"(from), "+c"(size) : : "memory");
  return to;
}

void *memset(void *to, int byte, size_t size) {
  void *cursor = to;
  __asm__ volatile("rep stosb" : "+D"(cursor), "+c"(size) : "a"(byte) : "memory");
  return to;
}
