/* EIGHTBYTE_CHECK: pages for what is copied for one call. Afterwards they fault, and a note says whose they were. */
#include "crash.h"

/* The addresses of older copies are given back, and may be used again. */
enum { MOST_COPIES = 1 << 20 };

typedef struct {
  Span pages;
  const char *note;
} Copy;

static Copy *_Atomic copies;
static size_t count;

/* Zero if there is no memory. */
EXPORT double eb_copy_open(double size) {
  os_lock();
  if (!copies) copies = os_map(MOST_COPIES * sizeof(Copy));
  os_unlock();
  return copies ? to_address(os_map((size_t)(int64_t)size)) : 0;
}

/* The note must last for good. */
EXPORT void eb_copy_retire(double address, double size, double note) {
  Copy copy = {{(uintptr_t)to_pointer(address), (size_t)(int64_t)size}, to_pointer(note)};
  copy.pages.size += -copy.pages.size % SMALLEST_PAGE;
  os_lock();
  Copy *place = &copies[count++ % MOST_COPIES], oldest = *place;
  *place = copy;
  os_unlock();
  os_retire((void *)copy.pages.low, copy.pages.size);
  if (oldest.note) os_release((void *)oldest.pages.low, oldest.pages.size);
}

bool has_copies(void) { return copies; }

const char *copy_at(uintptr_t address) {
  for (size_t i = 0; i < count && i < MOST_COPIES; i++) {
    if (is_within(copies[i].pages, address)) return copies[i].note;
  }
  return NULL;
}
