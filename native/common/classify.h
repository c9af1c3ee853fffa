/* The classifier's input and output, both arrays of 32-bit words. */
#ifndef EB_CLASSIFY_H
#define EB_CLASSIFY_H

#include "shim.h"

/* An encoding is this header, the types, the fields, and then the type index of each parameter. */
typedef struct {
  uint32_t convention, flags, type_count, field_count, parameter_count, fixed_count, result;
  /* What earlier arguments have taken. Not zero only for the next of a list of extra arguments. */
  uint32_t gprs_taken, vectors_taken, stack_taken;
} Header;

/* An array, vector or complex has one field: its element. Fields refer only to earlier types.
   `member_align` is the alignment that an aggregate has from its members, without any of its own. */
typedef struct {
  uint32_t kind, size, align, member_align, flags, first_field, field_count;
} Type;

typedef struct {
  uint32_t type, bit_offset, bit_width;
} Field;

typedef struct {
  const Header *header;
  const Type *types;
  const Field *fields;
  const uint32_t *parameters;
} Encoding;

/* `value` is a parameter's index, or the parameter count for the result. */
typedef struct {
  uint32_t value, indirect, area, index, value_offset, size;
} Move;

typedef struct {
  uint32_t stack_size, stack_align, gpr_count, vector_count, vector_width, float_stack_count, move_count;
  Move moves[PLAN_MAX_MOVES];
} Plan;

_Static_assert(offsetof(Plan, moves) == PLAN_HEADER_WORDS * 4, "the plan must match contract.h");
_Static_assert(sizeof(Move) == PLAN_MOVE_WORDS * 4, "a move must match contract.h");

static inline uint32_t align_up(uint32_t value, uint32_t alignment) { return (value + alignment - 1) & -alignment; }

static inline bool is_record(const Type *type) { return type->kind == KIND_STRUCT || type->kind == KIND_UNION; }

static inline const Type *element_of(const Encoding *signature, const Type *type) {
  return &signature->types[signature->fields[type->first_field].type];
}

/* Unions that share members can describe exponentially many fields, so a walk through the types is bounded. */
enum { MAX_DEPTH = 80, MAX_VISITS = 1 << 22 };

typedef struct {
  const Encoding *signature;
  uint32_t visits, depth;
} Walk;

/* Goes one type deeper, unless that is too much. The caller then lowers the depth again. */
static inline bool enter(Walk *walk) {
  if (walk->depth == MAX_DEPTH) walk->visits = MAX_VISITS;
  if (walk->visits == MAX_VISITS) return false;
  walk->visits++;
  walk->depth++;
  return true;
}

static inline void add_move(Plan *plan, Move move) {
  plan->moves[plan->move_count++] = move;
  if (move.area != AREA_VECTOR) return;
  while (plan->vector_width < move.size) plan->vector_width *= 2;
}

int classify(const uint32_t *words, uint32_t word_count, Plan *plan);

typedef int Classifier(const Encoding *signature, Plan *plan);
/* NULL if no convention has that number. */
Classifier *classifier_of(uint32_t convention);

#endif
