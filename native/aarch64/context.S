/* common/context.h. A context points to a frame record, x19 to x28, and d8 to d15.
   Unwinders find it through x29, which is how a call on one stack can seem to come from another. */
#include "macros.h"

#define CONTEXT 160

.macro PAIR instruction, first, second, at
  \instruction \first, \second, [sp, #\at]
  .ifc \instruction, stp
  CFI(.cfi_offset \first, \at - CONTEXT)
  CFI(.cfi_offset \second, \at + 8 - CONTEXT)
  .endif
.endm

.macro MOVE_PRESERVED instruction
  PAIR \instruction, x19, x20, 16
  PAIR \instruction, x21, x22, 32
  PAIR \instruction, x23, x24, 48
  PAIR \instruction, x25, x26, 64
  PAIR \instruction, x27, x28, 80
  PAIR \instruction, d8, d9, 96
  PAIR \instruction, d10, d11, 112
  PAIR \instruction, d12, d13, 128
  PAIR \instruction, d14, d15, 144
.endm

/* x0 = where the context goes */
.macro SUSPEND
  OPEN_RECORD CONTEXT
  SEH(.seh_endprologue)
  MOVE_PRESERVED stp
  str x29, [x0]
.endm

.macro RESUME context
  mov x29, \context
  mov sp, x29
  MOVE_PRESERVED ldp
  CLOSE_RECORD CONTEXT
.endm

/* in: x0 = saved, x1 = stack, x2 = parent, x3 = run, x4 = argument */
ENTRY SYMBOL(enter_context)
  CATCHES
  SUSPEND
  cbz x1, 1f
  mov sp, x1
1:
  cmp x2, #0
  csel x29, x2, x29, ne
  mov x0, x4
  blr x3
  RESUME x0
END

/* in: x0 = saved, x1 = resumed */
ENTRY SYMBOL(switch_context)
  SUSPEND
  RESUME x1
END
