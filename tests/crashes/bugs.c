/* Each way to crash is a function of one int, so that every kind of call can reach all of them. */
#define _GNU_SOURCE
#include <assert.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>
#include <unistd.h>

#define APART __attribute__((noipa))

APART static int load(volatile int *address) { return *address; }
int bad_address(int crashes) { return crashes ? load((int *)16) + 1 : 0; }
int tail_call(int crashes) { return load((int *)(long)(16 * crashes)); }

int bad_call(int crashes) {
  int (*volatile function)(void) = (void *)(long)(32 * crashes);
  return function() + 1;
}

int aborts(int crashes) {
  if (crashes) abort();
  return 0;
}

int asserts(int crashes) {
  assert(crashes == 0);
  return 0;
}

int divides(int crashes) {
  volatile int zero = crashes - 1, many = 100;
  int quotient = many / zero;
  /* On arm64 it gives zero. */
  if (quotient == 0) raise(SIGFPE);
  return quotient + 1;
}

int traps(int crashes) {
  if (crashes) __builtin_trap();
  return 0;
}

APART int overflows(int depth) {
  volatile char room[512];
  room[0] = 1;
  return overflows(depth + room[0]) + room[0];
}

/* Overwrites its return address, and those of the frames above. */
APART int smashes(int size) {
  char room[16], *volatile start = room;
  memset(start, 'A', size);
  return start[0];
}

static ssize_t write_badly(void *cookie, const char *text, size_t size) { return load(cookie) + size; }

/* glibc's malloc_stats prints while it holds the lock of the main arena, which it takes only once there are threads. */
int holds_malloc(int crashes) {
  stderr = fopencookie((void *)16, "w", (cookie_io_functions_t){.write = write_badly});
  setvbuf(stderr, 0, _IONBF, 0);
  malloc_stats();
  return crashes;
}

int frees_twice(int size) {
  void *volatile block = malloc(size);
  free(block);
  free(block);
  return 0;
}

static int (*chosen)(int);
static void *run_chosen(void *unused) { return (char *)unused + chosen(1); }

int on_thread(int (*function)(int)) {
  pthread_t thread;
  chosen = function;
  pthread_create(&thread, 0, run_chosen, 0);
  return pthread_join(thread, 0);
}

int on_fibre(int (*function)(int)) {
  ucontext_t context;
  chosen = function;
  getcontext(&context);
  context.uc_stack = (stack_t){malloc(1 << 16), 0, 1 << 16};
  makecontext(&context, (void (*)(void))run_chosen, 0);
  return setcontext(&context);
}

int apply(int (*function)(int), int value) { return function(value) + 1; }

typedef struct { double x, y; } Point;
int by_value(Point point) { return bad_address(point.x) + 1; }
int variadic(int crashes, ...) { return bad_address(crashes) + 1; }

static const char *kept;
void keep(int unused, const void *copy) { kept = copy; }
void keep_inner(const char *const *list) { kept = list[0]; }
int use_kept(void) { return *kept; }
