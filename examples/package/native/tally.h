#include <stddef.h>

/** Running figures about a series of numbers. */
typedef struct {
  size_t count;
  double sum, low, high;
} tally;

typedef struct {
  double low, high;
} range;

/** Gives -1 if the caller's struct has another size than the library's. */
int tally_init_sized(tally *figures, size_t size);
#define tally_init(figures) tally_init_sized((figures), sizeof(tally))

void tally_add(tally *figures, double value);
range tally_range(const tally *figures);

static inline double tally_mean(const tally *figures) { return figures->sum / figures->count; }
