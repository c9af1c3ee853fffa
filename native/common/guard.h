/* Guarded calls. The stacks keep a longjmp away from JavaScript's frames, and the catcher ends a call that cannot return. */
#ifndef EB_GUARD_H
#define EB_GUARD_H

#include "context.h"
#include "frame.h"

typedef bool Action(void *argument);

/* What C has stopped for: an action to do on JavaScript's stack, or none if the call is over. */
typedef struct {
  uint32_t level;
  Action *action;
  void *argument;
  Context *context;
} Stop;

/* One for each JavaScript thread, in memory that all copies of eightbyte on it share. */
typedef struct Guard {
  /* Any version of the shim may use these six. docs/internals.md states them: a change needs a new version. */
  int32_t is_unwinding;
  uintptr_t low, high;
  int32_t *alert;
  /* Does `action` on the next stack. Returns OUTCOME_RETURNED, or why it did not begin or did not end. */
  int (*run)(struct Guard *guard, Action *action, void *argument);
  /* From one of the stacks, does `action` on JavaScript's. While it runs, a longjmp may take the caller away. */
  bool (*come_back)(struct Guard *guard, Action *action, void *argument);

  /* The rest belongs to the shim that set those. */
  uint32_t depth, ready_levels;
  Context *javascript, *innermost;
  Stop stop;
  bool answer;
} Guard;

_Static_assert(sizeof(Guard) <= GUARD_SIZE, "JavaScript allocates it");

static inline bool is_on_guard_stack(const Guard *guard, const void *address) {
  return (uintptr_t)address - guard->low < guard->high - guard->low;
}

/* stacks.c. Returns false if there is no address space. */
bool guard_start(Guard *guard, int32_t *alert);
void guard_end(Guard *guard);

/* catcher.c */
void invoke_catching(Frame *frame);
/* Ends the innermost invoke_catching on this stack, of which there must be one. */
_Noreturn void abandon_call(void);

/* exceptions.c. Frees the exception. Returns its type's mangled name and its message, each with its NUL, for os_free. */
char *take_exception(void *exception);
bool is_cxx_exception(const void *exception);
/* Those two texts, or null if there is no memory. `message` may be null. */
char *join_texts(const char *name, const char *message);

#ifdef _WIN32
/* exceptions_windows.c has the same for Microsoft's ABI. */
typedef struct {
  uint8_t *object;
  const struct ThrowInfo *info;
  const uint8_t *image;
} MicrosoftException;
char *take_microsoft_exception(MicrosoftException thrown);
bool is_microsoft_cxx(MicrosoftException thrown);
/* catcher.c. Gives the innermost invoke_catching the texts of an exception that is about to end it. */
void note_exception(char *texts);
#endif

#endif
