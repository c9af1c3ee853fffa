/* Which vector registers this CPU has and this operating system preserves. */
#include <cpuid.h>

#include "shim.h"

enum { YMM_STATE = 0x06, ZMM_STATE = 0xe6 };

/* The widest usable vector register, in bytes. */
EXPORT int eb_vector_width(void) {
  unsigned a, b, c, d;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE) || !(c & bit_AVX)) return 16;
  unsigned state, unused;
  __asm__("xgetbv" : "=a"(state), "=d"(unused) : "c"(0));
  if ((state & YMM_STATE) != YMM_STATE) return 16;
  if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX512F)) return 32;
#ifdef __APPLE__
  /* macOS turns the AVX-512 state on only when a thread first uses it. */
  return 64;
#else
  return (state & ZMM_STATE) == ZMM_STATE ? 64 : 32;
#endif
}
