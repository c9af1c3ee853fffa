/* The library of shop.h. EDITION tells its builds apart. */
#include "shop.h"
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct till {
  int number;
};

static int halve(int price) { return price / 2; }
static int sizes[] = {36, 38, 40};
static item items[] = {
    {{1, 2}, "hat", "H1", L"cap", 3, 1500, &items[1], NULL, sizes, NULL, halve, 0, {80}},
    {{3, 4}, "coat", "C2", L"fur", 1, 9000, NULL, NULL, NULL, NULL, NULL, 1, {900}},
};

int visitors = 7;
const int floors = 2;
const char title[] = "The Shop";
const char *greeting = "welcome";
item display = {.name = "boots"};
const point door = {5, 6};
item *favourite = &items[1];
int takings[3] = {10, 20, 30};
int ledger[] = {1, 2, 3, 4};
rule policy = halve;
till main_till = {1};

int count_visitors(int extra) { return EDITION * 100 + visitors + extra; }
int apply_policy(int price) { return policy(price); }
item *first_item(void) { return items; }
item *find_item(const char *name) { return strcmp(name, "coat") ? NULL : &items[1]; }
item *maybe_item(int wanted) { return wanted ? items : NULL; }
int *sizes_of(const item *thing) { return thing->sizes; }
rule rule_for(int which) { return which ? halve : NULL; }
rule same_rule(rule given) { return given; }
int till_number(till *which) { return which->number; }
void fill(int values[2]) { values[0] = 1, values[1] = 2; }
point add(point a, point b) { return (point){a.x + b.x, a.y + b.y}; }
int across(point *where) { return where->x; }
ssize_t fail(void) { return -1; }
off_t offset_of(ptrdiff_t distance) { return distance * 2; }
serial_t serial(void) { return 1234; }
cents_t price_of(const item *thing) { return thing->price; }
int set_errno(int value) { return errno = value, -1; }

char *mutable_name(void) {
  static char name[] = "changing";
  return name;
}

const char **all_names(void) {
  static const char *names[] = {"hat", "coat", NULL};
  return names;
}

int total(const item *things, size_t count, rule each) {
  int sum = 0;
  for (size_t index = 0; index < count; index++) sum += each(things[index].price);
  return sum;
}

int open_till(const char *name, till **opened) {
  static till second;
  second.number = strlen(name);
  *opened = &second;
  return 0;
}

int measure(const item *thing, size_t *count, point *place) {
  *count = thing->count;
  *place = thing->place;
  return 1;
}

int sum_bytes(const void *bytes, size_t length) {
  int sum = 0;
  while (length--) sum += ((const unsigned char *)bytes)[length];
  return sum;
}

int describe(char *text, const char *format, ...) {
  va_list rest;
  va_start(rest, format);
  int length = vsprintf(text, format, rest);
  va_end(rest);
  return length;
}

void read_title(reader whole, const sign *parts, void (*last)(const char *, unsigned)) {
  whole(NULL, title, 5);
  parts->read(NULL, title, 3);
  parts->write(title + 4, 2);
  last(title + 1, 2);
}

#if EDITION == 1
int in_new_versions(void) { return 1; }
#endif
