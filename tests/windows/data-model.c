#include <stddef.h>

#define EXPORT __declspec(dllexport)

typedef struct { char tag; long count; wchar_t unit; unsigned long mask; void *next; } Record;
typedef struct { unsigned char a : 3; unsigned b : 9; unsigned char c : 2; } Bits;
typedef struct { long x, y; } Point;
typedef struct { long long whole; double part; } Mixed;

EXPORT const int facts[] = {
    sizeof(long), sizeof(wchar_t), sizeof(size_t), sizeof(Record), offsetof(Record, mask), sizeof(Bits),
};
EXPORT const int long_double_size = sizeof(long double);

EXPORT long negate(long value) { return -value; }
EXPORT unsigned long invert(unsigned long value) { return ~value; }
EXPORT Point swap(Point point) { return (Point){point.y, point.x}; }
EXPORT Bits bump(Bits bits) { return (Bits){bits.a + 1, bits.b + 1, bits.c + 1}; }

EXPORT int copy_units(const wchar_t *text, unsigned short *units) {
  int count = 0;
  for (; text[count]; count++) units[count] = text[count];
  return count;
}
EXPORT const wchar_t *greeting(void) { return L"h\u00e9 \u56f3 \U0001F3B1"; }

EXPORT long double scale(int times, long double value) { return times * value; }
EXPORT double through_long_double(long double (*twice)(long double), double value) { return twice(value) + 1; }

#define SYSV __attribute__((sysv_abi))

EXPORT SYSV Mixed sysv_weigh(int a, int b, int c, int d, int e, double f, Mixed g, int h) {
  return (Mixed){a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * g.whole + 7 * h, f + 2 * g.part};
}
EXPORT SYSV int sysv_subtract(int a, int b) { return a - b; }
EXPORT double call_sysv(SYSV Mixed (*callback)(int, Mixed, float)) {
  Mixed answer = callback(1, (Mixed){2, 3.5}, 4.25f);
  return answer.whole * 100 + answer.part;
}
