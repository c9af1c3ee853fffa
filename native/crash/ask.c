/* Has the crashed thread's JavaScript say where it is. To the engine this is a callback, made from where C was called.
   It may fault or hang in turn, since the heap may be damaged and malloc's lock held. */
#include "crash.h"

enum {
  /* What JavaScript may use of the stack. The crashed frames lie there, and are put back for the core dump. */
  BORROWED = 1 << 20,
  /* A function may keep data below its stack pointer. */
  RED_ZONE = 256,
  /* With no caller found, a stack is taken for the thread's own if it is this close to the anchor. */
  NEAR = 512 << 10,
};

char answer[CRASH_ANSWER_SIZE];

static Context *volatile waiting;

static bool enter(void *thread) {
  call_receiver(&((Thread *)thread)->receiver);
  return true;
}

static INTERNAL_CALL Context *ask(void *argument) {
  Thread *thread = argument;
  if (is_on_guard_stack(thread->guard, &thread)) thread->guard->come_back(thread->guard, enter, thread);
  else enter(thread);
  return waiting;
}

/* Zero if JavaScript cannot run. */
static uintptr_t stack_for(const Crash *crash, const Thread *thread) {
  if (!thread || !(thread->receiver.entry || thread->receiver.reference)) return 0;
  if (crash->caller_stack) return crash->caller_stack;
  uintptr_t stack = crash->innermost_stack;
  bool is_known = is_within((Span){thread->anchor - NEAR, 2 * NEAR}, stack) || is_on_guard_stack(thread->guard, (void *)stack);
  return is_known && !crash->is_runtimes ? stack : 0;
}

/* Returns a descriptor for what stderr was, or -1. */
static int silence_stderr(void) {
  enum { O_WRONLY = 1 };
  int original = sys.dup(STDERR);
  if (original >= 0) sys.dup2(sys.open("/dev/null", O_WRONLY), STDERR);
  return original;
}

void ask_javascript(const Crash *crash) {
  Thread *thread = this_thread();
  uintptr_t stack = stack_for(crash, thread);
  uint8_t *saved = stack ? os_map(BORROWED + SIGNAL_STACK_SIZE) : NULL;
  /* The first signal's frame is still on the usual one. */
  if (!saved || sys.sigaltstack(&(SignalStack){saved + BORROWED, 0, SIGNAL_STACK_SIZE}, NULL) != 0) return;
  uintptr_t top = (stack - RED_ZONE) & -(uintptr_t)16, low = top;
  while (top - low + SMALLEST_PAGE <= BORROWED && is_readable(low - 1, 1)) low = (low - 1) & -(uintptr_t)SMALLEST_PAGE;
  memcpy(saved, (void *)low, top - low);
  /* The engine's own frames may be damaged too, and it would say that the bug is its own. */
  int original = crash->is_damaged ? silence_stderr() : -1;
  enter_context((Context **)&waiting, (void *)top, NULL, ask, thread);
  waiting = NULL;
  if (original >= 0) sys.dup2(original, STDERR);
  memcpy((void *)low, saved, top - low);
}

void stop_asking(void) {
  Context *unused;
  if (waiting) switch_context(&unused, waiting);
}
