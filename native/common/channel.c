/* Wakes a JavaScript thread's event loop from another thread. */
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
