/* Validates an encoded signature, so that the conventions' rules can trust every index and size. */
#include "classify.h"

enum { MAX_PARAMETERS = 256, MAX_SIZE = 1 << 20, MAX_ALIGN = 4096 };

_Static_assert(PLAN_MAX_MOVES >= 2 * (MAX_PARAMETERS + 1) + MOST_REGISTERS + 4,
               "a value takes at most two moves, apart from those to vector registers");

static bool is_power_of_two(uint32_t value, uint32_t least, uint32_t most) {
  return value >= least && value <= most && (value & (value - 1)) == 0;
}

static bool has_valid_fields(const Encoding *signature, uint32_t index) {
  const Type *type = &signature->types[index];
  if ((uint64_t)type->first_field + type->field_count > signature->header->field_count) return false;
  for (uint32_t i = 0; i < type->field_count; i++) {
    const Field *field = &signature->fields[type->first_field + i];
    if (field->type >= index || signature->types[field->type].kind == KIND_VOID) return false;
    bool is_bit_field = field->bit_width != NOT_A_BIT_FIELD;
    if (is_bit_field ? field->bit_width > 128 || !is_record(type) : field->bit_offset % 8 != 0) return false;
    uint64_t bits = is_bit_field ? field->bit_width : signature->types[field->type].size * 8;
    bool is_empty_array = type->kind == KIND_ARRAY && type->size == 0;
    if (!is_empty_array && field->bit_offset + bits > type->size * 8) return false;
  }
  return true;
}

static bool is_valid_type(const Encoding *signature, uint32_t index) {
  const Type *type = &signature->types[index];
  if (type->size > MAX_SIZE || !is_power_of_two(type->align, 1, MAX_ALIGN)) return false;
  if (!has_valid_fields(signature, index)) return false;
  switch (type->kind) {
    case KIND_VOID: return type->size == 0;
    case KIND_INTEGER: return is_power_of_two(type->size, 1, 16);
    case KIND_FLOAT: return is_power_of_two(type->size, 2, 16);
    case KIND_EXTENDED: return type->size == 16;
    case KIND_VECTOR: return type->field_count == 1 && is_power_of_two(type->size, 8, 64);
    case KIND_COMPLEX: {
      if (type->field_count != 1) return false;
      const Type *part = element_of(signature, type);
      return (part->kind == KIND_FLOAT || part->kind == KIND_EXTENDED) && type->size == 2 * part->size;
    }
    case KIND_ARRAY: return type->field_count == 1 || type->size > LARGEST_IN_REGISTERS;
    case KIND_STRUCT:
    case KIND_UNION: return true;
    default: return false;
  }
}

static bool decode(const uint32_t *words, uint32_t word_count, Encoding *signature) {
  if (word_count < sizeof(Header) / 4) return false;
  const Header *header = (const Header *)words;
  uint64_t size = sizeof(Header) + header->type_count * (uint64_t)sizeof(Type) +
                  header->field_count * (uint64_t)sizeof(Field) + header->parameter_count * (uint64_t)4;
  if (size != word_count * (uint64_t)4) return false;
  if (header->parameter_count > MAX_PARAMETERS || header->fixed_count > header->parameter_count) return false;
  if ((header->flags & SIGNATURE_METHOD) && header->parameter_count == 0) return false;

  signature->header = header;
  signature->types = (const Type *)(header + 1);
  signature->fields = (const Field *)(signature->types + header->type_count);
  signature->parameters = (const uint32_t *)(signature->fields + header->field_count);
  for (uint32_t i = 0; i < header->type_count; i++) {
    if (!is_valid_type(signature, i)) return false;
  }
  for (uint32_t i = 0; i < header->parameter_count; i++) {
    uint32_t type = signature->parameters[i];
    if (type >= header->type_count || signature->types[type].kind == KIND_VOID) return false;
  }
  return header->result < header->type_count;
}

static bool has_valid_start(const Encoding *signature) {
  const Header *header = signature->header;
  if (header->stack_taken == 0) return header->gprs_taken == 0 && header->vectors_taken == 0;
  return header->gprs_taken <= MOST_REGISTERS && header->vectors_taken <= MOST_REGISTERS && header->stack_taken % 8 == 0 &&
         header->stack_taken / LIST_ORIGIN == 1 && signature->types[header->result].kind == KIND_VOID;
}

int classify(const uint32_t *words, uint32_t word_count, Plan *plan) {
  Encoding signature;
  if (!decode(words, word_count, &signature)) return MALFORMED;
  const Header *header = signature.header;
  Classifier *classifier = classifier_of(header->convention);
  if (!classifier || !has_valid_start(&signature)) return MALFORMED;
  plan->gpr_count = header->gprs_taken;
  plan->vector_count = header->vectors_taken;
  plan->stack_size = header->stack_taken;
  plan->float_stack_count = plan->move_count = 0;
  plan->stack_align = 16;
  plan->vector_width = 8;
  return classifier(&signature, plan);
}

EXPORT int eb_classify(double words, int word_count, double plan) {
  return classify(to_pointer(words), (uint32_t)word_count, to_pointer(plan));
}
