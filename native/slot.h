/* A slot is one callback's data. Its trampoline is the function pointer that C sees. */
#ifndef EB_SLOT_H
#define EB_SLOT_H

#include "frame.h"

typedef struct Slot {
  /* The trampoline and receive.S read these two. */
  void (*receive)(void);
  Control control;

  _Atomic int32_t id;
  struct Channel *channel;
  /* The register that holds the hidden result pointer, or -1. */
  int32_t hidden_gpr;
  uint32_t result_size;
  bool has_warned;
  uint8_t *trampoline;
  struct Slot *next_free;
} Slot;

_Static_assert(offsetof(Slot, control) == 8, "receive.S reads the control bytes here");

/* Both under the lock. */
Slot *slot_take(void);
void slot_give_back(Slot *slot);

Slot *slot_of(const uint8_t *trampoline);

#endif
