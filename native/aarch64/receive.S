/* Where every callback's trampoline jumps: the inverse of invoke.
   It stores the argument registers as a frame, calls dispatch(closure, frame, stack arguments) and loads the results.

   in:  x17 = the callback's closure, whose second word starts with its control bytes
   The 64 bytes below the stack arguments stay free, since a Windows va_list needs x0 to x7 there. */
#include "macros.h"

#define RECORD 80

ENTRY SYMBOL(receive)
  OPEN_RECORD RECORD
  SEH(.seh_endprologue)
  sub sp, sp, #FRAME_STACK
  MOVE_EIGHT stp, x, 8, sp, FRAME_GPR
  str x8, [sp, #FRAME_GPR + 64]
  ldr w9, [x17, #8]
  str w9, [sp, #FRAME_CONTROL]
  ldrb w9, [sp, #VECTOR_WIDTH]
  cmp w9, #8
  b.ne 1f
  MOVE_EIGHT stp, d, 8, sp, FRAME_VECTOR
  b 2f
1:
  MOVE_EIGHT stp, q, WIDE_STRIDE, sp, FRAME_VECTOR
2:
  mov x0, x17
  mov x1, sp
  add x2, x29, #RECORD
  bl SYMBOL(dispatch)

  ldp x0, x1, [sp, #FRAME_RESULT_GPR]
  ldrb w9, [sp, #VECTOR_WIDTH]
  cmp w9, #8
  b.ne 3f
  MOVE_FOUR ldp, d, 8, sp, FRAME_RESULT_VECTOR
  b 4f
3:
  MOVE_FOUR ldp, q, WIDE_STRIDE, sp, FRAME_RESULT_VECTOR
4:
  CLOSE_RECORD RECORD
END
