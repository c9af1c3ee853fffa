/* A thread that looks again, a moment later, at what should not be left waiting. */
#ifndef EB_WATCHDOG_H
#define EB_WATCHDOG_H

#include "shim.h"

enum { MILLISECONDS_BEFORE_CHECK = 50 };

typedef struct Check {
  void (*run)(void *context);
  void *context;
  bool is_queued;
  struct Check *next;
} Check;

/* Under the lock, as `run` will be. It runs once, and may ask for another check. */
void check_soon(Check *check, void (*run)(void *context), void *context);

#endif
