/* What the shim needs of the operating system. It links to no library, so one ELF file serves glibc, musl
   and the BSDs: os_posix.c and os_windows.c look their functions up when eb_start hands them the means. */
#ifndef EB_OS_H
#define EB_OS_H

#include "shim.h"

typedef void *(*Lookup)(void *library, const char *name);

/* Large enough for any system's own condition variable. */
typedef struct {
  _Alignas(16) uint8_t bytes[64];
} Condition;

/* A Windows process can hold two C runtimes, each with an errno of its own. */
typedef struct {
  int32_t error_number[2];
  uint32_t last_error;
} Errors;

static inline int32_t os_error_number(Errors errors) {
  return errors.error_number[0] ? errors.error_number[0] : errors.error_number[1];
}

/* Fills a struct of function pointers from a list of names that ends in an empty one. */
bool look_up_all(void *table, Lookup lookup, void *library, const char *names);

/* Turn one list of X(result, name, parameters...) into that struct's members and into those names. */
#define AS_POINTER(result, name, ...) result (*name)(__VA_ARGS__);
#define AS_NAME(result, name, ...) #name "\0"

/* Whether eb_start has succeeded. Until then, nothing below may be called. */
extern _Atomic bool is_os_started;

bool os_start(Lookup lookup, void *library, int os);
/* Finds functions that the JavaScript runtime exports. */
bool os_look_up_in_runtime(void *table, const char *names);
/* Finds functions of the very library that holds `address`. */
bool os_look_up_beside(void *table, const void *address, const char *names);

Errors os_errors(void);
void os_set_errors(Errors errors);
void os_warn(const char *message, size_t length);

/* Zeroed and writable pages, never freed. */
void *os_map(size_t size);
/* Makes the CPU fetch what was just written. Each CPU has it, for systems that offer no function of their own. */
void flush_code(uint8_t *code, size_t size);
/* Trades write access for execute access, and flushes. */
bool os_make_executable(void *pages, size_t size);

/* Address space, which `os_commit` makes usable. */
void *os_reserve(size_t size);
bool os_commit(void *pages, size_t size);
/* Gives the memory back, and keeps the address space. Not on Windows. */
void os_retire(void *pages, size_t size);
void os_release(void *pages, size_t size);
void *os_allocate(size_t size);
void os_free(void *memory);

/* Windows checks each frame against the bounds that its thread has for the stack. */
typedef struct {
  uintptr_t base, limit, reservation;
} StackBounds;
#ifdef _WIN32
StackBounds os_leave_stack(uintptr_t low, uintptr_t high);
void os_return_to_stack(StackBounds bounds);
void os_unwind(void *frame, void *landing, void *record, void *value, void *context);
/* Each CPU has it. */
uintptr_t *thread_block(void);
#else
static inline StackBounds os_leave_stack(uintptr_t low, uintptr_t high) { return (StackBounds){high, low, low}; }
static inline void os_return_to_stack(StackBounds bounds) { (void)bounds; }
#endif

/* One lock guards all that threads share. */
void os_lock(void);
void os_unlock(void);
void os_init_condition(Condition *condition);
void os_wait(Condition *condition);
/* Returns false if the time ran out. */
bool os_wait_at_most(Condition *condition, int milliseconds);
void os_wake_one(Condition *condition);
void os_wake_all(Condition *condition);

uintptr_t os_thread(void);
enum { THREAD_STACK_SIZE = 8 << 20 };
bool os_spawn(void *(*run)(void *), void *context);

/* A pointer of which each thread has its own. A thread that ends while its own is not null calls `at_end` with it. */
typedef uintptr_t Local;
bool os_make_local(Local *local, void (*at_end)(void *));
void os_set_local(Local local, void *value);

typedef struct {
  uintptr_t low, size;
} Span;

static inline bool is_within(Span span, uintptr_t address) { return address - span.low < span.size; }

/* The stack that the system gave this thread, or an empty span if it does not say. Windows gives the running fibre's. */
Span os_thread_stack(void);

#define WARN(message) os_warn("eightbyte: " message "\n", sizeof("eightbyte: " message "\n") - 1)

#endif
