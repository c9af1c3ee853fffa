/* Ends a call that C leaves by a C++ exception, or that a noReturn callback gives up. */
#include "channel.h"
#include "guard.h"

/* The unwinder tells a personality routine nothing that can be read without linking to it, so this is found by its mark.
   Any version of the shim may read the first three members. */
typedef struct {
  uintptr_t mark;
  Context *caller;
  bool is_abandoned;
  Frame *frame;
  void *exception;
  bool has_thrown;
  char *texts;
} Catcher;

static const uintptr_t MARK = 0x6569676874627974;

static Catcher *innermost_catcher(void) {
  volatile uintptr_t *word = __builtin_frame_address(0);
  while (*word != ((uintptr_t)word ^ MARK)) word++;
  return (Catcher *)word;
}

static _Noreturn void leave(Catcher *catcher) {
  Context *unused;
  switch_context(&unused, catcher->caller);
  __builtin_unreachable();
}

_Noreturn void abandon_call(void) {
  Catcher *catcher = innermost_catcher();
  catcher->is_abandoned = true;
  leave(catcher);
}

#ifdef _WIN32
void note_exception(char *texts) { innermost_catcher()->texts = texts; }
#endif

/* Every destructor on the way has run. */
INTERNAL_CALL _Noreturn void leave_with_exception(void *exception) {
  Catcher *catcher = innermost_catcher();
  catcher->exception = exception;
  catcher->has_thrown = true;
  leave(catcher);
}

#ifndef _WIN32
/* enter_context's personality routine (Itanium C++ ABI, "Level I"). It need not return to the unwinder, which holds nothing. */
int catch_exception(int version, int actions, uint64_t class, void *exception, void *context) {
  (void)version, (void)class, (void)context;
  enum { SEARCH_PHASE = 1, HANDLER_FRAME = 4, HANDLER_FOUND = 6, CONTINUE_UNWIND = 8 };
  if (actions & HANDLER_FRAME) leave_with_exception(exception);
  return (actions & SEARCH_PHASE) && is_cxx_exception(exception) ? HANDLER_FOUND : CONTINUE_UNWIND;
}
#endif

static INTERNAL_CALL Context *call(void *argument) {
  Catcher *catcher = argument;
  if (catcher->frame->flags & FLAG_ERRNO) invoke_capturing_errors(catcher->frame);
  else invoke(catcher->frame);
  return catcher->caller;
}

void invoke_catching(Frame *frame) {
  Catcher catcher = {.mark = (uintptr_t)&catcher ^ MARK, .frame = frame};
  enter_context(&catcher.caller, NULL, NULL, call, &catcher);
  *(volatile uintptr_t *)&catcher.mark = 0;
  frame->outcome = catcher.has_thrown ? OUTCOME_THREW : catcher.is_abandoned ? OUTCOME_ABANDONED : OUTCOME_RETURNED;
  if (catcher.has_thrown) frame->target = to_address(catcher.exception ? take_exception(catcher.exception) : catcher.texts);
}

static bool invoke_as_action(void *frame) {
  invoke_catching(frame);
  return true;
}

EXPORT void eb_call_guarded(double frame_address, double channel_address) {
  Frame *frame = to_pointer(frame_address);
  Channel *channel = to_pointer(channel_address);
  Guard *guard = channel->guard;
  if (!guard->run) channel->owns_guard = guard_start(guard, channel->alert);
  int outcome = guard->run ? guard->run(guard, invoke_as_action, frame) : OUTCOME_NO_STACK;
  if (outcome != OUTCOME_RETURNED) frame->outcome = outcome;
}

EXPORT void eb_free(double memory) { os_free(to_pointer(memory)); }
