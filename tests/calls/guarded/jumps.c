/* The shape of Lua and libpng: a protected call, and a function that fails by jumping to the innermost one. */
#include <errno.h>
#include <setjmp.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

typedef int (*Body)(int);
typedef struct { long long words[8]; } Big;

static _Thread_local jmp_buf *innermost;
static _Thread_local int resumed;

int add(int a, int b) { return a + b; }
int apply(Body body, int value) { return body(value); }
int times_resumed(void) { return resumed; }
int set_errno(int code) { return errno = code; }

int fail(int code, const char *unused) {
  longjmp(*innermost, code);
}

/* The body's result, or the negative of the code that it failed with. */
int protect(Body body, int value) {
  jmp_buf here, *outer = innermost;
  innermost = &here;
  int code = setjmp(here), result = code ? -code : body(value);
  innermost = outer;
  return result;
}

/* Calls back from far further down than any failure has been, with a stack full of other data. */
__attribute__((noinline)) static int from_below(Body body, int value) {
  volatile char filler[100000];
  memset((void *)filler, 0x5a, sizeof filler);
  int result = body(value);
  for (size_t i = 0; i < sizeof filler; i++) {
    if (filler[i] != 0x5a) abort();
  }
  return result;
}

int protect_then_apply(Body first, Body second) { return from_below(second, protect(first, 0)); }

static _Thread_local Big (*big_maker)(void);
static int make_big(int unused) { return (int)big_maker().words[7]; }

int protect_big_then_apply(Big (*first)(void), Body second) {
  big_maker = first;
  return protect_then_apply(make_big, second);
}

/* As a library's error handler is called. */
int report(void (*handler)(const char *), const char *message) {
  handler(message);
  return ++resumed;
}

int use_stack(int kibibytes) {
  volatile char page[1024];
  page[0] = 1;
  /* Or clang would keep only the one byte. */
  __asm__ volatile("" : : "r"(page));
  return kibibytes == 0 ? 0 : use_stack(kibibytes - 1) + page[0];
}

static const long long MARK = 0x1234abcd5678ef90;

/* Writes far down the stack, and says where. */
size_t leave_mark(void) {
  volatile long long room[8192];
  volatile size_t address = (size_t)room;
  room[0] = MARK;
  return address;
}

#ifdef _WIN32
int ReadProcessMemory(void *process, const void *from, void *to, size_t size, size_t *copied);
#else
#include <unistd.h>
#endif

/* The system does the reading, so the address need not be mapped. */
_Bool has_mark(size_t address) {
  long long word = 0;
#ifdef _WIN32
  ReadProcessMemory((void *)-1, (void *)address, &word, sizeof word, NULL);
#else
  int ends[2];
  if (pipe(ends) != 0) abort();
  if (write(ends[1], (void *)address, sizeof word) > 0 && read(ends[0], &word, sizeof word) < 0) abort();
  close(ends[0]), close(ends[1]);
#endif
  return word == MARK;
}
