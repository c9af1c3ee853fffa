#include "gauge.h"

int gauge_calls;

gauge_count gauge_add(gauge *to, long amount, size_t size) {
  gauge_calls++;
  if (size != sizeof *to) return 0;
  to->total += amount;
  to->high += to->low;
  return ++to->count;
}

int gauge_area(const struct gauge_point *corner) { return corner->x * corner->y; }
void gauge_counts(gauge_count *count) { *count = 11; }

#ifdef _WIN32
int gauge_console(void) { return 1; }
#else
int gauge_terminal(void) { return 2; }
#endif
