/* A library whose structs, constants and macros differ by system. It needs no C library. */
#include <stddef.h>

#if defined(_WIN32)
#define GAUGE_SYSTEM "windows"
#define GAUGE_SCALE 3
#define GAUGE_WIDE 1
typedef void *gauge_handle;
typedef unsigned long gauge_count;
typedef struct gauge_point { int x, y; } GAUGE_POINT;
typedef struct { long spin; } gauge_lock;
#elif defined(__APPLE__)
#define GAUGE_SYSTEM "apple"
#define GAUGE_SCALE 5
typedef int gauge_handle;
typedef size_t gauge_count;
struct gauge_point { int x, y; };
typedef unsigned gauge_lock;
#else
#define GAUGE_SYSTEM "linux"
#define GAUGE_SCALE 7
typedef int gauge_handle;
typedef size_t gauge_count;
struct gauge_point { int x, y; };
typedef struct { int word; } gauge_lock;
#endif

#ifdef _MSC_VER
#define GAUGE_DATA __declspec(dllimport)
#else
#define GAUGE_DATA
#endif

#define GAUGE_VERSION 2
#define GAUGE_SIZE sizeof(gauge)

typedef struct {
  char tag;
#ifdef _WIN32
  wchar_t label[3];
#else
  double weight;
#endif
  long total;
  unsigned char low : 3;
  unsigned high : 9;
  gauge_count count;
#ifdef __BLOCKS__
  void (^done)(void);
#elif defined(__APPLE__)
  void *done;
#endif
  gauge_handle handle;
  gauge_lock lock;
  struct gauge_point at;
} gauge;

extern GAUGE_DATA int gauge_calls;
gauge_count gauge_add(gauge *to, long amount, size_t size);
int gauge_area(const struct gauge_point *corner);
void gauge_counts(gauge_count *count);
#ifdef _WIN32
int gauge_console(void);
#else
int gauge_terminal(void);
#endif

#define GAUGE_ADD(to, amount) gauge_add((to), (amount) * GAUGE_SCALE, sizeof(gauge))
#define GAUGE_NEXT_CALL() (gauge_calls + 1)
static inline double gauge_half(const gauge *of) { return of->total / 2.0; }
static inline gauge gauge_cleared(void) { gauge all[40] = {0}; gauge_add(all, 0, sizeof *all); return all[0]; }
