/* The functions that the benchmark calls, and the C loops that are its floor. */
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Keeps the loops below from inlining or seeing through the call. */
#define CALLED __attribute__((noipa))

typedef struct { double x, y; } Vec;
typedef struct { int32_t id; float weight; double value; } Mixed;
typedef struct { Vec min, max; } Box;
typedef struct { double a, b, c, d, e, f; } Big;
typedef struct { float x, y; } Point;
typedef struct { uint8_t r, g, b, a; } Color;

CALLED int add(int a, int b) { return a + b; }
CALLED double multiply(double a, double b) { return a * b; }
CALLED int peek(const uint8_t *bytes) { return bytes[0]; }
CALLED Vec vec_add(Vec a, Vec b) { return (Vec){a.x + b.x, a.y + b.y}; }
/* gcc 12 vectorises vec_add through the stack, which stalls. This is the same function without that. */
CALLED __attribute__((optimize("no-tree-vectorize"))) Vec vec_plain(Vec a, Vec b) { return (Vec){a.x + b.x, a.y + b.y}; }
CALLED __attribute__((optimize("no-tree-vectorize"))) double dot(Vec a, Vec b) { return a.x * b.x + a.y * b.y; }
CALLED double dot_doubles(double ax, double ay, double bx, double by) { return ax * bx + ay * by; }
CALLED int draw(Point center, float radius, Color color) { return (center.x > center.y + radius) + color.r + color.a; }
CALLED Mixed mixed_step(Mixed m) { return (Mixed){m.id + 1, m.weight, m.value + m.weight}; }
CALLED Box box_move(Box b, Vec by) { return (Box){{b.min.x + by.x, b.min.y + by.y}, {b.max.x + by.x, b.max.y + by.y}}; }
CALLED Big big_turn(Big b) { return (Big){b.b, b.c, b.d, b.e, b.f, b.a}; }
CALLED Vec vec_offset(Vec v, const uint8_t *bytes) { return (Vec){v.x + bytes[0], v.y}; }
CALLED Vec vec_label(Vec v, const char *text) { return (Vec){v.x + text[0], v.y}; }
CALLED void half(int value, int *out) { *out = value / 2; }
CALLED int is_set(long value) { return value != 0; }
CALLED size_t widen(int value) { return value; }
CALLED const char *greeting(void) { return "sixteen bytes..."; }
CALLED const int *primes(void) { static const int all[] = {2, 3, 5, 7}; return all; }
int level = 3;
CALLED int length(const char *text) { return (int)strlen(text); }

CALLED double sum(int count, ...) {
  va_list list;
  va_start(list, count);
  double total = 0;
  while (count-- > 0) total += va_arg(list, double);
  va_end(list);
  return total;
}

static char *texts[2];
void set_text(int which, const char *text) {
  free(texts[which]);
  texts[which] = strdup(text);
}
CALLED const char *text(int which) { return texts[which]; }

static _Alignas(8) uint8_t cells[3][128] = {{1}, {2}};
void *cell(int which) { return cells[which]; }
void *address_of_add(void) { return (void *)add; }

double call_scalar(int (*callback)(int, int), int count) {
  double total = 0;
  for (int i = 0; i < count; i++) total += callback(i, 1);
  return total;
}

double call_vec(Vec (*callback)(Vec, Vec), int count) {
  double total = 0;
  for (int i = 0; i < count; i++) total += callback((Vec){i, 1}, (Vec){2, 3}).x;
  return total;
}

#define LOOP(name, expression)                     \
  double loop_##name(int count) {                  \
    double total = 0;                              \
    for (int i = 0; i < count; i++) total += (expression); \
    return total;                                  \
  }

#define INTEGER_LOOP(name, expression)             \
  double loop_##name(int count) {                  \
    unsigned total = 0;                            \
    for (int i = 0; i < count; i++) total = (total + (expression)) & 0x3fffffff; \
    return total;                                  \
  }

static int half_of(int value) {
  int out;
  half(value, &out);
  return out;
}

INTEGER_LOOP(add, add(i, 1))
LOOP(multiply, multiply(i, 0.5))
INTEGER_LOOP(peek, peek(cells[i & 1]))
LOOP(vec_add, vec_add((Vec){i, 1.5}, (Vec){0.5, i}).x)
LOOP(vec_plain, vec_plain((Vec){i, 1.5}, (Vec){0.5, i}).x)
LOOP(dot, dot((Vec){i, 1.5}, (Vec){0.5, i}))
INTEGER_LOOP(draw, draw((Point){i, 0.5f}, 2.5f, (Color){i & 255, 2, 3, 255}))
LOOP(mixed_step, mixed_step((Mixed){i, 0.5f, i + 0.25}).value)
LOOP(box_move, box_move((Box){{i, 0.5}, {1.5, i}}, (Vec){0.5, 0.25}).max.y)
LOOP(big_turn, big_turn((Big){0.5, i, 1.5, 2.5, 3.5, 4.5}).a)
LOOP(vec_offset, vec_offset((Vec){i, 0.5}, cells[i & 1]).x)
LOOP(vec_label, vec_label((Vec){i, 0.5}, i & 1 ? "second label ..." : "first label ....").x)
LOOP(sum, sum(3, (double)i, 0.5, 0.25))
LOOP(half, half_of(i))
LOOP(length, length(texts[i & 1]))

/* 200 functions, vec_100 to vec_299. */
#define ONE(n) Vec vec_##n(Vec a, Vec b) { return (Vec){a.x + b.x + n, a.y + b.y}; }
#define TEN(n) ONE(n##0) ONE(n##1) ONE(n##2) ONE(n##3) ONE(n##4) ONE(n##5) ONE(n##6) ONE(n##7) ONE(n##8) ONE(n##9)
#define HUNDRED(n) TEN(n##0) TEN(n##1) TEN(n##2) TEN(n##3) TEN(n##4) TEN(n##5) TEN(n##6) TEN(n##7) TEN(n##8) TEN(n##9)
HUNDRED(1)
HUNDRED(2)

typedef struct { Vec pos, vel; } Body;
typedef struct Node { int value; struct Node *next; } Node;
enum { BODIES = 1000, NODES = 100000 };

Body *new_bodies(void) {
  Body *bodies = calloc(BODIES, sizeof(Body));
  for (int i = 0; i < BODIES; i++) bodies[i].vel.x = 1;
  return bodies;
}

/* Each node has a block of its own size. The list visits them in a random order, or as they were allocated. */
Node *new_list(int is_shuffled) {
  static Node *nodes[NODES];
  srand(1);
  for (int i = 0; i < NODES; i++) {
    int other = is_shuffled ? rand() % (i + 1) : i;
    nodes[i] = nodes[other];
    nodes[other] = malloc(sizeof(Node) + rand() % 128);
  }
  for (int i = 0; i < NODES; i++) *nodes[i] = (Node){i & 7, i + 1 < NODES ? nodes[i + 1] : 0};
  return nodes[0];
}

double loop_walk(const Node *first, int count) {
  double total = 0;
  while (count--) for (const Node *node = first; node; node = node->next) total += node->value;
  return total;
}

Node *node_at(int index) {
  static Node nodes[2] = {{1}, {2}};
  return &nodes[index];
}

Node *same_node(Node *node) { return node; }
