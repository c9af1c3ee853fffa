/* Runs C on stacks of its own, and comes back to JavaScript's for each callback. A longjmp then skips no frame of the engine.

   Each level of nesting has its own stack, so the stack that C next stops on says which calls a longjmp has left.
   Deeper levels lie lower, because _FORTIFY_SOURCE and Windows let a longjmp go only upwards. */
#include "guard.h"
#include "os.h"

enum {
  GUARD_PAGES = 65536,
  LEVEL_SIZE = (GUARD_STACK_MIB << 20) + GUARD_PAGES,
  /* Enough to hold the catcher of any version. */
  CATCHER_AREA = 1024,
};
static const size_t ALL_LEVELS = (size_t)LEVEL_SIZE * GUARD_MOST_LEVELS;

typedef struct {
  Guard *guard;
  Action *action;
  void *argument;
} Start;

static uint8_t *top_of(const Guard *guard, uint32_t level) { return (uint8_t *)(guard->high - (size_t)level * LEVEL_SIZE); }

static INTERNAL_CALL Context *begin(void *argument) {
  Start start = *(Start *)argument;
  uint32_t level = start.guard->depth - 1;
  start.action(start.argument);
  start.guard->stop.level = level;
  start.guard->stop.action = NULL;
  return start.guard->javascript;
}

static bool come_back(Guard *guard, Action *action, void *argument) {
  guard->stop = (Stop){(uint32_t)((guard->high - (uintptr_t)&action) / LEVEL_SIZE), action, argument, NULL};
  switch_context(&guard->stop.context, guard->javascript);
  return guard->answer;
}

/* Serves the stops of one level, until its call is over or has been left. A stop of an outer level stays for that one. */
static void serve(Guard *guard, uint32_t level, StackBounds own) {
  while (!(guard->is_unwinding = guard->stop.level < level) && guard->stop.action) {
    Stop stop = guard->stop;
    Context *outer = guard->innermost;
    guard->innermost = stop.context;
    guard->answer = stop.action(stop.argument);
    guard->innermost = outer;
    if (guard->is_unwinding) {
      if (*guard->alert == ALERT_JUMPED) *guard->alert = 0;
      continue;
    }
    os_leave_stack(guard->low, guard->high);
    switch_context(&guard->javascript, stop.context);
    os_return_to_stack(own);
  }
}

static int run(Guard *guard, Action *action, void *argument) {
  /* C has moved on, and the library is in no state for what the callback would have done. */
  if (guard->is_unwinding) return OUTCOME_JUMPED;
  uint32_t level = guard->depth;
  if (level == guard->ready_levels) {
    if (level == GUARD_MOST_LEVELS) return OUTCOME_TOO_DEEP;
    if (!os_commit(top_of(guard, level + 1) + GUARD_PAGES, LEVEL_SIZE - GUARD_PAGES)) return OUTCOME_NO_STACK;
    guard->ready_levels++;
  }
  guard->depth++;
  StackBounds own = os_leave_stack(guard->low, guard->high);
  enter_context(&guard->javascript, top_of(guard, level), guard->innermost, begin, &(Start){guard, action, argument});
  os_return_to_stack(own);
  serve(guard, level, own);
  guard->depth--;
  if (!guard->is_unwinding) return OUTCOME_RETURNED;
  /* Nothing took its catcher's mark away. */
  memset(top_of(guard, level) - CATCHER_AREA, 0, CATCHER_AREA);
  return OUTCOME_JUMPED;
}

bool guard_start(Guard *guard, int32_t *alert) {
  uintptr_t low = (uintptr_t)os_reserve(ALL_LEVELS);
  if (low) *guard = (Guard){.low = low, .high = low + ALL_LEVELS, .alert = alert, .run = run, .come_back = come_back};
  return low;
}

void guard_end(Guard *guard) {
  /* A thread that exits inside a callback may still go back to C. */
  if (guard->depth > 0) return;
  os_release((void *)guard->low, ALL_LEVELS);
  *guard = (Guard){0};
}
