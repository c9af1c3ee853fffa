/* The little of Microsoft's C runtime that compiled code refers to by itself. Every MSVC-target DLL gets it. */
#include <stddef.h>

int _fltused;

void *memcpy(void *to, const void *from, size_t size) {
  void *cursor = to;
  __asm__ volatile("rep movsb" : "+D"(cursor), "+S"(from), "+c"(size) : : "memory");
  return to;
}

void *memset(void *to, int byte, size_t size) {
  void *cursor = to;
  __asm__ volatile("rep stosb" : "+D"(cursor), "+c"(size) : "a"(byte) : "memory");
  return to;
}

int memcmp(const void *left, const void *right, size_t size) {
  const unsigned char *a = left, *b = right;
  for (; size > 0; size--, a++, b++) {
    if (*a != *b) return *a - *b;
  }
  return 0;
}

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
