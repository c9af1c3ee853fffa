/* Compilers call these two even in freestanding code. */
#include "shim.h"

void *memcpy(void *restrict to, const void *restrict from, size_t size) {
  size_t at = 0;
  for (; at + 16 <= size; at += 16) __builtin_memcpy((uint8_t *)to + at, (const uint8_t *)from + at, 16);
  for (; at < size; at++) ((uint8_t *)to)[at] = ((const uint8_t *)from)[at];
  return to;
}

void *memset(void *to, int byte, size_t size) {
  for (size_t at = 0; at < size; at++) ((uint8_t *)to)[at] = (uint8_t)byte;
  return to;
}
