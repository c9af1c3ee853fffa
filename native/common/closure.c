/* Makes trampolines in blocks. Their code is written once and then sealed, and only their closures change,
   so no page is ever writable and executable at once. */
#include "closure.h"

#include "os.h"

enum {
  /* Sealing less than a page would seal the closures that follow. */
  CODE_SIZE = LARGEST_PAGE,
  BLOCK_CLOSURES = CODE_SIZE / TRAMPOLINE_SIZE,
  /* A closed callback's address is reused only after this many others have been closed. */
  QUARANTINE = 16384,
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
    write_trampoline(trampoline, &closures[i]);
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
