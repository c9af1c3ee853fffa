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
void part_of(const unsigned char *bytes, Part *part) { part->bytes = bytes + 1; }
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
void copy_part(Part *to, const Part *from) { *to = *from; }
void advance_part(Part *part, int by) { part->text += by; part->bytes += by; }
void swap_with_link(Box *box) { swap_parts(&box->one, &box->link->two); }
void skip_link(Box *box) { box->link = box->link->link; }
void advance_list(Box *box) { box->list++; }

void swap_links(Box *box) {
  Box *second = box->link, *third = second->link;
  second->link = third->link;
  third->link = second;
  box->link = third;
}

void shift_list(Box *box) {
  int count = 0;
  while (box->list[count].text) count++;
  memmove((Part *)box->list, box->list + 1, count * sizeof(Part));
}

/* What C does to pointers that it is lent. */
typedef struct { Node *head; } List;
typedef struct { Vec *at; } Cursor;
typedef struct { unsigned char *in, *out; } Stream;
typedef struct { int width; unsigned char *pixels; } Image;
union text { const char *s; long long n; };

void step(Cursor *cursor) { cursor->at++; }
void pump(Stream *stream, int count) { while (count--) *stream->out++ = *stream->in++; }
union text same_text(union text text) { return text; }
Node *pop(List *list) { Node *first = list->head; list->head = first->next; return first; }
Image *new_image(int width) { Image *image = malloc(sizeof *image); *image = (Image){width, memset(malloc(width), 7, width)}; return image; }
void free_image(Image *image) { memset(image->pixels, 0, image->width); free(image->pixels); free(image); freed++; }

void reverse(List *list) {
  Node *done = 0;
  while (list->head) {
    Node *node = pop(list);
    node->next = done;
    done = node;
  }
  list->head = done;
}

void reverse_slowly(List *list, int (*wait)(void)) {
  List taken = *list;
  list->head = 0;
  wait();
  reverse(&taken);
  *list = taken;
}

void sift_up(Node **heap, int at) {
  for (; at > 0 && heap[at]->value < heap[(at - 1) / 2]->value; at = (at - 1) / 2) {
    Node *child = heap[at];
    heap[at] = heap[(at - 1) / 2];
    heap[(at - 1) / 2] = child;
  }
}

void reverse_at_gate(List *list, volatile int *gate) {
  List taken = *list;
  list->head = 0;
  for (*gate = 1; *gate == 1;) {}
  reverse(&taken);
  *list = taken;
}

typedef struct { Node *node; int is_last; } Popped;
static List *kept_list;

Popped pop_one(List *list) { Node *node = pop(list); return (Popped){node, !list->head}; }
void keep_list(List *(*give)(void)) { kept_list = give(); }
void reverse_kept(int (*wait)(void)) { reverse_slowly(kept_list, wait); }
void flip_tag(Part *part) { part->bytes = (const unsigned char *)((uintptr_t)part->bytes ^ (uintptr_t)0xab << 56); }
char *next_token(char **rest) { char *token = *rest, *comma = strchr(token, ','); *rest = comma ? *comma = 0, comma + 1 : 0; return token; }

int drain(List *list, int (*wait)(void)) {
  int sum = 0;
  while (list->head) {
    Node *node = pop(list);
    wait();
    sum += node->value;
  }
  return sum;
}

int walk_ahead(Node *node, void (*visitor)(Node *)) {
  int sum = 0;
  for (Node *next; node; node = next) {
    next = node->next;
    sum += node->value;
    visitor(node);
  }
  return sum;
}
