/* Writes the few instructions behind a callback's function pointer, and reads its closure back from them. */
#include "closure.h"

static const uint32_t TRAMPOLINE[TRAMPOLINE_SIZE / 4] = {
    0xd503245f, /* bti c */
    0x10000011, /* adr x17, closure */
    0xf9400230, /* ldr x16, [x17] */
    0xd61f0200, /* br x16 */
};

/* adr has a distance's bits from 2 up in its bits 5 to 23. Closures follow their code, and are aligned. */
enum { ADR = 1, DISTANCE_SHIFT = 5, DISTANCE_MASK = (1 << 19) - 1 };
_Static_assert(LARGEST_PAGE + LARGEST_PAGE / TRAMPOLINE_SIZE * sizeof(Closure) < 1 << 20, "adr reaches 1 MiB");

void write_trampoline(uint8_t *trampoline, const Closure *closure) {
  uint32_t *code = __builtin_memcpy(trampoline, TRAMPOLINE, TRAMPOLINE_SIZE);
  code[ADR] |= (uint32_t)((const uint32_t *)closure - &code[ADR]) << DISTANCE_SHIFT;
}

Closure *closure_of(const uint8_t *trampoline) {
  const uint32_t *adr = (const uint32_t *)trampoline + ADR;
  return (Closure *)(uintptr_t)(adr + (*adr >> DISTANCE_SHIFT & DISTANCE_MASK));
}

/* Arm ARM, "Concurrent modification and execution of instructions". ctr_el0 has the log2 of each cache's line, in words. */
void flush_code(uint8_t *code, size_t size) {
  uint64_t cache_type;
  __asm__ volatile("mrs %0, ctr_el0" : "=r"(cache_type));
  for (size_t at = 0; at < size; at += 4 << (cache_type >> 16 & 15)) __asm__ volatile("dc cvau, %0" ::"r"(code + at) : "memory");
  __asm__ volatile("dsb ish" ::: "memory");
  for (size_t at = 0; at < size; at += 4 << (cache_type & 15)) __asm__ volatile("ic ivau, %0" ::"r"(code + at) : "memory");
  __asm__ volatile("dsb ish\nisb" ::: "memory");
}
