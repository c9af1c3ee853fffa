/* The watchdog's thread, which starts with the first check. */
#include "watchdog.h"

#include "os.h"

static Check *first_check;
static Condition has_checks;
static bool is_running;

static void *watch(void *unused) {
  static Condition never;
  os_init_condition(&never);
  os_lock();
  for (;;) {
    while (!first_check) os_wait(&has_checks);
    os_wait_at_most(&never, MILLISECONDS_BEFORE_CHECK);
    Check *check = first_check;
    first_check = NULL;
    for (Check *next; check; check = next) {
      next = check->next;
      check->is_queued = false;
      check->run(check->context);
    }
  }
  return unused;
}

void check_soon(Check *check, void (*run)(void *), void *context) {
  if (check->is_queued) return;
  if (!is_running) {
    os_init_condition(&has_checks);
    is_running = os_spawn(watch, NULL);
  }
  *check = (Check){run, context, true, first_check};
  first_check = check;
  os_wake_one(&has_checks);
}
