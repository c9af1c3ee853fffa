/* Reads real encodings (each a word count, then the words), and classifies each of them and many damaged copies.
   Whatever the classifier accepts must give a plan that stays inside its values and registers. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "classify.h"

enum { COPIES = 400, MOST_WORDS = 1 << 16 };

static uint32_t next_random(void) {
  static uint64_t state = 1;
  state = state * 6364136223846793005u + 1442695040888963407u;
  return state >> 32;
}

static uint32_t damaged(uint32_t word) {
  static const uint32_t EDGES[] = {0, 8, 16, 64, 65, 128, 129, 255, 256, 257, 512, 4096, 1 << 20, 1u << 29, 1u << 31, -1u};
  switch (next_random() % 5) {
    case 0: return EDGES[next_random() % (sizeof EDGES / sizeof *EDGES)];
    case 1: return next_random() % 10;
    case 2: return word + next_random() % 3 - 1;
    case 3: return word ^ 1u << next_random() % 32;
    default: return next_random() % 2 ? word * 2 : word / 2;
  }
}

static void check_plan(const uint32_t *words, uint32_t count, const Plan *plan) {
  const Header *header = (const Header *)words;
  const Type *types = (const Type *)(header + 1);
  const uint32_t *parameters = words + count - header->parameter_count;
  assert(plan->move_count <= PLAN_MAX_MOVES && plan->stack_size % 8 == 0);
  assert(plan->gpr_count <= 8 && plan->vector_count <= 8 && plan->vector_width <= 64 && plan->float_stack_count <= 2);
  for (const Move *move = plan->moves; move < plan->moves + plan->move_count; move++) {
    assert(move->value <= header->parameter_count);
    bool is_result = move->value == header->parameter_count;
    const Type *type = &types[is_result ? header->result : parameters[move->value]];
    assert(move->indirect ? move->size == 8 : move->value_offset + move->size <= type->size);
    switch (move->area) {
      case AREA_GPR: assert(move->index < (!is_result ? 8 : move->indirect ? 9 : 2) && move->size <= 8); break;
      case AREA_VECTOR: assert(move->index < (is_result ? 4 : 8) && move->size <= plan->vector_width); break;
      case AREA_FLOAT_STACK: assert(is_result && move->index < plan->float_stack_count); break;
      default: assert(move->area == AREA_STACK && move->index + move->size <= plan->stack_size);
    }
  }
}

static unsigned long answers[NO_EXTENDED + 1];

/* The copy has exactly the encoding's size, so that the sanitizer sees any read past it. */
static int try(const uint32_t *original, uint32_t count, uint32_t faults) {
  static Plan plan;
  uint32_t *words = memcpy(malloc(count * 4), original, count * 4);
  for (; faults > 0 && count > 0; faults--) {
    uint32_t *word = &words[next_random() % count];
    *word = damaged(*word);
  }
  int answer = classify(words, count, &plan);
  if (answer == CLASSIFIED) check_plan(words, count, &plan);
  free(words);
  answers[answer]++;
  return answer;
}

/* Unions that each hold the one before, `width` times. */
static int try_tower(uint32_t height, uint32_t width) {
  static uint32_t words[MOST_WORDS];
  Header *header = (Header *)words;
  *header = (Header){.type_count = height + 1, .field_count = height * width, .result = height};
  Type *types = (Type *)(header + 1);
  Field *fields = (Field *)(types + height + 1);
  types[0] = (Type){KIND_INTEGER, 4, 4, 4, 0, 0, 0};
  for (uint32_t i = 0; i < height; i++) types[i + 1] = (Type){KIND_UNION, 4, 4, 4, 0, i * width, width};
  for (uint32_t i = 0; i < height * width; i++) fields[i] = (Field){i / width, 0, NOT_A_BIT_FIELD};
  return try(words, (uint32_t *)(fields + height * width) - words, 0);
}

int main(void) {
  assert(try_tower(64, 1) == CLASSIFIED);
  assert(try_tower(5000, 1) == TOO_COMPLEX);
  assert(try_tower(60, 2) == TOO_COMPLEX);

  static uint32_t words[MOST_WORDS];
  for (uint32_t count; fread(&count, 4, 1, stdin) == 1;) {
    assert(count < MOST_WORDS && fread(words, 4, count, stdin) == count);
    int answer = try(words, count, 0);
    assert(answer == CLASSIFIED || answer == NO_EXTENDED);
    assert(try(words, next_random() % count, 0) == MALFORMED);
    assert(try(words, count + 1, 0) == MALFORMED);
    try(words, count, 4 * count);
    for (int copy = 0; copy < COPIES; copy++) try(words, count, 1 + next_random() % 4);
  }
  printf("%lu classified, %lu malformed\n", answers[CLASSIFIED], answers[MALFORMED]);
}
