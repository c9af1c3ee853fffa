/* Makes trampolines in blocks. Their code is written once and then sealed, and only their slots change,
   so no page is ever writable and executable at once. */
#include "slot.h"

#include "os.h"

enum {
  BLOCK_SLOTS = 1024,
  TRAMPOLINE_SIZE = 16,
  CODE_SIZE = BLOCK_SLOTS * TRAMPOLINE_SIZE,
  /* A closed callback's address is reused only after this many others have been closed. */
  QUARANTINE = 16384,
  DISPLACEMENT_AT = 7,
  DISPLACEMENT_FROM = 11,
};

static const uint8_t TRAMPOLINE[TRAMPOLINE_SIZE] = {
    0xf3, 0x0f, 0x1e, 0xfa,       /* endbr64 */
    0x4c, 0x8d, 0x1d, 0, 0, 0, 0, /* lea slot(%rip), %r11 */
    0x41, 0xff, 0x23,             /* jmp *(%r11) */
    0xcc, 0xcc,
};

void receive(void);

static Slot *unused, *unused_end;
static Slot *first_free, *last_free;
static uint32_t free_count;

static bool add_block(void) {
  uint8_t *code = os_map(CODE_SIZE + BLOCK_SLOTS * sizeof(Slot));
  if (!code) return false;
  Slot *slots = (Slot *)(code + CODE_SIZE);
  for (int i = 0; i < BLOCK_SLOTS; i++) {
    uint8_t *trampoline = code + i * TRAMPOLINE_SIZE;
    int32_t displacement = (int32_t)((uint8_t *)&slots[i] - (trampoline + DISPLACEMENT_FROM));
    __builtin_memcpy(trampoline, TRAMPOLINE, TRAMPOLINE_SIZE);
    __builtin_memcpy(trampoline + DISPLACEMENT_AT, &displacement, sizeof displacement);
    slots[i].receive = receive;
    slots[i].trampoline = trampoline;
  }
  if (!os_make_executable(code, CODE_SIZE)) return false;
  unused = slots;
  unused_end = slots + BLOCK_SLOTS;
  return true;
}

Slot *slot_take(void) {
  if (free_count > QUARANTINE) {
    Slot *slot = first_free;
    first_free = slot->next_free;
    free_count--;
    return slot;
  }
  return unused != unused_end || add_block() ? unused++ : NULL;
}

void slot_give_back(Slot *slot) {
  slot->next_free = NULL;
  *(free_count++ ? &last_free->next_free : &first_free) = slot;
  last_free = slot;
}

Slot *slot_of(const uint8_t *trampoline) {
  int32_t displacement;
  __builtin_memcpy(&displacement, trampoline + DISPLACEMENT_AT, sizeof displacement);
  return (Slot *)((uintptr_t)trampoline + DISPLACEMENT_FROM + displacement);
}
