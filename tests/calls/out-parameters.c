#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct { double x, y; } Vec;

void split(int value, int *tens, int *ones) { *tens = value / 10; *ones = value % 10; }
int add_to(int64_t *sum, double *half, bool *flag) { *sum += 5; *half += 0.5; *flag = !*flag; errno = 33; return 1; }
Vec swap(Vec in, Vec *copy, float *x) { *copy = in; *x = in.x; return (Vec){in.y, in.x}; }
void skip_word(const char *text, const char **rest) { *rest = strchr(text, ' '); }
void last_of(Vec *list, int count, Vec **last) { *last = count ? list + count - 1 : 0; }
void around(void (*between)(void), int *first, int *second) { *first = 1; between(); *second = 2; }
