/* Calls a function, and reaches memory. src/backends/node-api is the other side. */
#include "ffi.h"

#include "block.h"

#define FUNCTIONS(X)                                           \
  X(int, napi_create_object, Env, Value *)                     \
  X(int, napi_get_buffer_info, Env, Value, void **, size_t *)

/* Threads that fill this at once store the same values. */
static struct {
  FUNCTIONS(AS_POINTER)
} more;

typedef union {
  uint64_t word;
  double number;
} Slot;

typedef struct {
  double target;
  Slot result;
  int32_t returns_double;
  double doubles[MOST_DOUBLES];
  Slot words[MOST_WORDS];
} Block;

_Static_assert(offsetof(Block, target) == BLOCK_TARGET && offsetof(Block, result) == BLOCK_RESULT &&
                   offsetof(Block, returns_double) == BLOCK_RETURNS_DOUBLE && offsetof(Block, doubles) == BLOCK_DOUBLES &&
                   offsetof(Block, words) == BLOCK_WORDS && sizeof(Block) == BLOCK_SIZE,
               "Block must match block.h");

static Block *block_of(Env env, Handle info) {
  void *block;
  napi.napi_get_cb_info(env, info, NULL, NULL, NULL, &block);
  return block;
}

/* One prototype fits every function, since a callee ignores the arguments past its own. */
#define WORDS(as) w[0].as, w[1].as, w[2].as, w[3].as, w[4].as, w[5].as, w[6].as, w[7].as, w[8].as, w[9].as
#ifdef REGISTERS_BY_POSITION
/* Doubles lie among the words. A variadic call puts each in both kinds of register. */
enum { DOUBLES_ARE_APART = false };
#define PARAMETERS double, ...
#define ARGUMENTS WORDS(number)
#else
enum { DOUBLES_ARE_APART = true };
#define FIVE_WORDS uint64_t, uint64_t, uint64_t, uint64_t, uint64_t
#define PARAMETERS double, double, double, double, FIVE_WORDS, FIVE_WORDS
#define ARGUMENTS block->doubles[0], block->doubles[1], block->doubles[2], block->doubles[3], WORDS(word)
#endif

/* A callback may use the block meanwhile, so only the result is touched afterwards. */
Value call_linked(Env env, Handle info) {
  Block *block = block_of(env, info);
  const Slot *w = block->words;
  void *function = to_pointer(block->target);
  if (block->returns_double) block->result.number = ((double (*)(PARAMETERS))function)(ARGUMENTS);
  else block->result.word = ((uint64_t (*)(PARAMETERS))function)(ARGUMENTS);
  return NULL;
}

/* The bytes of the view that is the first argument. */
static void *bytes_given(Env env, Handle info, Value *view, void **data) {
  size_t count = 1;
  void *bytes = NULL;
  if (napi.napi_get_cb_info(env, info, &count, view, NULL, data) == NAPI_OK) more.napi_get_buffer_info(env, *view, &bytes, NULL);
  return bytes;
}

static Value address_of(Env env, Handle info) {
  Value view;
  void *block, *bytes = bytes_given(env, info, &view, &block);
  ((Block *)block)->result.number = to_address(bytes);
  return NULL;
}

static Value memory_at(Env env, Handle info) {
  Block *block = block_of(env, info);
  return buffer_at(env, to_pointer(block->target), (size_t)(int64_t)block->doubles[0]);
}

static Value read_string(Env env, Handle info) {
  Value text = NULL;
  napi.napi_create_string_utf8(env, to_pointer(block_of(env, info)->target), NAPI_AUTO_LENGTH, &text);
  return text;
}

static void export_number(Env env, Value exports, const char *name, double number) {
  Value value;
  if (napi.napi_create_double(env, number, &value) == NAPI_OK) napi.napi_set_named_property(env, exports, name, value);
}

Value offer_ffi(Env env, Handle info) {
  Value view, offer;
  Handle keeps_block;
  if (!look_up_by_imports(&more, FUNCTIONS(AS_NAME))) return NULL;
  void *block = bytes_given(env, info, &view, NULL);
  if (!block || napi.napi_create_reference(env, view, 1, &keeps_block) || more.napi_create_object(env, &offer)) return NULL;
  export_number(env, offer, "open", to_address(imported_open()));
  export_number(env, offer, "lookup", to_address((void *)imported_lookup()));
  export_number(env, offer, "doublesAreApart", DOUBLES_ARE_APART);
  export_function(env, offer, "call", call_linked, block);
  export_function(env, offer, "addressOf", address_of, block);
  export_function(env, offer, "readString", read_string, block);
  if (buffers_start(env)) export_function(env, offer, "memoryAt", memory_at, block);
  return offer;
}
