#include "tally.h"

int tally_init_sized(tally *figures, size_t size) {
  if (size != sizeof *figures) return -1;
  figures->count = 0;
  figures->sum = 0;
  return 0;
}

void tally_add(tally *figures, double value) {
  if (figures->count == 0 || value < figures->low) figures->low = value;
  if (figures->count == 0 || value > figures->high) figures->high = value;
  figures->count++;
  figures->sum += value;
}

range tally_range(const tally *figures) { return (range){figures->low, figures->high}; }
