/* Wakes a JavaScript thread's event loop from another thread, and knows its stack from a fibre's. */
#include "channel.h"

/* Deno's event loop tests for tasks before it starts to listen for them, so it can miss a wake-up,
   and a channel sends no other until the first has been served. */
static void repeat_wake(void *context) {
  Channel *channel = context;
  if (!channel->is_woken) return;
  channel->is_woken = false;
  channel_wake(channel);
}

void channel_wake(Channel *channel) {
  if (channel->is_woken || channel->state != CHANNEL_OPEN) return;
  channel->is_woken = true;
  napi.napi_call_threadsafe_function(channel->waker, NULL, NAPI_NONBLOCKING);
  check_soon(&channel->wake_check, repeat_wake, channel);
}

void channel_find_stack(Channel *channel) {
  channel->stack = os_thread_stack();
  if (!is_within(channel->stack, (uintptr_t)__builtin_frame_address(0))) channel->stack = (Span){0, UINTPTR_MAX};
}

/* Of the main thread's stack, musl counts only what has been used so far. */
bool channel_stack_has_grown_to(Channel *channel, uintptr_t address) {
  Span stack = os_thread_stack();
  if (stack.low + stack.size == channel->stack.low + channel->stack.size) channel->stack = stack;
  return is_within(channel->stack, address);
}
