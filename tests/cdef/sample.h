#pragma once
#include <stdint.h>
#define NAME_LENGTH (4 * \
                     sizeof(int))
#define MASK ~0x0fu
#define JOIN(a, ...) a ## __VA_ARGS__
#if defined(__GNUC__) && !defined NO_LABEL
#define LABEL "v" "1"
#else
#error no label
#endif

extern "C" {
/* Every kind of declaration, for tests that vary or damage the text. */
typedef enum level { LOW = -1, HIGH = 1 << 4, LETTER = 'x', PICKED = LOW < 0 ? (char)300 : 2 } level;
typedef float quad __attribute__((vector_size(16)));
typedef int (__attribute__((ms_abi)) *visitor)(const struct item *, void *);

#pragma pack(push, 2)
struct item {
  char name[NAME_LENGTH]; // inline text
  unsigned kind : 3, : 0;
  _Alignas(8) union { int64_t whole; double _Complex point; };
  struct item *next;
  uint8_t rest[];
} __attribute__((packed, aligned(4)));
#pragma pack(pop)
_Static_assert(_Alignof(quad) == 16, "vectors are aligned");

extern const char *const JOIN(na, mes)[2][3];
[[nodiscard]] struct item find(const char key[restrict .n], size_t n, visitor visit, ...) __asm__("find_item");
}
