/* Steps from a frame to its caller, by the file's .eh_frame (DWARF 5, 6.4, and the LSB's "Exception Frames").
   libgcc's unwinder may be absent, takes a lock, and faults on a damaged stack. */
#include "crash.h"

typedef const uint8_t *Bytes;

/* How the caller's value of a register is found. */
enum { SAME, UNDEFINED, AT_OFFSET, IS_OFFSET, IN_REGISTER, AT_EXPRESSION, IS_EXPRESSION };

/* An expression is given by its distance from the function's entry in the table. */
typedef struct {
  int32_t operands[REGISTER_COUNT], frame_offset, frame_expression;
  uint8_t rules[REGISTER_COUNT], frame_register;
  bool has_frame_expression;
} Row;

typedef struct {
  Bytes entry, common_program, common_end, program, end;
  uintptr_t start, code_factor;
  intptr_t data_factor;
  bool is_signal_frame;
} Function;

static uint64_t fixed(Bytes *at, size_t size) {
  uint64_t value = 0;
  for (size_t i = 0; i < size; i++) value |= (uint64_t)*(*at)++ << 8 * i;
  return value;
}

static uint64_t leb(Bytes *at, bool is_signed) {
  uint64_t value = 0;
  unsigned shift = 0;
  uint8_t byte;
  do {
    byte = *(*at)++;
    if (shift < 64) value |= (uint64_t)(byte & 0x7f) << shift;
    shift += 7;
  } while (byte & 0x80);
  return is_signed && (byte & 0x40) && shift < 64 ? value | UINT64_MAX << shift : value;
}

static uint64_t unsigned_leb(Bytes *at) { return leb(at, false); }
static int64_t signed_leb(Bytes *at) { return (int64_t)leb(at, true); }

enum { FORMAT = 0x0f, SIGNED = 0x08, BASE = 0x70, FROM_HERE = 0x10, UNSIGNED_4 = 0x03, SIGNED_4_FROM_TABLE = 0x3b };

static uintptr_t encoded(Bytes *at, uint8_t encoding) {
  uintptr_t base = (encoding & BASE) == FROM_HERE ? (uintptr_t)*at : 0;
  switch (encoding & FORMAT & ~SIGNED) {
    case 1: return base + leb(at, encoding & SIGNED);
    case 2: return base + (encoding & SIGNED ? (uintptr_t)(int16_t)fixed(at, 2) : fixed(at, 2));
    case 3: return base + (encoding & SIGNED ? (uintptr_t)(int32_t)fixed(at, 4) : fixed(at, 4));
    default: return base + fixed(at, 8);
  }
}

/* The last entry of .eh_frame_hdr that starts at or before `pc`. */
static Bytes find_entry(Bytes table, uintptr_t pc) {
  if (!table || !is_readable((uintptr_t)table, 4) || table[2] != UNSIGNED_4 || table[3] != SIGNED_4_FROM_TABLE) return NULL;
  Bytes at = table + 4;
  encoded(&at, table[1]);
  size_t low = 0, high = fixed(&at, 4);
  const int32_t(*pairs)[2] = (const void *)at;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if ((uintptr_t)(table + pairs[middle][0]) <= pc) low = middle + 1;
    else high = middle;
  }
  return low > 0 ? table + pairs[low - 1][1] : NULL;
}

/* Reads what several functions have in common, and returns the encoding of their addresses. */
static bool read_common(Bytes at, Function *function, uint8_t *encoding) {
  size_t length = fixed(&at, 4);
  function->common_end = at + length;
  Bytes letter = at += 5;
  while (*at++) continue;
  function->code_factor = unsigned_leb(&at);
  function->data_factor = signed_leb(&at);
  if (unsigned_leb(&at) != RETURN_ADDRESS || *letter != 'z') return false;
  length = unsigned_leb(&at);
  function->common_program = at + length;
  while (*++letter) {
    uint8_t given = *letter == 'R' || *letter == 'P' || *letter == 'L' ? *at++ : 0;
    if (*letter == 'R') *encoding = given;
    if (*letter == 'P') encoded(&at, given);
    if (*letter == 'S') function->is_signal_frame = true;
  }
  return true;
}

static bool find_function(const File *file, uintptr_t pc, Function *function) {
  Bytes at = function->entry = find_entry(file->unwind_table, pc);
  if (!at) return false;
  size_t length = fixed(&at, 4);
  function->end = at + length;
  Bytes common = at;
  common -= fixed(&at, 4);
  uint8_t encoding = 0;
  if (length == UINT32_MAX || !read_common(common, function, &encoding)) return false;
  function->start = encoded(&at, encoding);
  if (pc - function->start >= encoded(&at, encoding & FORMAT)) return false;
  length = unsigned_leb(&at);
  function->program = at + length;
  return true;
}

static void set_rule(Row *row, uint64_t number, uint8_t rule, int64_t operand) {
  if (number >= REGISTER_COUNT) return;
  row->rules[number] = rule;
  row->operands[number] = (int32_t)operand;
}

static void restore_rule(Row *row, const Row *first, uint64_t number) {
  if (number < REGISTER_COUNT) set_rule(row, number, first->rules[number], first->operands[number]);
}

static int32_t skip_expression(Bytes *at, const Function *function) {
  int32_t distance = (int32_t)(*at - function->entry);
  size_t length = unsigned_leb(at);
  *at += length;
  return distance;
}

/* Follows the instructions as far as `pc`. Returns false for one that it does not know. */
static bool run(const Function *function, Bytes at, Bytes end, uintptr_t pc, const Row *first, Row *row) {
  enum { MOST_REMEMBERED = 4 };
  Row remembered[MOST_REMEMBERED];
  int depth = 0;
  intptr_t factor = function->data_factor;
  for (uintptr_t location = function->start; at < end && location <= pc;) {
    uint8_t code = *at++;
    uint64_t number = code & 0x3f;
    bool names_register = (code >= 0x05 && code <= 0x09) || code == 0x0c || code == 0x0d ||
                          (code >= 0x10 && code <= 0x16 && code != 0x13);
    if (names_register) number = unsigned_leb(&at);
    switch (code & 0xc0 ? code & 0xc0 : code) {
      case 0x00: /* nop */
      case 0x2d: /* negate_ra_state */ break;
      case 0x2e: /* GNU_args_size */ unsigned_leb(&at); break;
      case 0x40: /* advance_loc */ location += number * function->code_factor; break;
      case 0x02: /* advance_loc1, 2 and 4 */
      case 0x03:
      case 0x04: location += fixed(&at, (size_t)1 << (code - 2)) * function->code_factor; break;
      case 0x80: /* offset */
      case 0x05: set_rule(row, number, AT_OFFSET, (int64_t)unsigned_leb(&at) * factor); break;
      case 0x11: set_rule(row, number, AT_OFFSET, signed_leb(&at) * factor); break;
      case 0x14: /* val_offset */
      case 0x15: set_rule(row, number, IS_OFFSET, (int64_t)leb(&at, code == 0x15) * factor); break;
      case 0xc0: /* restore */
      case 0x06: restore_rule(row, first, number); break;
      case 0x07: set_rule(row, number, UNDEFINED, 0); break;
      case 0x08: set_rule(row, number, SAME, 0); break;
      case 0x09: set_rule(row, number, IN_REGISTER, (int64_t)unsigned_leb(&at)); break;
      case 0x10: set_rule(row, number, AT_EXPRESSION, skip_expression(&at, function)); break;
      case 0x16: set_rule(row, number, IS_EXPRESSION, skip_expression(&at, function)); break;
      case 0x0a: /* remember_state */
        if (depth == MOST_REMEMBERED) return false;
        remembered[depth++] = *row;
        break;
      case 0x0b: /* restore_state */
        if (depth == 0) return false;
        *row = remembered[--depth];
        break;
      case 0x0c: /* def_cfa, def_cfa_sf and def_cfa_register */
      case 0x12:
      case 0x0d:
        if (number >= REGISTER_COUNT) return false;
        row->frame_register = (uint8_t)number;
        row->has_frame_expression = false;
        if (code == 0x0d) break;
        __attribute__((fallthrough));
      case 0x0e: /* def_cfa_offset and def_cfa_offset_sf */
      case 0x13: row->frame_offset = (int32_t)(code >= 0x12 ? signed_leb(&at) * factor : (int64_t)unsigned_leb(&at)); break;
      case 0x0f: /* def_cfa_expression */
        row->has_frame_expression = true;
        row->frame_expression = skip_expression(&at, function);
        break;
      default: return false;
    }
  }
  return true;
}

static Step load(Cursor *cursor, uintptr_t address, uintptr_t *value) {
  uintptr_t page = address / SMALLEST_PAGE + 1;
  if (address % sizeof *value != 0 || (page != cursor->tested && !is_readable(address, sizeof *value))) return DAMAGED;
  cursor->tested = page;
  *value = *(const uintptr_t *)address;
  return STEPPED;
}

/* Knows what compilers write for a realigned stack, and C libraries for a signal's frame. */
static Step evaluate(Cursor *cursor, Bytes at, uintptr_t *value) {
  enum { DEREF = 0x06, PLUS_UCONST = 0x23, BREG0 = 0x70 };
  size_t length = unsigned_leb(&at);
  for (Bytes end = at + length; at < end;) {
    uint8_t code = *at++;
    if (code >= BREG0 && code < BREG0 + REGISTER_COUNT) *value = cursor->registers[code - BREG0] + (uintptr_t)signed_leb(&at);
    else if (code == PLUS_UCONST) *value += unsigned_leb(&at);
    else if (code != DEREF) return NO_TABLE;
    else if (load(cursor, *value, value) != STEPPED) return DAMAGED;
  }
  return STEPPED;
}

static Step apply(Cursor *cursor, const Function *function, const Row *row) {
  uintptr_t frame = cursor->registers[row->frame_register] + (uintptr_t)row->frame_offset, values[REGISTER_COUNT];
  Step step = row->has_frame_expression ? evaluate(cursor, function->entry + row->frame_expression, &frame) : STEPPED;
  for (int i = 0; i < REGISTER_COUNT && step == STEPPED; i++) {
    uint8_t rule = row->rules[i];
    int32_t operand = row->operands[i];
    values[i] = frame;
    if (rule == AT_OFFSET || rule == IS_OFFSET) values[i] += (uintptr_t)operand;
    else if (rule == AT_EXPRESSION || rule == IS_EXPRESSION) step = evaluate(cursor, function->entry + operand, &values[i]);
    else if (rule == IN_REGISTER && operand < REGISTER_COUNT) values[i] = cursor->registers[operand];
    else if (i != STACK_POINTER) values[i] = cursor->registers[i];
    if (step == STEPPED && (rule == AT_OFFSET || rule == AT_EXPRESSION)) step = load(cursor, values[i], &values[i]);
  }
  if (step != STEPPED) return step;
  uintptr_t pc = without_signature(values[RETURN_ADDRESS]);
  if (pc == cursor->pc && values[STACK_POINTER] == cursor->registers[STACK_POINTER]) return DAMAGED;
  memcpy(cursor->registers, values, sizeof values);
  cursor->pc = pc;
  cursor->is_exact = function->is_signal_frame;
  return STEPPED;
}

Step step_out(Cursor *cursor, const File *file, uintptr_t *start) {
  uintptr_t pc = instruction_of(cursor);
  Function function = {0};
  if (!find_function(file, pc, &function)) return NO_TABLE;
  *start = function.start;
  Row first = {0};
  if (!run(&function, function.common_program, function.common_end, pc, &first, &first)) return NO_TABLE;
  Row row = first;
  if (!run(&function, function.program, function.end, pc, &first, &row)) return NO_TABLE;
  return row.rules[RETURN_ADDRESS] == UNDEFINED ? NO_CALLER : apply(cursor, &function, &row);
}

Step step_out_of_entry(Cursor *cursor) {
  Row row = {.frame_register = STACK_POINTER, .frame_offset = PUSHED_BY_CALL};
  if (PUSHED_BY_CALL > 0) set_rule(&row, RETURN_ADDRESS, AT_OFFSET, -PUSHED_BY_CALL);
  return apply(cursor, &(Function){0}, &row);
}
