#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct { double x, y; } Vec;
typedef struct Node { int value; struct Node *next; } Node;
typedef struct { Node base; int extra; } Derived;
typedef struct { char tag; float weight; double value; } Padded;
typedef struct { int (*add)(int, int); const char *(*name)(void); } Ops;
struct app { const char *name; };
struct info { int flags; const struct app *app; };
struct v { int tag; union { const char *s; long long n; } u; };

int freed, counter = 5;
Vec origin = {1, 2};

Node *new_list(int count) {
  Node *first = 0;
  while (count > 0) {
    Node *node = malloc(sizeof *node);
    *node = (Node){count--, first};
    first = node;
  }
  return first;
}

void free_list(Node *node) {
  for (Node *next; node; node = next) {
    next = node->next;
    memset(node, 0x55, sizeof *node);
    free(node);
  }
  freed++;
}

int sum_list(const Node *node) { return node ? node->value + sum_list(node->next) : 0; }
Node *same_node(Node *node) { return node; }
const Vec *same_vec(const Vec *vec) { return vec; }
void visit(Node *node, void (*visitor)(Node *)) { for (; node; node = node->next) visitor(node); }
void first_of(int count, Node **out) { *out = new_list(count); }
void scale(Vec *vec, double by) { *vec = (Vec){vec->x * by, vec->y * by}; }
double sum_vecs(const Vec *vecs, int count) { return count < 0 ? 0 : vecs[count].x + vecs[count].y + sum_vecs(vecs, count - 1); }
void padded_bytes(Padded value, unsigned char *out) { memcpy(out, &value, sizeof value); }

static int add(int a, int b) { return a + b; }
int subtract(int a, int b) { return a - b; }
Ops *c_ops(void) { static Ops ops = {add, 0}; return &ops; }
int run_ops(const Ops *ops) { return ops->add(7, 2) + (ops->name ? strlen(ops->name()) : 0); }
void *address_of(int (*function)(int, int)) { return function; }
int call_function(int (*function)(int, int)) { return function(7, 2); }

int total_length(char *const *texts) { return *texts ? strlen(*texts) + total_length(texts + 1) : 0; }
int length16(const uint16_t *text) { return *text ? 1 + length16(text + 1) : 0; }
int length32(const uint32_t *text) { return *text ? 1 + length32(text + 1) : 0; }
const void *same(const void *pointer) { return pointer; }
char *copy_text(const char *text) { return text ? strcpy(malloc(strlen(text) + 1), text) : 0; }
void count_free(void *pointer) { freed++; memset(pointer, 'x', 1); free(pointer); }

const char *app_name(const struct info *info) { return info->app->name; }
struct v make_number(long long n) { return (struct v){1, {.n = n}}; }
struct v make_text(const char *s) { return (struct v){0, {.s = s}}; }
const char *text_of(const struct v *v) { return v->u.s; }

static const unsigned char *kept;
void keep(const unsigned char *bytes) { kept = bytes; }
int sum_bytes(const unsigned char *bytes, int size) { int sum = 0; while (size--) sum += bytes[size]; return sum; }
int sum_kept(int size) { return sum_bytes(kept, size); }
int sum_slowly(const int *value, int (*wait)(void)) { wait(); return *value; }

static void (*interruption)(void);
void interrupt_with(void (*function)(void)) { interruption = function; }
int sum_later(const unsigned char *bytes, int size, int interrupts) { if (interrupts) interruption(); return sum_bytes(bytes, size); }
typedef struct { const unsigned char *bytes; int size; } Span;
int sum_span_later(Span span, int interrupts) { return sum_later(span.bytes, span.size, interrupts); }

/* What the random sequences use. */
Node *node_in(Span span) { return (Node *)span.bytes; }
Node *node_behind(const Span *span) { return (Node *)span->bytes; }
typedef struct { const char *text; const unsigned char *bytes; } Part;
typedef struct Box { Part one, two; char *name; const Part *list; union { const char *s; long long n; } u; int has_text; struct Box *link; } Box;

static uint32_t mix(uint32_t hash, const void *text) {
  for (const unsigned char *byte = text; byte && *byte; byte++) hash = hash * 31 + *byte;
  return hash * 31 + 1;
}

static uint32_t mix_part(uint32_t hash, const Part *part) { return mix(mix(hash, part->text), part->bytes); }

uint32_t hash_box(const Box *box, int depth) {
  uint32_t hash = box->link && depth > 0 ? hash_box(box->link, depth - 1) : 0;
  hash = mix(mix_part(mix_part(hash, &box->one), &box->two), box->name);
  for (const Part *part = box->list; part && part->text; part++) hash = mix_part(hash, part);
  return mix(hash, box->has_text ? box->u.s : 0);
}

void swap_parts(Part *a, Part *b) { Part saved = *a; *a = *b; *b = saved; }
