/* The little of Microsoft's C runtime that compiled code refers to by itself. Every MSVC-target DLL gets it. */
#include <stddef.h>

int _fltused;

void *memcpy(void *to, const void *from, size_t size) {
  for (volatile char *byte = to; size > 0; size--) byte[size - 1] = ((const char *)from)[size - 1];
  return to;
}

void *memset(void *to, int value, size_t size) {
  for (volatile char *byte = to; size > 0; size--) byte[size - 1] = (char)value;
  return to;
}

int memcmp(const void *left, const void *right, size_t size) {
  const unsigned char *a = left, *b = right;
  for (; size > 0; size--, a++, b++) {
    if (*a != *b) return *a - *b;
  }
  return 0;
}

#ifdef __aarch64__
/* Such code runs only on Linux, whose stacks need no probes. */
__attribute__((naked)) void __chkstk(void) { __asm__("ret"); }
#else
/* Touches each page of the rax bytes that the caller is about to take from the stack. It may change r10 and r11. */
__attribute__((naked)) void __chkstk(void) {
  __asm__("mov %rsp, %r10\n"
          "mov %rsp, %r11\n"
          "sub %rax, %r11\n"
          "1: sub $4096, %r10\n"
          "testb $0, (%r10)\n"
          "cmp %r11, %r10\n"
          "ja 1b\n"
          "ret");
}
#endif
