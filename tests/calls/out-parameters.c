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
#include <stdlib.h>
#include <string.h>
char *copy_of(const char *text, size_t *length) { *length = strlen(text); return strcpy(malloc(*length + 1), text); }
void release(void *text) { free(text); }
int *same_room(int *room) { *room = 7; return room; }
void many(int a, int b, int c, int d, int e, int f, int g, int h, short *narrow, long double *wide, __int128 *huge) {
  *narrow = -(a + b + c + d + e + f + g + h); *wide = 0.25; *huge = (__int128)1 << 100;
}
typedef struct { const char *rest; } Token;
void tokenise(const char *text, Token *token) { token->rest = text + 1; }
