/* The System V classification (psABI section 3.2.3), with gcc's reading where the text leaves room. */
#include "conventions.h"

typedef enum { NO_CLASS, INTEGER, SSE, SSEUP, X87, X87UP, MEMORY } Class;

enum { MAX_EIGHTBYTES = LARGEST_IN_REGISTERS / 8 };

/* The classes of the eightbytes that a value touches. A count of zero means memory. */
typedef struct {
  uint32_t count;
  uint8_t of[MAX_EIGHTBYTES];
} Classes;

static const Classes IN_MEMORY = {0, {0}};

static Classes classes_of(Walk *walk, const Type *type, uint32_t offset);

static Class merge(Class a, Class b) {
  if (a == b || b == NO_CLASS) return a;
  if (a == NO_CLASS) return b;
  if (a == MEMORY || b == MEMORY) return MEMORY;
  if (a == INTEGER || b == INTEGER) return INTEGER;
  if (a == X87 || a == X87UP || b == X87 || b == X87UP) return MEMORY;
  return SSE;
}

static uint32_t eightbytes_touched(uint32_t offset, uint32_t size) { return (offset % 8 + size + 7) / 8; }

static Classes scalar(uint32_t offset, uint32_t size, uint32_t alignment, Class first, Class rest) {
  if (offset % alignment != 0) return IN_MEMORY;
  Classes classes = {eightbytes_touched(offset, size), {first}};
  for (uint32_t i = 1; i < classes.count; i++) classes.of[i] = rest;
  return classes;
}

static Classes vector(const Encoding *signature, const Type *type, uint32_t offset) {
  if (is_lone_double(signature, type)) return IN_MEMORY;
  /* clang's __m64 is a vector of one long long, which on these systems travels as that integer does. */
  bool is_integer = type->size == 8 && element_of(signature, type)->size == 8 &&
                    signature->header->flags & (SIGNATURE_DARWIN | SIGNATURE_FREEBSD);
  return scalar(offset, type->size, type->size, is_integer ? INTEGER : SSE, SSEUP);
}

static Classes bit_field(const Type *parent, const Field *field, uint32_t offset) {
  uint32_t size = 1;
  while (size * 8 < field->bit_width) size *= 2;
  /* In a union, gcc classes a bit-field as the smallest integer that holds it. */
  if (parent->kind == KIND_UNION) return scalar(offset, size, size, INTEGER, INTEGER);
  if (field->bit_width == 0) return (Classes){1, {NO_CLASS}};
  return scalar(offset, (field->bit_offset % 8 + field->bit_width + 7) / 8, 1, INTEGER, INTEGER);
}

static bool merge_fields(Walk *walk, const Type *type, uint32_t offset, Classes *classes) {
  for (uint32_t i = 0; i < type->field_count; i++) {
    const Field *field = &walk->signature->fields[type->first_field + i];
    uint32_t at = offset + field->bit_offset / 8;
    Classes inner = field->bit_width == NOT_A_BIT_FIELD ? classes_of(walk, &walk->signature->types[field->type], at)
                                                        : bit_field(type, field, at);
    if (inner.count == 0) return false;
    uint32_t first = at / 8 - offset / 8;
    for (uint32_t j = 0; j < inner.count && first + j < classes->count; j++) {
      classes->of[first + j] = merge(classes->of[first + j], inner.of[j]);
    }
  }
  return true;
}

/* gcc looks at the first element only, and repeats its classes. */
static bool repeat_element(Walk *walk, const Type *type, uint32_t offset, Classes *classes) {
  Classes element = classes_of(walk, element_of(walk->signature, type), offset);
  if (element.count == 0) return false;
  for (uint32_t i = 0; i < classes->count; i++) classes->of[i] = element.of[i % element.count];
  return true;
}

static Classes after_merger(const Walk *walk, Classes classes) {
  for (uint32_t i = 0; i < classes.count; i++) {
    Class previous = i == 0 ? NO_CLASS : classes.of[i - 1];
    if (classes.count > 2 && classes.of[i] != (i == 0 ? SSE : SSEUP)) return IN_MEMORY;
    /* macOS keeps to the psABI from before 0.98, which gave the lone top of a long double a vector register. */
    if (classes.of[i] == X87UP && previous != X87)
      classes.of[i] = walk->signature->header->flags & SIGNATURE_DARWIN ? SSE : MEMORY;
    if (classes.of[i] == MEMORY) return IN_MEMORY;
    if (classes.of[i] == SSEUP && previous != SSE && previous != SSEUP) classes.of[i] = SSE;
  }
  return classes;
}

static Classes aggregate(Walk *walk, const Type *type, uint32_t offset) {
  Classes classes = {eightbytes_touched(offset, type->size), {NO_CLASS}};
  if (classes.count == 0) return (Classes){1, {NO_CLASS}};
  if (classes.count > MAX_EIGHTBYTES) return IN_MEMORY;
  if (!enter(walk)) return IN_MEMORY;
  bool fits = (type->kind == KIND_ARRAY ? repeat_element : merge_fields)(walk, type, offset, &classes);
  walk->depth--;
  return fits ? after_merger(walk, classes) : IN_MEMORY;
}

static Classes classes_of(Walk *walk, const Type *type, uint32_t offset) {
  if (walk->visits == MAX_VISITS) return IN_MEMORY;
  walk->visits++;
  uint32_t size = type->size;
  switch (type->kind) {
    case KIND_INTEGER: return scalar(offset, size, size, INTEGER, INTEGER);
    case KIND_EXTENDED: return scalar(offset, size, size, X87, X87UP);
    case KIND_FLOAT: return scalar(offset, size, size, SSE, SSEUP);
    case KIND_VECTOR: return vector(walk->signature, type, offset);
    case KIND_COMPLEX: return size > 16 ? IN_MEMORY : scalar(offset, size, size / 2, SSE, SSE);
    default: return aggregate(walk, type, offset);
  }
}

static uint32_t count_of(Classes classes, Class wanted) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < classes.count; i++) count += classes.of[i] == wanted;
  return count;
}

static void assign_registers(Plan *plan, uint32_t value, const Type *type, Classes classes, uint32_t *gprs, uint32_t *vectors) {
  for (uint32_t i = 0; i < classes.count; i++) {
    uint32_t end = i + 1;
    while (end < classes.count && classes.of[end] == SSEUP) end++;
    uint32_t size = (end * 8 < type->size ? end * 8 : type->size) - i * 8;
    if (classes.of[i] == INTEGER) add_move(plan, (Move){value, false, AREA_GPR, (*gprs)++, i * 8, size});
    if (classes.of[i] == SSE) add_move(plan, (Move){value, false, AREA_VECTOR, (*vectors)++, i * 8, size});
  }
}

static void place_result(Walk *walk, Plan *plan) {
  uint32_t value = walk->signature->header->parameter_count;
  const Type *type = &walk->signature->types[walk->signature->header->result];
  if (type->kind == KIND_VOID || (type->flags & TYPE_EMPTY)) return;
  Classes classes = type->flags & TYPE_NON_TRIVIAL ? IN_MEMORY : classes_of(walk, type, 0);
  bool is_complex_x87 = type->kind == KIND_COMPLEX && element_of(walk->signature, type)->kind == KIND_EXTENDED;
  if (is_complex_x87 || classes.of[0] == X87) {
    plan->float_stack_count = is_complex_x87 ? 2 : 1;
    for (uint32_t i = 0; i < plan->float_stack_count; i++) add_move(plan, (Move){value, false, AREA_FLOAT_STACK, i, i * 16, 16});
  } else if (classes.count == 0) {
    add_move(plan, (Move){value, true, AREA_GPR, plan->gpr_count++, 0, 8});
  } else {
    uint32_t gprs = 0, vectors = 0;
    assign_registers(plan, value, type, classes, &gprs, &vectors);
  }
}

static void place_on_stack(Plan *plan, uint32_t value, bool indirect, uint32_t size, uint32_t align) {
  uint32_t offset = align_up(plan->stack_size, align);
  add_move(plan, (Move){value, indirect, AREA_STACK, offset, 0, size});
  plan->stack_size = align_up(offset + size, 8);
  if (align > plan->stack_align) plan->stack_align = align;
}

static void place_parameter(Walk *walk, Plan *plan, uint32_t value) {
  const Type *type = &walk->signature->types[walk->signature->parameters[value]];
  if (type->flags & TYPE_NON_TRIVIAL) {
    if (plan->gpr_count < GPR_COUNT) add_move(plan, (Move){value, true, AREA_GPR, plan->gpr_count++, 0, 8});
    else place_on_stack(plan, value, true, 8, 8);
    return;
  }
  Classes classes = classes_of(walk, type, 0);
  bool is_extra = value >= walk->signature->header->fixed_count;
  /* The register save area of a variadic callee holds only 16 bytes of each vector register. */
  bool wants_registers = classes.count > 0 && classes.of[0] != X87 && !(is_extra && classes.count > 2);
  if (wants_registers && plan->gpr_count + count_of(classes, INTEGER) <= GPR_COUNT &&
      plan->vector_count + count_of(classes, SSE) <= MOST_REGISTERS) {
    assign_registers(plan, value, type, classes, &plan->gpr_count, &plan->vector_count);
  } else if (!(type->flags & TYPE_EMPTY)) {
    place_on_stack(plan, value, false, type->size, type->align);
  }
}

int classify_sysv(const Encoding *signature, Plan *plan) {
  Walk walk = {signature, 0, 0};
  place_result(&walk, plan);
  for (uint32_t i = 0; i < signature->header->parameter_count; i++) place_parameter(&walk, plan, i);
  return walk.visits == MAX_VISITS ? TOO_COMPLEX : CLASSIFIED;
}
