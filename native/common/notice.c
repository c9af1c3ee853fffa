/* Text that goes to stderr after a second, unless it is withdrawn. JavaScript's own timers stand still while C runs. */
#include "os.h"
#include "watchdog.h"

typedef struct Notice {
  struct Notice *next;
  int checks_left;
  size_t length;
  char text[];
} Notice;

static Notice *first;
static Check check;

static void count_down(void *unused) {
  for (Notice *notice = first; notice; notice = notice->next) {
    if (notice->checks_left == 0) continue;
    if (--notice->checks_left == 0) os_warn(notice->text, notice->length);
    else check_soon(&check, count_down, unused);
  }
}

/* Zero if there is no memory for it. */
EXPORT double eb_notice_post(double text, int length) {
  Notice *notice = os_allocate(sizeof(Notice) + (size_t)length);
  if (!notice) return 0;
  memcpy(notice->text, to_pointer(text), (size_t)length);
  notice->length = (size_t)length;
  notice->checks_left = 1000 / MILLISECONDS_BEFORE_CHECK;
  os_lock();
  notice->next = first;
  first = notice;
  check_soon(&check, count_down, NULL);
  os_unlock();
  return to_address(notice);
}

/* Frees it, printed or not. */
EXPORT void eb_notice_withdraw(double address) {
  Notice *notice = to_pointer(address), **link = &first;
  os_lock();
  while (*link != notice) link = &(*link)->next;
  *link = notice->next;
  os_unlock();
  os_free(notice);
}
