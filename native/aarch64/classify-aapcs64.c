/* AAPCS64's "Parameter passing rules", and where Apple and Microsoft depart from them. The comments cite its rules.
   Where the text leaves room, Linux follows gcc and the other two follow clang. */
#include "classify.h"

typedef enum { STANDARD, APPLE, MICROSOFT } Variant;

enum { X8 = 8, MOST_MEMBERS = 4, LARGEST_IN_GPRS = 16 };

/* The members of a homogeneous aggregate: floats of one size, or vectors of one size. A lone one counts too. */
typedef struct {
  uint32_t kind, size, count;
} Members;

typedef struct {
  Walk walk;
  Plan *plan;
  Variant variant;
} Call;

static bool add_members(Call *call, const Type *type, Members *members);

static bool add_fields(Call *call, const Type *type, Members *members) {
  const Encoding *signature = call->walk.signature;
  uint32_t before = members->count, most = before;
  if (type->flags & TYPE_FLEXIBLE) return false;
  for (uint32_t i = 0; i < type->field_count; i++) {
    const Field *field = &signature->fields[type->first_field + i];
    const Type *inner = &signature->types[field->type];
    if (field->bit_width == 0 && (type->kind == KIND_STRUCT || call->variant != STANDARD)) continue;
    if (field->bit_width != NOT_A_BIT_FIELD) return false;
    if (type->kind == KIND_UNION) members->count = before;
    if (!add_members(call, inner, members)) return false;
    if (members->count > most) most = members->count;
  }
  members->count = most;
  return true;
}

static bool add_elements(Call *call, const Type *type, Members *members) {
  const Type *element = element_of(call->walk.signature, type);
  uint32_t before = members->count;
  if ((type->flags & TYPE_NO_ELEMENTS) || !add_members(call, element, members)) return false;
  if (members->count > before) members->count = before + (members->count - before) * (type->size / element->size);
  return true;
}

static bool add_members(Call *call, const Type *type, Members *members) {
  if (type->kind == KIND_VOID || type->kind == KIND_INTEGER || type->size > LARGEST_IN_REGISTERS || !enter(&call->walk)) return false;
  uint32_t before = members->count;
  bool fits;
  if (type->kind == KIND_FLOAT || type->kind == KIND_VECTOR) {
    fits = type->size <= 16 && (members->size == 0 || (members->kind == type->kind && members->size == type->size));
    *members = (Members){type->kind, type->size, before + 1};
  } else if (is_record(type) && (type->flags & TYPE_EMPTY) && call->variant != STANDARD) {
    fits = true;
  } else if (is_record(type)) {
    fits = add_fields(call, type, members) && (members->count - before) * members->size == type->size;
  } else {
    fits = add_elements(call, type, members);
  }
  call->walk.depth--;
  return fits;
}

/* gcc takes a struct that one complex number or vector fills for that value, whatever of no size is beside it. */
static const Type *filling(const Encoding *signature, const Type *type) {
  for (const Type *outer = type; outer->kind == KIND_STRUCT || outer->kind == KIND_ARRAY;) {
    const Type *inner = NULL;
    for (uint32_t i = 0; i < outer->field_count; i++) {
      const Field *field = &signature->fields[outer->first_field + i];
      if (field->bit_width == NOT_A_BIT_FIELD && signature->types[field->type].size == type->size) inner = &signature->types[field->type];
    }
    if (!inner || (outer->flags & TYPE_FLEXIBLE)) break;
    if (inner->kind == KIND_COMPLEX || inner->kind == KIND_VECTOR) return inner;
    outer = inner;
  }
  return type;
}

/* A count of zero if the type travels some other way. */
static Members members_of(Call *call, const Type *type) {
  Members members = {0};
  if (call->variant == STANDARD) type = filling(call->walk.signature, type);
  return add_members(call, type, &members) && members.count <= MOST_MEMBERS ? members : (Members){0};
}

static bool is_scalar(const Type *type) { return type->kind == KIND_INTEGER || type->kind == KIND_FLOAT; }

static bool takes_nothing(const Call *call, const Type *type) {
  if (type->flags & TYPE_NON_TRIVIAL) return false;
  return type->size == 0 || (call->variant != STANDARD && (type->flags & TYPE_EMPTY));
}

/* B.4 to B.6. On Linux an aggregate's own alignment counts for nothing, and its members' does. */
static uint32_t alignment_of(const Call *call, const Type *type) {
  return (call->variant == STANDARD ? type->member_align : type->align) >= 16 ? 16 : 8;
}

static void place_on_stack(Plan *plan, Move move, uint32_t align, uint32_t room) {
  move.area = AREA_STACK;
  move.index = align_up(plan->stack_size, align);
  add_move(plan, move);
  plan->stack_size = move.index + room;
}

static void place_in_vectors(Plan *plan, uint32_t value, Members members, uint32_t first) {
  for (uint32_t i = 0; i < members.count; i++) add_move(plan, (Move){value, false, AREA_VECTOR, first + i, i * members.size, members.size});
}

/* Up to two words of `move`, from register `first` on. Returns how many registers that takes. */
static uint32_t place_in_gprs(Plan *plan, Move move, uint32_t first) {
  uint32_t size = move.size, count = 0;
  for (; count * 8 < size; count++) {
    uint32_t rest = size - count * 8;
    add_move(plan, (Move){move.value, move.indirect, AREA_GPR, first + count, count * 8, rest < 8 ? rest : 8});
  }
  return count;
}

/* C.1 to C.6. */
static void place_members(Call *call, uint32_t value, const Type *type, Members members, bool is_extra) {
  Plan *plan = call->plan;
  if (plan->vector_count + members.count <= MOST_REGISTERS) {
    place_in_vectors(plan, value, members, plan->vector_count);
    plan->vector_count += members.count;
    return;
  }
  plan->vector_count = MOST_REGISTERS;
  Move move = {value, false, .size = type->size};
  uint32_t align = call->variant == STANDARD || is_extra ? alignment_of(call, type) : members.size == 16 ? 16 : 8;
  if (call->variant == APPLE && !is_extra) place_on_stack(plan, move, members.size, type->size);
  else place_on_stack(plan, move, align, align_up(type->size, 8));
}

/* C.9 to C.16. With `may_split`, the registers and the stack are one array. */
static void place_words(Call *call, Move move, uint32_t align, bool is_packed, bool may_split) {
  Plan *plan = call->plan;
  if (align == 16 && call->variant != APPLE) plan->gpr_count = align_up(plan->gpr_count, 2);
  if (plan->gpr_count * 8 + move.size <= MOST_REGISTERS * 8) {
    plan->gpr_count += place_in_gprs(plan, move, plan->gpr_count);
    return;
  }
  if (may_split && plan->gpr_count < MOST_REGISTERS) {
    add_move(plan, (Move){move.value, false, AREA_GPR, plan->gpr_count, 0, 8});
    move.value_offset = 8;
    move.size -= 8;
  }
  plan->gpr_count = MOST_REGISTERS;
  if (is_packed) place_on_stack(plan, move, move.size, move.size);
  else place_on_stack(plan, move, align, align_up(move.size, 8));
}

static void place_parameter(Call *call, uint32_t value) {
  const Encoding *signature = call->walk.signature;
  const Type *type = &signature->types[signature->parameters[value]];
  bool is_extra = value >= signature->header->fixed_count;
  if (takes_nothing(call, type)) return;
  /* Apple puts every extra argument on the stack. Microsoft uses no vector register in a variadic call. */
  if (call->variant == APPLE && is_extra) call->plan->gpr_count = call->plan->vector_count = MOST_REGISTERS;
  bool is_flat = call->variant == MICROSOFT && (signature->header->flags & SIGNATURE_VARIADIC);
  Members members = is_flat ? (Members){0} : members_of(call, type);
  if (members.count > 0) {
    place_members(call, value, type, members, is_extra);
  } else if (type->size > LARGEST_IN_GPRS || (type->flags & TYPE_NON_TRIVIAL)) {
    place_words(call, (Move){value, true, .size = 8}, 8, false, false);
  } else {
    bool is_packed = call->variant == APPLE && !is_extra && is_scalar(type);
    place_words(call, (Move){value, false, .size = type->size}, alignment_of(call, type), is_packed, is_flat);
  }
}

/* A result comes back where it would go as the only argument, or else through the address in x8. */
static void place_result(Call *call, const Type *type) {
  uint32_t value = call->walk.signature->header->parameter_count;
  if (takes_nothing(call, type)) return;
  Members members = members_of(call, type);
  if (members.count > 0) place_in_vectors(call->plan, value, members, 0);
  else if (type->size <= LARGEST_IN_GPRS && !(type->flags & TYPE_NON_TRIVIAL)) place_in_gprs(call->plan, (Move){value, .size = type->size}, 0);
  else add_move(call->plan, (Move){value, true, AREA_GPR, X8, 0, 8});
}

static int classify_as(Variant variant, const Encoding *signature, Plan *plan) {
  const Header *header = signature->header;
  for (uint32_t i = 0; i < header->type_count; i++) {
    if (signature->types[i].kind == KIND_EXTENDED) return NO_EXTENDED;
  }
  Call call = {{signature, 0, 0}, plan, variant};
  const Type *result = &signature->types[header->result];
  bool is_method = header->flags & SIGNATURE_METHOD;
  uint32_t value = 0;
  /* Microsoft's C++ passes the hidden pointer as an argument, after `this`. */
  if (variant == MICROSOFT && ((result->flags & TYPE_NON_TRIVIAL) || (is_method && is_record(result)))) {
    if (is_method) place_parameter(&call, value++);
    add_move(plan, (Move){header->parameter_count, true, AREA_GPR, plan->gpr_count++, 0, 8});
  } else {
    place_result(&call, result);
  }
  while (value < header->parameter_count) place_parameter(&call, value++);
  plan->stack_size = align_up(plan->stack_size, 8);
  return call.walk.visits == MAX_VISITS ? TOO_COMPLEX : CLASSIFIED;
}

int classify_aapcs64(const Encoding *signature, Plan *plan) { return classify_as(STANDARD, signature, plan); }
int classify_darwin_arm64(const Encoding *signature, Plan *plan) { return classify_as(APPLE, signature, plan); }
int classify_win_arm64(const Encoding *signature, Plan *plan) { return classify_as(MICROSOFT, signature, plan); }
