/* A closure is one callback's data. Its trampoline is the function pointer that C sees. */
#ifndef EB_CLOSURE_H
#define EB_CLOSURE_H

#include "frame.h"

typedef struct Closure {
  /* The trampoline and receive.S read these two. */
  void (*receive)(void);
  Control control;

  _Atomic int32_t id;
  struct Channel *channel;
  /* The register that holds the hidden result pointer, or -1. */
  int32_t hidden_gpr;
  uint32_t result_size;
  bool has_warned, never_returns;
  uint8_t *trampoline;
  struct Closure *next_free;
} Closure;

_Static_assert(offsetof(Closure, control) == 8, "receive.S reads the control bytes here");

/* Both under the lock. */
Closure *closure_take(void);
void closure_give_back(Closure *closure);

/* Each CPU has these two. A trampoline passes its closure to `receive`. */
enum { TRAMPOLINE_SIZE = 16 };
void write_trampoline(uint8_t *trampoline, const Closure *closure);
Closure *closure_of(const uint8_t *trampoline);

#endif
