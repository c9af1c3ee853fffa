/* Assembler macros that this CPU's stubs share. */
#include "asm.h"

.macro PUSH_SAVED register
  push \register
  SEH(.seh_pushreg \register)
  CFI(.cfi_adjust_cfa_offset 8)
  CFI(.cfi_rel_offset \register, 0)
.endm

.macro POP_SAVED register
  pop \register
  CFI(.cfi_adjust_cfa_offset -8)
  CFI(.cfi_restore \register)
.endm

/* Moves the eight argument registers of one kind (xmm, ymm or zmm) from or to the frame at `frame`. */
.macro LOAD_WIDE instruction, kind, frame
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
  \instruction FRAME_VECTOR + \n * WIDE_STRIDE(\frame), %\kind\()\n
  .endr
.endm

.macro STORE_WIDE instruction, kind, frame
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
  \instruction %\kind\()\n, FRAME_VECTOR + \n * WIDE_STRIDE(\frame)
  .endr
.endm
