/* Repeats a wake-up that has not been served. Deno's event loop tests for tasks before it starts to
   listen for them, so it can miss one, and a channel sends no other until the first has been served. */
#include "channel.h"

enum { MILLISECONDS_BEFORE_REPEAT = 50 };

static Channel *first_watched;
static Condition has_watched;
static bool is_running;

static void *watch(void *unused) {
  static Condition never;
  os_init_condition(&never);
  os_lock();
  for (;;) {
    while (!first_watched) os_wait(&has_watched);
    os_wait_at_most(&never, MILLISECONDS_BEFORE_REPEAT);
    Channel *channel = first_watched;
    first_watched = NULL;
    for (Channel *next; channel; channel = next) {
      next = channel->next_watched;
      channel->is_watched = false;
      if (!channel->is_woken) continue;
      channel->is_woken = false;
      channel_wake(channel);
    }
  }
  return unused;
}

void watch_wake(Channel *channel) {
  if (channel->is_watched) return;
  if (!is_running) {
    os_init_condition(&has_watched);
    is_running = os_spawn(watch, NULL);
  }
  channel->is_watched = true;
  channel->next_watched = first_watched;
  first_watched = channel;
  os_wake_one(&has_watched);
}
