#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <wchar.h>

/* Counts entries, so that tests can tell that a refused call ran no native code. */
int entered;

#define ECHO(name, type) type echo_##name(type value) { entered++; return value; }
ECHO(i8, int8_t) ECHO(u8, uint8_t) ECHO(i16, int16_t) ECHO(u16, uint16_t)
ECHO(i32, int32_t) ECHO(u32, uint32_t) ECHO(i64, int64_t) ECHO(u64, uint64_t)
ECHO(f32, float) ECHO(f64, double) ECHO(bool, bool) ECHO(long, long)
ECHO(pointer, void *) ECHO(cstring, const char *) ECHO(wstring, const wchar_t *)

typedef struct { double x, y; } Vec;
typedef struct { int32_t id; Vec corners[2]; char name[8]; const char *note; void *data; } Shape;
typedef union { int32_t i; float f; const char *text; } Value;
typedef struct { int32_t tag; union { int32_t i; double d; }; } Tagged;
typedef struct { int32_t a, b, c, d; } Four;
ECHO(vec, Vec) ECHO(shape, Shape) ECHO(value, Value) ECHO(tagged, Tagged) ECHO(four, Four)

uint64_t bits_of(double value) { uint64_t bits; memcpy(&bits, &value, 8); return bits; }
double from_bits(uint64_t bits) { double value; memcpy(&value, &bits, 8); return value; }
float from_bits32(uint32_t bits) { float value; memcpy(&value, &bits, 4); return value; }
Vec vec_from_bits(uint64_t bits) { return (Vec){from_bits(bits), from_bits(bits)}; }

/* Declared narrower than this, it leaves other bits above its result. */
uint64_t dirty(uint32_t low) { return 0xdeadbeef00000000 | low; }

int add(int a, int b) { entered++; return a + b; }
double norm2(const Vec *v) { entered++; return v->x * v->x + v->y * v->y; }
void split(int value, int *tens, int *ones) { *tens = value / 10; *ones = value % 10; }
int first_bytes(const uint8_t *a, const uint8_t *b, const uint8_t *c) { return a[0] * 100 + b[0] * 10 + c[0]; }
uint64_t byte_length(const char *text) { return strlen(text); }
uint64_t both_lengths(const char *a, Vec v, const char *b) { return strlen(a) + strlen(b) + (uint64_t)v.x; }
uint32_t unit_at(const wchar_t *text, int index) { return (uint32_t)text[index]; }
int fail_with(int code) { if (code) errno = code; return -1; }

typedef struct Node { int32_t value; const struct Node *next; } Node;
int sum_nodes(const Node *node) { return node ? node->value + sum_nodes(node->next) : 0; }

/* Reads one extra argument for each letter, and describes them all. */
const char *describe(const char *kinds, ...) {
  static char text[8192];
  char *end = text;
  va_list list;
  va_start(list, kinds);
  entered++;
  *end = 0;
  for (; *kinds; kinds++) {
    if (*kinds == 'i') end += sprintf(end, "%d ", va_arg(list, int));
    if (*kinds == 'l') end += sprintf(end, "%lld ", va_arg(list, long long));
    if (*kinds == 'd') end += sprintf(end, "%.10g ", va_arg(list, double));
    if (*kinds == 's') end += sprintf(end, "%s ", va_arg(list, const char *));
    if (*kinds == 'p') { const uint8_t *p = va_arg(list, const uint8_t *); end += sprintf(end, "*%d ", p ? *p : -1); }
    if (*kinds == 'v') { Vec v = va_arg(list, Vec); end += sprintf(end, "(%g,%g) ", v.x, v.y); }
  }
  va_end(list);
  return text;
}
