/* Makes an ArrayBuffer of C's memory.

   For each that Node-API makes, Node keeps a record until the event loop turns, so a loop of them grows without end.
   V8's own functions keep none. They take a std::shared_ptr, and are used where their names say that it is libstdc++'s. */
#include <stdatomic.h>

#include "ffi.h"

static int (*create_external)(Env, void *, size_t, void *, void *, Value *);

#ifdef __ELF__
/* std::_Sp_counted_base, whose layout is part of libstdc++'s ABI, and then what it owns. */
typedef struct Counted {
  const struct Methods *methods;
  atomic_int uses, weak_uses;
  void *store;
} Counted;

struct Methods {
  void *destructors[2];
  void (*dispose)(Counted *), (*destroy)(Counted *);
  void *get_deleter;
};

typedef struct {
  void *store;
  Counted *counted;
} SharedPointer;

/* C++ returns a std::unique_ptr through a hidden pointer, as C does a struct this large. */
typedef struct {
  void *store, *unused[2];
} UniquePointer;

static struct {
  void *(*current_isolate)(void);
  UniquePointer (*new_store)(void *bytes, size_t length, void (*deleter)(void *, size_t, void *), void *data);
  void (*destroy_store)(void *);
  /* A napi_value is a v8::Local. */
  Value (*new_buffer)(void *isolate, SharedPointer *);
  void *(*allocate)(size_t);
  void (*release)(void *);
} v8;

static const char V8_NAMES[] = "_ZN2v87Isolate10GetCurrentEv\0"
                               "_ZN2v811ArrayBuffer15NewBackingStoreEPvmPFvS1_mS1_ES1_\0"
                               "_ZN2v812BackingStoreD1Ev\0"
                               "_ZN2v811ArrayBuffer3NewEPNS_7IsolateESt10shared_ptrINS_12BackingStoreEE\0"
                               "_Znwm\0"
                               "_ZdlPv\0";

static atomic_bool has_v8;

/* With V8's own empty deleter the collector would not count the buffer's length, which `own` relies on. */
static void leave_bytes(void *bytes, size_t length, void *data) { (void)bytes, (void)length, (void)data; }

/* These two may run on a thread of the collector. */
static void dispose(Counted *counted) {
  v8.destroy_store(counted->store);
  v8.release(counted->store);
}

static void destroy(Counted *counted) { v8.release(counted); }

static const struct Methods METHODS = {.dispose = dispose, .destroy = destroy};

static Value buffer_from_v8(void *bytes, size_t length) {
  Counted *counted = v8.allocate(sizeof *counted);
  *counted = (Counted){&METHODS, 1, 1, v8.new_store(bytes, length, leave_bytes, NULL).store};
  SharedPointer pointer = {counted->store, counted};
  Value buffer = v8.new_buffer(v8.current_isolate(), &pointer);
  /* The caller destroys an argument. If V8 did not move from it, the buffer has a use of its own. */
  if (pointer.counted) counted->uses--;
  return buffer;
}
#endif

bool buffers_start(Env env) {
  static char byte;
  Value probe;
  /* Where Node-API refuses, V8 has a sandbox and would abort. */
  if (!look_up_by_imports(&create_external, "napi_create_external_arraybuffer\0") ||
      create_external(env, &byte, 1, NULL, NULL, &probe) != NAPI_OK) {
    return false;
  }
#ifdef __ELF__
  has_v8 = look_up_by_imports(&v8, V8_NAMES);
#endif
  return true;
}

Value buffer_at(Env env, void *bytes, size_t length) {
#ifdef __ELF__
  if (has_v8) return buffer_from_v8(bytes, length);
#endif
  Value buffer = NULL;
  create_external(env, bytes, length, NULL, NULL, &buffer);
  return buffer;
}
