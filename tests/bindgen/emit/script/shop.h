/* One of each thing that a JavaScript module has a rule for. */
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>
#include <wchar.h>

#ifndef __clang__
#define _Nullable
#endif
#pragma GCC diagnostic ignored "-Wpragmas"
#pragma GCC diagnostic ignored "-Wnullability-completeness"

typedef size_t count_t;
typedef int64_t cents_t;
typedef uint64_t serial_t;
typedef struct till till;
typedef enum { FRESH, STALE = 5 } state;
typedef int (*rule)(int price);

typedef void (*reader)(void *data, const char *text, int len);
typedef size_t writer(const char *, size_t);
typedef void (*greeter)(const char *name, int times);

typedef struct sign {
  reader read;
  writer *write;
  void (*paint)(const char *text, size_t length);
} sign;

typedef struct point {
  int x, y;
} point;

/** Something for sale. */
typedef struct item {
  point place;
  /** What the tag says. */
  const char *name;
  char code[8];
  wchar_t wide[4];
  count_t count;
  cents_t price;
  struct item *next;
  struct item *_Nullable spare;
  int *sizes;
  void *data;
  rule discount;
  unsigned sold : 1;
  union {
    int grams;
    float litres;
  };
} item;

typedef struct shelf {
  struct shelf **children;
  size_t length;
  short heights[];
} shelf;

#define ITEM_SIZE sizeof(item)
#define NOT_FOUND ((size_t)-1)
#define MOST SIZE_MAX
#define FAR ((size_t)1 << 60)
#define PRICE ((cents_t)250)
#define NO_RULE ((rule)-1)
#define ANY_RULE ((rule)1)
#define ODD_RULE ((rule)0x8000000000000001)
#define MOTTO "fair `${prices}`"
#define ORIGIN ((point){1, 2})

extern int visitors;
extern const int floors;
extern const char title[];
extern const char *greeting;
extern item display;
extern const point door;
extern item *favourite;
extern int takings[3];
extern int ledger[];
extern rule policy;
extern till main_till;

#define guests visitors
#define NEXT_VISITOR (visitors + 1)
#define goods item
#define count_twice(shop) (2 * count_visitors(shop))
#define LARGER(a, b) ((a) > (b) ? (a) : (b))
static inline int double_visitors(void) { return 2 * visitors; }

/** Counts those who came in. */
int count_visitors(int extra);
int apply_policy(int price);
item *first_item(void);
item *find_item(const char *name);
item *_Nullable maybe_item(int wanted);
int *sizes_of(const item *thing);
char *mutable_name(void);
const char **all_names(void);
rule rule_for(int which);
rule same_rule(rule given);
int total(const item *things, size_t count, rule each);
int open_till(const char *name, till **opened);
int till_number(till *which);
int measure(const item *thing, size_t *count, point *place);
void fill(int values[2]);
int sum_bytes(const void *bytes, size_t length);
point add(point a, point b);
int across(point *where);
ssize_t fail(void);
off_t offset_of(ptrdiff_t distance);
serial_t serial(void);
cents_t price_of(const item *thing);
int describe(char *text, const char *format, ...);
void read_title(reader whole, const sign *parts, void (*last)(const char *text, unsigned nbytes));
int set_errno(int value);
int in_new_versions(void);
int never_there(void);
