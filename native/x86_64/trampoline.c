/* Writes the few instructions behind a callback's function pointer, and reads its closure back from them. */
#include "closure.h"

enum { DISPLACEMENT_AT = 7, DISPLACEMENT_FROM = 11 };

static const uint8_t TRAMPOLINE[TRAMPOLINE_SIZE] = {
    0xf3, 0x0f, 0x1e, 0xfa,       /* endbr64 */
    0x4c, 0x8d, 0x1d, 0, 0, 0, 0, /* lea closure(%rip), %r11 */
    0x41, 0xff, 0x23,             /* jmp *(%r11) */
    0xcc, 0xcc,
};

void write_trampoline(uint8_t *trampoline, const Closure *closure) {
  int32_t displacement = (int32_t)((const uint8_t *)closure - (trampoline + DISPLACEMENT_FROM));
  __builtin_memcpy(trampoline, TRAMPOLINE, TRAMPOLINE_SIZE);
  __builtin_memcpy(trampoline + DISPLACEMENT_AT, &displacement, sizeof displacement);
}

Closure *closure_of(const uint8_t *trampoline) {
  int32_t displacement;
  __builtin_memcpy(&displacement, trampoline + DISPLACEMENT_AT, sizeof displacement);
  return (Closure *)((uintptr_t)trampoline + DISPLACEMENT_FROM + displacement);
}

/* The CPU keeps its caches coherent by itself. */
void flush_code(uint8_t *code, size_t size) { (void)code, (void)size; }
