/* The crash report, for Linux. The entry of this folder.

     handler.c  takes the signal, and passes it on or ends the process by it
     blame.c    decides whether a fault is C's, from the frames that led to it
     unwind.c   steps from one frame to its caller
     files.c    finds the loaded file that holds an address
     ask.c      has the crashed thread's JavaScript say where it is
     print.c    writes the report
     symbols.c  names the function at an address
     threads.c  gives each thread a stack for the handler
     create.c   does so for the threads that libraries create
     copies.c   the pages of EIGHTBYTE_CHECK
     system.c   the functions of the C library that these need

   What runs in the handler takes no lock, calls no malloc, and reads no stack without testing the address. */
#ifndef EB_CRASH_H
#define EB_CRASH_H

#include "guard.h"
#include "napi.h"
#include <linux.h>

/* system.c */

enum { SIGILL = 4, SIGTRAP = 5, SIGABRT = 6, SIGBUS = 7, SIGFPE = 8, SIGSEGV = 11 };
enum { SI_KERNEL = 0x80 };
enum { STDERR = 2, SMALLEST_PAGE = 4096, SIGNAL_STACK_SIZE = 128 << 10 };

typedef struct {
  int32_t number, error, code;
  union {
    uintptr_t address;
    int32_t sender;
  };
} SignalInfo;

typedef struct {
  uint64_t words[16];
} SignalSet;

typedef struct {
  void (*handle)(int, SignalInfo *, void *);
  SignalSet mask;
  uint32_t flags;
  void *restorer;
} SignalAction;

typedef struct {
  void *low;
  int32_t flags;
  size_t size;
} SignalStack;

#define SYSTEM_FUNCTIONS(X)                                       \
  X(int, sigaction, int, const SignalAction *, SignalAction *)    \
  X(int, sigaltstack, const SignalStack *, SignalStack *)         \
  X(int, sigprocmask, int, const SignalSet *, SignalSet *)        \
  X(int, raise, int)                                              \
  X(int, getpid, void)                                            \
  X(int, poll, void *, size_t, int)                               \
  X(int, open, const char *, int, ...)                            \
  X(int, dup, int)                                                \
  X(int, dup2, int, int)                                          \
  X(int, close, int)                                              \
  X(int64_t, lseek, int, int64_t, int)                            \
  X(int64_t, write, int, const void *, size_t)                    \
  X(void *, mmap, void *, size_t, int, int, int, int64_t)         \
  X(int64_t, syscall, int64_t, ...)                               \
  X(uintptr_t, getauxval, uintptr_t)                              \
  X(void *, pthread_getspecific, Local)                           \
  X(int, pthread_setcancelstate, int, int *)                      \
  X(int, pthread_create, uintptr_t *, const void *, void *(*)(void *), void *) \
  X(int, __cxa_atexit, void (*)(void *), void *, void *)

extern struct System {
  SYSTEM_FUNCTIONS(AS_POINTER)
} sys;

/* Returns false if the C library lacks one. */
bool system_start(void);
/* Whether this is a child of the process that started the report. */
bool is_forked(void);
bool is_readable(uintptr_t address, size_t size);

/* files.c */

typedef struct {
  uint32_t type, flags;
  uint64_t offset, address, physical_address, file_size, size, align;
} Segment;

typedef struct {
  uint8_t identity[24];
  uint64_t entry, segments, sections;
  uint32_t flags;
  uint16_t size, segment_size, segment_count, section_size, section_count, section_names;
} FileHeader;

/* <link.h>'s link_map, with which the handles of glibc and musl begin. */
typedef struct Link {
  uintptr_t base;
  const char *path;
  void *dynamic;
  const struct Link *next;
} Link;

/* Its link is null for code that is in no file. */
typedef struct {
  const Link *link;
  Span code;
  const uint8_t *unwind_table;
} File;

void files_start(const Link *program);
/* The file whose code is at `address`. */
File file_at(uintptr_t address);
/* The program, and the library that holds the engine if that is apart. */
bool is_runtime(const Link *link);

/* unwind.c */

typedef struct {
  uintptr_t pc, registers[REGISTER_COUNT];
  /* Otherwise it is a return address, which may lie just past its function. */
  bool is_exact;
  /* The last page of stack that was found readable. */
  uintptr_t tested;
} Cursor;

static inline uintptr_t instruction_of(const Cursor *cursor) { return cursor->pc - !cursor->is_exact; }

typedef enum { STEPPED, NO_CALLER, NO_TABLE, DAMAGED } Step;

/* Moves to the caller. `function` gets the start of the one that it left, if that is known. */
Step step_out(Cursor *cursor, const File *file, uintptr_t *function);
/* The same, from a function that has not run its first instruction. */
Step step_out_of_entry(Cursor *cursor);

/* threads.c */

typedef struct {
  /* Of a JavaScript thread. The anchor is some address on its stack. */
  Receiver receiver;
  Guard *guard;
  uintptr_t anchor;
  /* Of a thread that runs async calls. */
  Frame *const *job;
} Thread;

bool threads_start(void);
/* Null for a thread that is not watched. */
Thread *this_thread(void);
/* Null if there is no report, or no memory. */
Thread *watch_this_thread(void);
/* watch(receiver, needsHandleScope), for Node-API. */
Value watch_javascript(Env env, Handle info);

/* create.c */
void create_start(void);

/* blame.c */

enum { MOST_FRAMES = 16 };

typedef struct {
  int signal;
  /* If the CPU raised it. */
  bool has_address, is_bad_call, is_overflow;
  uintptr_t address;
  /* The innermost frames of C, and last the outermost. */
  uintptr_t frames[MOST_FRAMES];
  uint32_t frame_count;
  /* The second is for a copy that the runtime has read, in any state. */
  bool is_damaged, is_runtimes;
  /* Where the call into C was made, or zero if the frames led to none. */
  uintptr_t caller_stack;
  uintptr_t innermost_stack;
  /* What copies.c says of the address. */
  const char *kept_copy;
} Crash;

/* `ffi_call` is a return address in the runtime's FFI. */
void blame_start(uintptr_t ffi_call);
/* Fills `crash`, and returns whether it is C's. It is not if a frame lies in `other_shim`, which knows better. */
bool blame(Crash *crash, const SignalInfo *info, const void *context, const Link *other_shim);

/* ask.c */

/* What JavaScript writes: a function's name and the lines of its stack, each with a NUL. */
extern char answer[CRASH_ANSWER_SIZE];

/* Runs this thread's receiver, if it has one that can run. Leaves the crashed frames as they were. */
void ask_javascript(const Crash *crash);
/* On the same thread, from any depth. Returns only if it is not asking. */
void stop_asking(void);

/* print.c */
void print_report(const Crash *crash);

/* symbols.c. Each gives null if there is no name. */
const char *symbol_at(const File *file, uintptr_t address);
const char *async_name_of(uintptr_t function);

/* copies.c */
bool has_copies(void);
/* The note of the copy that was at `address`, or null. */
const char *copy_at(uintptr_t address);

#endif
