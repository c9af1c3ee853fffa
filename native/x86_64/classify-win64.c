/* The Microsoft x64 convention: every value takes one 8-byte slot, and the first four slots are registers. */
#include "conventions.h"

enum { REGISTER_SLOTS = 4 };

static const uint8_t SLOT_GPRS[REGISTER_SLOTS] = {RCX, RDX, R8, R9};

static bool fits_slot(const Type *type) {
  if (type->flags & TYPE_NON_TRIVIAL) return false;
  return type->size == 1 || type->size == 2 || type->size == 4 || type->size == 8;
}

static bool is_float_or_double(const Type *type) { return type->kind == KIND_FLOAT && (type->size == 4 || type->size == 8); }

static void place_integer(Plan *plan, uint32_t value, uint32_t slot, bool indirect, uint32_t size) {
  if (slot < REGISTER_SLOTS) add_move(plan, (Move){value, indirect, AREA_GPR, SLOT_GPRS[slot], 0, size});
  else add_move(plan, (Move){value, indirect, AREA_STACK, slot * 8, 0, size});
}

/* Returns the next free slot. */
static uint32_t place_parameter(const Encoding *signature, Plan *plan, uint32_t value, uint32_t slot) {
  const Type *type = &signature->types[signature->parameters[value]];
  if (slot < REGISTER_SLOTS && is_float_or_double(type)) {
    add_move(plan, (Move){value, false, AREA_VECTOR, slot, 0, type->size});
    plan->vector_count = slot + 1;
    /* A variadic callee spills the integer registers and reads everything from there. */
    if (!(signature->header->flags & SIGNATURE_VARIADIC)) return slot + 1;
  }
  bool indirect = !fits_slot(type) || is_lone_double(signature, type);
  /* In a list, the slots of the registers look like the rest. */
  if (!indirect && (type->flags & TYPE_EMPTY) && slot >= REGISTER_SLOTS && !signature->header->stack_taken) return slot;
  place_integer(plan, value, slot, indirect, indirect ? 8 : type->size);
  return slot + 1;
}

/* Returns false if the result needs a hidden pointer. */
static bool place_result_in_register(const Encoding *signature, Plan *plan) {
  const Header *header = signature->header;
  const Type *type = &signature->types[header->result];
  if (type->kind == KIND_VOID) return true;
  if (is_record(type) && (header->flags & SIGNATURE_METHOD)) return false;
  if (type->flags & TYPE_EMPTY) return true;
  bool is_xmm = type->size == 16 && (type->kind == KIND_VECTOR || type->kind == KIND_INTEGER);
  bool is_wider = type->size > 16 && type->kind == KIND_VECTOR && (header->flags & SIGNATURE_MSVC);
  bool in_vector = is_float_or_double(type) || is_xmm || is_wider;
  if (!in_vector && !fits_slot(type)) return false;
  add_move(plan, (Move){header->parameter_count, false, in_vector ? AREA_VECTOR : AREA_GPR, 0, 0, type->size});
  return true;
}

int classify_win64(const Encoding *signature, Plan *plan) {
  const Header *header = signature->header;
  uint32_t slot = header->stack_taken / 8, value = 0;
  if (header->flags & SIGNATURE_METHOD) slot = place_parameter(signature, plan, value++, slot);
  if (!place_result_in_register(signature, plan)) place_integer(plan, header->parameter_count, slot++, true, 8);
  while (value < header->parameter_count) slot = place_parameter(signature, plan, value++, slot);
  plan->gpr_count = slot < REGISTER_SLOTS ? slot : REGISTER_SLOTS;
  plan->stack_size = 8 * (slot < REGISTER_SLOTS ? REGISTER_SLOTS : slot);
  return CLASSIFIED;
}
