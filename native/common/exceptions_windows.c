/* Reads and destroys a C++ exception, by Microsoft's ABI. Its tables hold offsets from the start of the thrower's image. */
#include "guard.h"

#ifdef _WIN32
typedef struct ThrowInfo {
  uint32_t qualifiers, destructor, unused, catchables;
} ThrowInfo;

/* The exception's own type comes first, and then each public base. */
typedef struct {
  uint32_t count, offsets[];
} Catchables;

typedef struct {
  uint32_t properties, type;
  /* A virtual base is found through a table, whose address is in the object. For another, `table_offset` is negative. */
  int32_t offset, table_offset, entry_offset;
} Catchable;

enum { NAME_IN_TYPE = 16, WHAT_SLOT = 1, POINTS_TO_CONST = 1 };

static const Catchables *catchables_of(MicrosoftException thrown) { return (const void *)(thrown.image + thrown.info->catchables); }

static const Catchable *catchable(MicrosoftException thrown, uint32_t index) {
  return (const void *)(thrown.image + catchables_of(thrown)->offsets[index]);
}

static const char *name_of(MicrosoftException thrown, uint32_t index) {
  return (const char *)thrown.image + catchable(thrown, index)->type + NAME_IN_TYPE;
}

static bool is_same(const char *one, const char *other) {
  while (*one && *one == *other) one++, other++;
  return *one == *other;
}

/* A bare `throw;` has no type, and Rust's panics have a name without the dot. */
bool is_microsoft_cxx(MicrosoftException thrown) { return thrown.info && *name_of(thrown, 0) == '.'; }

static const char *what_of(MicrosoftException thrown) {
  typedef const char *What(const void *);
  for (uint32_t i = 0; i < catchables_of(thrown)->count; i++) {
    if (!is_same(name_of(thrown, i), ".?AVexception@std@@")) continue;
    const Catchable *base = catchable(thrown, i);
    const uint8_t *part = thrown.object + base->offset;
    if (base->table_offset >= 0) {
      const uint8_t *table = *(const uint8_t *const *)(thrown.object + base->table_offset);
      part += base->table_offset + *(const int32_t *)(table + base->entry_offset);
    }
    return (*(What *const *const *)part)[WHAT_SLOT](part);
  }
  return NULL;
}

char *take_microsoft_exception(MicrosoftException thrown) {
  const char *name = name_of(thrown, 0);
  bool is_text = is_same(name, ".PEAD");
  if (is_text && (thrown.info->qualifiers & POINTS_TO_CONST)) name = ".PEBD";
  char *texts = join_texts(name, is_text ? *(const char *const *)thrown.object : what_of(thrown));
  if (thrown.info->destructor) ((void (*)(void *))(uintptr_t)(thrown.image + thrown.info->destructor))(thrown.object);
  return texts;
}
#endif
