/* What the generated cases share. It needs no library, so that it builds for MSVC's target too.
   The compiler lays out each expected value as a constant, and says where each of its fields lies. */
#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT
#endif

/* A bit-field has no offset, so its `mask` is a whole value in which only its bits are set. */
typedef struct {
  unsigned offset, size;
  const void *mask;
} Leaf;

typedef struct {
  const void *expected;
  unsigned size, align, leaf_count;
  const Leaf *leaves;
} Value;

#define FIELD(type, path, skip, size) {__builtin_offsetof(type, path) + skip, size, 0}

#ifdef __clang__
#define COMPLEX(re, im) {re, im}
#else
#define COMPLEX(re, im) __builtin_complex(re, im)
#endif

#if defined(__aarch64__) || !IS_WIN64 && !defined(_WIN32) || IS_WIN64 && defined(_WIN32)
#define LIST(part) __builtin_va_##part
#elif IS_WIN64
#define LIST(part) __builtin_ms_va_##part
#else
#define LIST(part) __builtin_sysv_va_##part
#endif

#if IS_WIN64 && !defined(_WIN32) && !defined(__clang__)
/* Off Windows, gcc's va_arg forgets that its own callers pass some types by address. */
typedef double LoneDouble __attribute__((vector_size(8)));
#define FITS_SLOT(type) \
  (sizeof(type) <= 8 && __builtin_popcount(sizeof(type)) == 1 && !__builtin_types_compatible_p(type, LoneDouble))
#define NEXT(list, type) (FITS_SLOT(type) ? *(type *)((list += 8) - 8) : **(type **)((list += 8) - 8))
#else
#define NEXT(list, type) __builtin_va_arg(list, type)
#endif

static struct {
  int checked, wrong_value, wrong_leaf;
} outcome = {0, -1, -1};

CONVENTION __attribute__((noinline)) static void check(const void *actual, const Value *values, int index) {
  const unsigned char *got = actual, *expected = values[index].expected;
#ifdef __aarch64__
  /* An emulator lets a misaligned stack pass. */
  unsigned long long stack;
  __asm__("mov %0, sp" : "=r"(stack));
  if (stack % 16 != 0) __builtin_trap();
#endif
  outcome.checked++;
  for (unsigned i = 0; i < values[index].leaf_count && outcome.wrong_value < 0; i++) {
    const Leaf *leaf = &values[index].leaves[i];
    const unsigned char *mask = leaf->mask;
    for (unsigned at = leaf->offset; at < leaf->offset + leaf->size; at++) {
      if (((got[at] ^ expected[at]) & (mask ? mask[at] : 255)) == 0) continue;
      outcome.wrong_value = index;
      outcome.wrong_leaf = i;
    }
  }
}

EXPORT void check_memory(const void *actual, const Value *values, int index) { check(actual, values, index); }

EXPORT void take_outcome(int *out) {
  out[0] = outcome.checked;
  out[1] = outcome.wrong_value;
  out[2] = outcome.wrong_leaf;
  outcome.checked = 0;
  outcome.wrong_value = -1;
}

/* Writes the size, the alignment and each leaf's first bit, and returns the expected value. */
EXPORT const void *describe(const Value *values, int index, unsigned *out) {
  *out++ = values[index].size;
  *out++ = values[index].align;
  for (unsigned i = 0; i < values[index].leaf_count; i++) {
    const unsigned char *mask = values[index].leaves[i].mask;
    unsigned bit = values[index].leaves[i].offset * 8;
    while (mask && !(mask[bit / 8] >> bit % 8 & 1)) bit++;
    *out++ = bit;
  }
  return values[index].expected;
}
