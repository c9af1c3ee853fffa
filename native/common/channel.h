/* A channel is the native side of one JavaScript thread: how other threads wake it, and how C enters it.
   It outlives its thread, since callbacks and jobs may still point to it. */
#ifndef EB_CHANNEL_H
#define EB_CHANNEL_H

#include "guard.h"
#include "napi.h"
#include "watchdog.h"

/* Windows runs a DLL's exit handlers after it has killed the other threads, when no JavaScript may run. */
#ifdef _WIN32
bool os_is_shutting_down(void);
#else
static inline bool os_is_shutting_down(void) { return false; }
#endif

enum { SECONDS_BEFORE_WARNING = 3 };

typedef enum {
  CHANNEL_OPEN,
  /* The event loop will not turn again, so only calls from the thread itself are answered. */
  CHANNEL_EXITING,
  CHANNEL_GONE,
} ChannelState;

typedef struct Channel {
  /* Fixed once open. */
  uintptr_t thread, stack_floor;
  Frame *mailbox;
  int32_t *alert;
  Guard *guard;
  Receiver receiver;
  Handle waker;
  bool is_main;

  /* Only its own thread uses these. */
  bool owns_guard;
  Span stack;

  /* Changed under the lock. */
  _Atomic ChannelState state;
  bool is_woken, has_warned;
  Check wake_check;
  struct Request *first_request, *last_request, *started_requests;
  uint64_t requests_served;
  Frame *first_done, *last_done;
  uint32_t borrowing_jobs;
  Condition changed;
} Channel;

/* Runs the JavaScript receiver on what the mailbox holds. Only on the channel's thread. */
static inline void channel_enter(Channel *channel) { call_receiver(&channel->receiver); }
/* Finds the bounds of the thread's stack, on which it is. */
void channel_find_stack(Channel *channel);
/* Whether an address outside those bounds is on the stack after all. */
bool channel_stack_has_grown_to(Channel *channel, uintptr_t address);
/* Has the event loop serve the channel soon. Under the lock. */
void channel_wake(Channel *channel);

#endif
