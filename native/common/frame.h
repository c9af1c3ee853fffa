/* The register image that is the whole contract between JavaScript and the assembly stubs. */
#ifndef EB_FRAME_H
#define EB_FRAME_H

#include "shim.h"

enum { FRAME_GPR_COUNT = (FRAME_RESULT_GPR - FRAME_GPR) / 8 };

typedef struct {
  uint8_t vector_count, vector_width, float_stack_count, stack_align_log2;
} Control;

typedef struct {
  uint64_t gpr[2];
  uint8_t vector[FRAME_VECTOR - FRAME_RESULT_VECTOR];
} Results;

typedef struct Frame {
  double target;
  uint16_t stack_words, gprs_used;
  Control control;
  int32_t error_number;
  uint32_t last_error;
  int32_t id;
  uint32_t flags;
  int32_t job, outcome;
  /* Only async jobs use these three. */
  struct Frame *next;
  struct Channel *channel;
  uintptr_t thread;
  uint64_t gpr[FRAME_GPR_COUNT];
  Results results;
  uint8_t vector[MOST_REGISTERS * WIDE_STRIDE];
} Frame;

#define AT(member, offset) _Static_assert(offsetof(Frame, member) == (offset), #member " must match contract.h")
AT(target, FRAME_TARGET);
AT(stack_words, FRAME_STACK_WORDS);
AT(gprs_used, FRAME_GPRS_USED);
AT(control.vector_count, FRAME_CONTROL + CONTROL_VECTOR_COUNT);
AT(control.vector_width, FRAME_CONTROL + CONTROL_VECTOR_WIDTH);
AT(control.float_stack_count, FRAME_CONTROL + CONTROL_FLOAT_STACK_COUNT);
AT(control.stack_align_log2, FRAME_CONTROL + CONTROL_STACK_ALIGN_LOG2);
AT(error_number, FRAME_ERRNO);
AT(last_error, FRAME_LAST_ERROR);
AT(id, FRAME_ID);
AT(flags, FRAME_FLAGS);
AT(job, FRAME_JOB);
AT(outcome, FRAME_OUTCOME);
AT(gpr, FRAME_GPR);
AT(results.gpr, FRAME_RESULT_GPR);
AT(results.vector, FRAME_RESULT_VECTOR);
AT(vector, FRAME_VECTOR);
#undef AT
_Static_assert(sizeof(Frame) == FRAME_STACK, "the stack arguments follow the registers");

INTERNAL_CALL void invoke(Frame *frame);
void invoke_capturing_errors(Frame *frame);

#endif
