/* Reads and frees a C++ exception, by the Itanium C++ ABI. libstdc++ and libc++abi agree on all but one offset. */
#include "guard.h"
#include "os.h"

typedef struct Exception {
  uint64_t class;
  void (*free)(int reason, struct Exception *);
#ifdef _WIN32
  uintptr_t private[6];
#else
  uintptr_t private[2];
#endif
} Exception;

typedef struct TypeInfo {
  const struct TypeInfo *const *table;
  uintptr_t name;
  union {
    const struct TypeInfo *only_base;
    struct {
      uint32_t flags, base_count;
    };
  };
  struct {
    const struct TypeInfo *type;
    int64_t offset_and_flags;
  } bases[];
} TypeInfo;

/* "GNUCC++" and "CLNGC++". The last byte is 1 for what std::rethrow_exception throws, which points to the first exception. */
static const uint64_t GNU = 0x474e5543432b2b, LLVM = 0x434c4e47432b2b;

enum { TYPE_BEFORE_HEADER = 10, WHAT_SLOT = 2, VIRTUAL_BASE = 1, PUBLIC_BASE = 2, CAUGHT_BY_OTHERS = 1 };

bool is_cxx_exception(const void *exception) {
  uint64_t vendor = ((const Exception *)exception)->class >> 8;
  return vendor == GNU || vendor == LLVM;
}

/* Apple's top bit and gcc's star say that the name is not unique. */
static const char *name_of(const TypeInfo *type) {
  const char *name = (const char *)(type->name & INTPTR_MAX);
  return name + (*name == '*');
}

static size_t size_of(const char *text) {
  size_t size = 1;
  while (*text++) size++;
  return size;
}

static bool is_named(const TypeInfo *type, const char *name) {
  const char *own = name_of(type);
  while (*name && *own == *name) own++, name++;
  return *own == *name;
}

/* The object's std::exception part, if it has one. */
static const void *as_standard(const TypeInfo *type, const uint8_t *object) {
  if (is_named(type, "St9exception")) return object;
  const TypeInfo *kind = type->table[-1];
  if (!kind) return NULL;
  /* libstdc++ describes its streams' exceptions by a subclass of the usual one. */
  if (is_named(kind, "N10__cxxabiv120__si_class_type_infoE") || is_named(kind, "St19__iosfail_type_info")) return as_standard(type->only_base, object);
  if (!is_named(kind, "N10__cxxabiv121__vmi_class_type_infoE")) return NULL;
  for (uint32_t i = 0; i < type->base_count; i++) {
    int64_t flags = type->bases[i].offset_and_flags, offset = flags >> 8;
    if (flags & VIRTUAL_BASE) offset = *(const int64_t *)(*(const uint8_t *const *)object + offset);
    const void *found = flags & PUBLIC_BASE ? as_standard(type->bases[i].type, object + offset) : NULL;
    if (found) return found;
  }
  return NULL;
}

static const char *message_of(const TypeInfo *type, const void *object) {
  if (is_named(type, "PKc") || is_named(type, "Pc")) return *(const char *const *)object;
  typedef const char *What(const void *);
  const void *standard = as_standard(type, object);
  return standard ? (*(What *const *const *)standard)[WHAT_SLOT](standard) : NULL;
}

char *join_texts(const char *name, const char *message) {
  if (!message) message = "";
  size_t name_size = size_of(name), message_size = size_of(message);
  char *texts = os_allocate(name_size + message_size);
  if (texts) memcpy((char *)memcpy(texts, name, name_size) + name_size, message, message_size);
  return texts;
}

static char *describe(Exception *exception) {
  const void *object = exception + 1;
  if (exception->class & 1) object = ((void **)exception)[-TYPE_BEFORE_HEADER - (exception->class >> 8 == LLVM)];
  const TypeInfo *type = ((const TypeInfo *const *)((const Exception *)object - 1))[-TYPE_BEFORE_HEADER];
  return join_texts(name_of(type), message_of(type, object));
}

char *take_exception(void *caught) {
  Exception *exception = caught;
  struct {
    void *(*begin_catch)(Exception *);
    void (*end_catch)(void);
  } runtime;
  /* These also lower the count of uncaught exceptions. A library that has its runtime inside may hide them. */
  bool has_runtime = os_look_up_beside(&runtime, exception->free, "__cxa_begin_catch\0__cxa_end_catch\0");
  if (has_runtime) runtime.begin_catch(exception);
  char *texts = describe(exception);
  if (has_runtime) runtime.end_catch();
  else exception->free(CAUGHT_BY_OTHERS, exception);
  return texts;
}
