/* invoke(frame): loads a register image, calls frame->target and stores the result registers.

   One stub serves all three conventions, which use and preserve the same registers. It leaves x18 alone.

   in:     x0 = frame
   keeps:  the frame's address beside the frame record, so that it needs no register of the caller's */
#include "macros.h"

#ifndef _WIN32
/* eb_call(double frame). On Windows it is in common/call.c, where the compiler exports it. */
ENTRY SYMBOL(eb_call), 1
  fcvtzu x0, d0
  b SYMBOL(invoke)
END
#endif

.macro CALL_TARGET
  MOVE_EIGHT ldp, x, 8, x9, FRAME_GPR
  ldr x8, [x9, #FRAME_GPR + 64]
  blr x16
  ldr x9, [x29, #16]
  stp x0, x1, [x9, #FRAME_RESULT_GPR]
.endm

ENTRY SYMBOL(invoke)
  OPEN_RECORD 32
  SEH(.seh_endprologue)
  str x0, [x29, #16]
  mov x9, x0
  ldr d0, [x9, #FRAME_TARGET]
  fcvtzu x16, d0
  ldrh w10, [x9, #FRAME_STACK_WORDS]
  cbnz w10, LOCAL(build_stack)

LOCAL(load_vectors):
  ldrb w10, [x9, #VECTOR_WIDTH]
  cmp w10, #8
  b.ne LOCAL(wide)
  MOVE_EIGHT ldp, d, 8, x9, FRAME_VECTOR
  CALL_TARGET
  MOVE_FOUR stp, d, 8, x9, FRAME_RESULT_VECTOR
LOCAL(return):
  CLOSE_RECORD 32

LOCAL(wide):
  MOVE_EIGHT ldp, q, WIDE_STRIDE, x9, FRAME_VECTOR
  CALL_TARGET
  MOVE_FOUR stp, q, WIDE_STRIDE, x9, FRAME_RESULT_VECTOR
  b LOCAL(return)

LOCAL(build_stack):
  lsl x10, x10, #3
  sub x11, sp, x10
  and x11, x11, #-16
  /* Touch each page in order, so that a guard page is hit and not jumped over. */
1:
  sub x12, sp, #4096
  cmp x12, x11
  b.ls 2f
  mov sp, x12
  str xzr, [sp]
  b 1b
2:
  mov sp, x11
  add x12, x9, #FRAME_STACK
3:
  subs x10, x10, #8
  ldr x13, [x12, x10]
  str x13, [x11, x10]
  b.ne 3b
  b LOCAL(load_vectors)
END
