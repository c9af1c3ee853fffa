/* Makes trampolines in blocks. Their code is written once and then sealed, and only their closures change,
   so no page is ever writable and executable at once. */
#include "closure.h"

#include "os.h"

enum {
  BLOCK_CLOSURES = 1024,
  TRAMPOLINE_SIZE = 16,
  CODE_SIZE = BLOCK_CLOSURES * TRAMPOLINE_SIZE,
  /* A closed callback's address is reused only after this many others have been closed. */
  QUARANTINE = 16384,
  DISPLACEMENT_AT = 7,
  DISPLACEMENT_FROM = 11,
};

static const uint8_t TRAMPOLINE[TRAMPOLINE_SIZE] = {
    0xf3, 0x0f, 0x1e, 0xfa,       /* endbr64 */
    0x4c, 0x8d, 0x1d, 0, 0, 0, 0, /* lea closure(%rip), %r11 */
    0x41, 0xff, 0x23,             /* jmp *(%r11) */
    0xcc, 0xcc,
};

void receive(void);

static Closure *unused, *unused_end;
static Closure *first_free, *last_free;
static uint32_t free_count;

static bool add_block(void) {
  uint8_t *code = os_map(CODE_SIZE + BLOCK_CLOSURES * sizeof(Closure));
  if (!code) return false;
  Closure *closures = (Closure *)(code + CODE_SIZE);
  for (int i = 0; i < BLOCK_CLOSURES; i++) {
    uint8_t *trampoline = code + i * TRAMPOLINE_SIZE;
    int32_t displacement = (int32_t)((uint8_t *)&closures[i] - (trampoline + DISPLACEMENT_FROM));
    __builtin_memcpy(trampoline, TRAMPOLINE, TRAMPOLINE_SIZE);
    __builtin_memcpy(trampoline + DISPLACEMENT_AT, &displacement, sizeof displacement);
    closures[i].receive = receive;
    closures[i].trampoline = trampoline;
  }
  if (!os_make_executable(code, CODE_SIZE)) return false;
  unused = closures;
  unused_end = closures + BLOCK_CLOSURES;
  return true;
}

Closure *closure_take(void) {
  if (free_count > QUARANTINE) {
    Closure *closure = first_free;
    first_free = closure->next_free;
    free_count--;
    return closure;
  }
  return unused != unused_end || add_block() ? unused++ : NULL;
}

void closure_give_back(Closure *closure) {
  closure->next_free = NULL;
  *(free_count++ ? &last_free->next_free : &first_free) = closure;
  last_free = closure;
}

Closure *closure_of(const uint8_t *trampoline) {
  int32_t displacement;
  __builtin_memcpy(&displacement, trampoline + DISPLACEMENT_AT, sizeof displacement);
  return (Closure *)((uintptr_t)trampoline + DISPLACEMENT_FROM + displacement);
}
