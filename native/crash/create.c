/* Stands in for pthread_create in the libraries that eightbyte opens. No thread inherits a stack for signals,
   and without one the kernel ends the process at a stack overflow before any handler runs. */
#include "crash.h"

typedef void *Routine(void *);

/* The loader finds which libraries' threads still run by searching the C library's record of each for their code.
   So the routine is what travels as the thread's argument, and its own argument waits here. */
typedef struct Start {
  uintptr_t thread;
  void *argument;
  struct Start *next;
} Start;

static Start *starts;
static Condition has_starts;

void create_start(void) { os_init_condition(&has_starts); }

static Start *take_start(void) {
  for (Start **link = &starts, *start; (start = *link); link = &start->next) {
    if (start->thread != os_thread()) continue;
    *link = start->next;
    return start;
  }
  return NULL;
}

static void *begin(void *routine) {
  enum { PTHREAD_CANCEL_DISABLE = 1 };
  int state;
  sys.pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
  Start *start;
  os_lock();
  while (!(start = take_start())) os_wait(&has_starts);
  os_unlock();
  void *argument = start->argument;
  os_free(start);
  watch_this_thread();
  sys.pthread_setcancelstate(state, &state);
  __attribute__((musttail)) return ((Routine *)routine)(argument);
}

EXPORT int eb_create_thread(uintptr_t *thread, const void *attributes, Routine *routine, void *argument) {
  /* After a fork, the lock may be that of a thread that is gone. */
  Start *start = is_forked() ? NULL : os_allocate(sizeof(Start));
  if (!start) return sys.pthread_create(thread, attributes, routine, argument);
  /* Other creators may be writing to `*thread` too, so it is never read. */
  uintptr_t created;
  int error = sys.pthread_create(&created, attributes, begin, (void *)routine);
  if (error) {
    os_free(start);
    return error;
  }
  /* The routine may read it, and does not run until its start is listed. */
  *thread = created;
  os_lock();
  *start = (Start){created, argument, starts};
  starts = start;
  os_wake_all(&has_starts);
  os_unlock();
  return 0;
}
