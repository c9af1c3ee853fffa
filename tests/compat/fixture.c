/* Moves one value of each type in each direction, by way of `bits`, so that no conversion can hide another. */
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static uint64_t bits;

void set_bits(uint32_t low, uint32_t high) { bits = (uint64_t)high << 32 | low; }
uint32_t low_bits(void) { return bits; }
uint32_t high_bits(void) { return bits >> 32; }

#define DIRECTIONS(name, type, initial)                                  \
  type static_##name = initial;                                          \
  void take_##name(type value) {                                         \
    bits = 0;                                                            \
    memcpy(&bits, &value, sizeof value);                                 \
  }                                                                      \
  type give_##name(void) {                                               \
    type value;                                                          \
    memcpy(&value, &bits, sizeof value);                                 \
    return value;                                                        \
  }                                                                      \
  void pass_##name(void (*callback)(type)) { callback(give_##name()); } \
  void fetch_##name(type (*callback)(void)) { take_##name(callback()); }

DIRECTIONS(i8, int8_t, -8)
DIRECTIONS(u8, uint8_t, 200)
DIRECTIONS(i16, int16_t, -1600)
DIRECTIONS(u16, uint16_t, 60000)
DIRECTIONS(i32, int32_t, -320000)
DIRECTIONS(u32, uint32_t, 4000000000u)
DIRECTIONS(i64, int64_t, -64)
DIRECTIONS(u64, uint64_t, UINT64_MAX - 64)
DIRECTIONS(f32, float, 0.1f)
DIRECTIONS(f64, double, 0.1)
DIRECTIONS(bool, bool, true)
DIRECTIONS(pointer, void *, (void *)0x1234)

/* The text that C last saw, which outlasts the copy that a call made. */
char text[256];
int32_t take_text(const char *value) { return value ? (int32_t)strlen(strcpy(text, value)) : -1; }
int32_t fetch_text(const char *(*callback)(void)) { return take_text(callback()); }
const char *give_text(void) { return text; }
const char *same_text(const char *value) { return value; }

int32_t add(int32_t a, int32_t b) { return a + b; }
void *address_of_add(void) { return add; }
int32_t apply(int32_t (*callback)(int32_t, int32_t), int32_t a, int32_t b) { return callback(a, b); }

/* Reads its first argument after JavaScript has run, and so perhaps after a collection. */
int32_t byte_after(const uint8_t *bytes, void (*callback)(void)) {
  callback();
  return bytes[0];
}

static uint64_t freed[3];
void note_freed(void *bytes, void *context) { freed[0]++, freed[1] = (uintptr_t)bytes, freed[2] = (uintptr_t)context; }
void *address_of_note_freed(void) { return note_freed; }
uint64_t freed_at(int32_t index) { return freed[index]; }

typedef int32_t Report(int32_t, uint64_t, double, void *);
static pthread_t thread;
static int32_t total;

static void *report_thrice(void *callback) {
  for (int32_t count = 1; count <= 3; count++) total += ((Report *)callback)(count, UINT64_MAX - count, count / 4.0, (void *)0x1000);
  return 0;
}

void start_thread(void *callback) {
  total = 0;
  pthread_create(&thread, 0, report_thrice, callback);
}

int32_t join_thread(void) {
  pthread_join(thread, 0);
  return total;
}
