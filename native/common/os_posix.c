/* os.h for Linux, macOS and the BSDs. */
#include "os.h"

enum { PROT_READ = 1, PROT_WRITE = 2, PROT_EXEC = 4, MAP_PRIVATE = 2, MAP_FIXED = 0x10, CLOCK_REALTIME = 0, STDERR = 2, RTLD_LAZY = 1 };

typedef struct {
  _Alignas(16) uint8_t bytes[128];
} Opaque;

typedef struct {
  int64_t seconds, nanoseconds;
} Time;

typedef struct {
  const char *path;
  void *base, *symbol[2];
} Origin;

#define FUNCTIONS(X)                                                   \
  X(void *, mmap, void *, size_t, int, int, int, int64_t)              \
  X(int, mprotect, void *, size_t, int)                                \
  X(int, munmap, void *, size_t)                                       \
  X(void *, malloc, size_t)                                            \
  X(void, free, void *)                                                \
  X(int, dladdr, const void *, Origin *)                               \
  X(void *, dlopen, const char *, int)                                 \
  X(int, dlclose, void *)                                              \
  X(int64_t, write, int, const void *, size_t)                         \
  X(int, clock_gettime, int, Time *)                                   \
  X(int, pthread_mutex_init, Opaque *, void *)                         \
  X(int, pthread_mutex_lock, Opaque *)                                 \
  X(int, pthread_mutex_unlock, Opaque *)                               \
  X(int, pthread_cond_init, Condition *, void *)                       \
  X(int, pthread_cond_wait, Condition *, Opaque *)                     \
  X(int, pthread_cond_timedwait, Condition *, Opaque *, const Time *)  \
  X(int, pthread_cond_signal, Condition *)                             \
  X(int, pthread_cond_broadcast, Condition *)                          \
  X(int, pthread_attr_init, Opaque *)                                  \
  X(int, pthread_attr_setstacksize, Opaque *, size_t)                  \
  X(int, pthread_attr_destroy, Opaque *)                               \
  X(int, pthread_create, uintptr_t *, Opaque *, void *(*)(void *), void *) \
  X(int, pthread_detach, uintptr_t)                                    \
  X(int, pthread_key_create, Local *, void (*)(void *))                \
  X(int, pthread_setspecific, Local, void *)                           \
  X(uintptr_t, pthread_self, void)

static struct {
  FUNCTIONS(AS_POINTER)
} libc;

static int *(*errno_location)(void);
static void (*flush)(uint8_t *, size_t);
static Lookup dlsym;
static void *program;
static int map_anonymous, local_scope;
static Opaque mutex;

bool os_start(Lookup lookup, void *library, int os) {
  dlsym = lookup;
  program = library;
  map_anonymous = os == OS_LINUX ? 0x20 : 0x1000;
  local_scope = os == OS_DARWIN ? 4 : 0;
  /* glibc and musl; macOS and FreeBSD; NetBSD and OpenBSD. */
  bool has_errno = os_look_up_in_runtime(&errno_location, "__errno_location\0") ||
                   os_look_up_in_runtime(&errno_location, "__error\0") ||
                   os_look_up_in_runtime(&errno_location, "__errno\0");
  if (!has_errno || !os_look_up_in_runtime(&libc, FUNCTIONS(AS_NAME))) return false;
  /* On NetBSD the plain name is the old function, with a 32-bit time_t. */
  if (os == OS_BSD) os_look_up_in_runtime(&libc.clock_gettime, "__clock_gettime50\0");
  /* macOS does not let a program read the sizes of the caches. */
  if (os != OS_DARWIN) flush = flush_code;
  else if (!os_look_up_in_runtime(&flush, "sys_icache_invalidate\0")) return false;
  return libc.pthread_mutex_init(&mutex, NULL) == 0;
}

bool os_look_up_in_runtime(void *table, const char *names) { return look_up_all(table, dlsym, program, names); }

bool os_look_up_beside(void *table, const void *address, const char *names) {
  Origin wanted, found;
  if (!libc.dladdr(address, &wanted)) return false;
  /* It is loaded already, unless it is the program, which cannot be opened by name. */
  void *library = libc.dlopen(wanted.path, RTLD_LAZY | local_scope);
  bool is_found = look_up_all(table, dlsym, library ? library : program, names) && libc.dladdr(*(void **)table, &found);
  if (library) libc.dlclose(library);
  return is_found && found.base == wanted.base;
}

Errors os_errors(void) { return (Errors){{*errno_location(), 0}, 0}; }
void os_set_errors(Errors errors) { *errno_location() = errors.error_number[0]; }
void os_warn(const char *message, size_t length) { libc.write(STDERR, message, length); }

static void *map(size_t size, int access) {
  void *pages = libc.mmap(NULL, size, access, MAP_PRIVATE | map_anonymous, -1, 0);
  return pages == (void *)-1 ? NULL : pages;
}

void *os_map(size_t size) { return map(size, PROT_READ | PROT_WRITE); }
void *os_reserve(size_t size) { return map(size, 0); }
bool os_commit(void *pages, size_t size) { return libc.mprotect(pages, size, PROT_READ | PROT_WRITE) == 0; }
void os_retire(void *pages, size_t size) { libc.mmap(pages, size, 0, MAP_PRIVATE | MAP_FIXED | map_anonymous, -1, 0); }
void os_release(void *pages, size_t size) { libc.munmap(pages, size); }
void *os_allocate(size_t size) { return libc.malloc(size); }
void os_free(void *memory) { libc.free(memory); }

bool os_make_executable(void *pages, size_t size) {
  if (libc.mprotect(pages, size, PROT_READ | PROT_EXEC) != 0) return false;
  flush(pages, size);
  return true;
}

void os_lock(void) { libc.pthread_mutex_lock(&mutex); }
void os_unlock(void) { libc.pthread_mutex_unlock(&mutex); }
void os_init_condition(Condition *condition) { libc.pthread_cond_init(condition, NULL); }
void os_wait(Condition *condition) { libc.pthread_cond_wait(condition, &mutex); }
void os_wake_one(Condition *condition) { libc.pthread_cond_signal(condition); }
void os_wake_all(Condition *condition) { libc.pthread_cond_broadcast(condition); }

bool os_wait_at_most(Condition *condition, int milliseconds) {
  Time deadline;
  libc.clock_gettime(CLOCK_REALTIME, &deadline);
  int64_t nanoseconds = deadline.nanoseconds + milliseconds * INT64_C(1000000);
  deadline = (Time){deadline.seconds + nanoseconds / 1000000000, nanoseconds % 1000000000};
  return libc.pthread_cond_timedwait(condition, &mutex, &deadline) == 0;
}

uintptr_t os_thread(void) { return libc.pthread_self(); }

bool os_spawn(void *(*run)(void *), void *context) {
  Opaque attributes;
  uintptr_t thread;
  if (libc.pthread_attr_init(&attributes) != 0) return false;
  libc.pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE);
  bool started = libc.pthread_create(&thread, &attributes, run, context) == 0;
  libc.pthread_attr_destroy(&attributes);
  if (started) libc.pthread_detach(thread);
  return started;
}

bool os_make_local(Local *local, void (*at_end)(void *)) {
  /* A key may be narrower than a Local. */
  *local = 0;
  return libc.pthread_key_create(local, at_end) == 0;
}

void os_set_local(Local local, void *value) { libc.pthread_setspecific(local, value); }

Span os_thread_stack(void) {
  Span stack = {0};
#ifdef __APPLE__
  struct {
    uintptr_t (*top)(uintptr_t), (*size)(uintptr_t);
  } ask;
  if (!os_look_up_in_runtime(&ask, "pthread_get_stackaddr_np\0pthread_get_stacksize_np\0")) return stack;
  stack.size = ask.size(os_thread());
  stack.low = ask.top(os_thread()) - stack.size;
#else
  struct {
    int (*attributes)(uintptr_t, Opaque *), (*stack)(Opaque *, uintptr_t *, uintptr_t *);
  } ask;
  Opaque attributes;
  if (!os_look_up_in_runtime(&ask, "pthread_getattr_np\0pthread_attr_getstack\0")) return stack;
  if (libc.pthread_attr_init(&attributes) != 0) return stack;
  if (ask.attributes(os_thread(), &attributes) == 0) ask.stack(&attributes, &stack.low, &stack.size);
  libc.pthread_attr_destroy(&attributes);
#endif
  return stack;
}
