#include <errno.h>
#include <stdint.h>
#include <string.h>

typedef struct { double x, y; } Vec;
typedef struct { float x, y; } Point;
typedef struct { int32_t id; float weight; } Tagged;
typedef struct { uint8_t small; int32_t large; } Gapped;
typedef struct { char *text; uint64_t length; } Slice;
typedef struct { Point from, to; } Line;

double dot(Vec a, Vec b) { return a.x * b.x + a.y * b.y; }
Point point_add(Point a, Point b) { return (Point){a.x + b.x, a.y + b.y}; }
float line_sum(Line line) { return line.from.x + line.from.y + line.to.x + line.to.y; }
int slice_last(Slice slice) { return (uint8_t)slice.text[slice.length - 1]; }
Point after_callback(Point a, int (*callback)(void)) { return (Point){a.x + callback(), a.y}; }
Point failing(Point a) { return errno = (int)a.x, a; }

#define BITS(Type, name)                                                                         \
  uint64_t name##_bits(Type value) { uint64_t bits; return memcpy(&bits, &value, 8), bits; }     \
  Type name##_from(uint64_t bits) { Type value; return memcpy(&value, &bits, 8), value; }
BITS(Point, point)
BITS(Tagged, tagged)
BITS(Gapped, gapped)
