/* Assembler macros that this CPU's stubs share. */
#include "asm.h"

#ifdef __ELF__
/* Says that every entry point begins with bti, so that a loader may enforce it. */
.pushsection .note.gnu.property, "a"
.p2align 3
.long 4, 16, 5
.asciz "GNU"
.long 0xc0000000, 4, 1, 0
.popsection
#endif

.macro ENTRY name, exported=0
  BEGIN \name, \exported
  bti c
  SEH(.seh_nop)
.endm

/* Makes the frame record that debuggers and Apple's ABI ask for, at the bottom of `size` new bytes of stack. */
.macro OPEN_RECORD size
  stp x29, x30, [sp, #-\size]!
  SEH(.seh_save_fplr_x \size)
  mov x29, sp
  SEH(.seh_set_fp)
  CFI(.cfi_def_cfa x29, \size)
  CFI(.cfi_offset x29, -\size)
  CFI(.cfi_offset x30, 8 - \size)
.endm

/* Returns from any depth of stack. Code that follows is still inside the record. */
.macro CLOSE_RECORD size
  CFI(.cfi_remember_state)
  SEH(.seh_startepilogue)
  mov sp, x29
  SEH(.seh_set_fp)
  ldp x29, x30, [sp], #\size
  SEH(.seh_save_fplr_x \size)
  SEH(.seh_endepilogue)
  CFI(.cfi_def_cfa sp, 0)
  CFI(.cfi_restore x29)
  CFI(.cfi_restore x30)
  ret
  CFI(.cfi_restore_state)
.endm

/* Loads or stores the registers `kind`0 to `kind`3 or 7, which lie `stride` apart from `at` in `frame`. */
.macro MOVE_FOUR instruction, kind, stride, frame, at
  \instruction \kind\()0, \kind\()1, [\frame, #\at]
  \instruction \kind\()2, \kind\()3, [\frame, #\at + 2 * \stride]
.endm

.macro MOVE_EIGHT instruction, kind, stride, frame, at
  MOVE_FOUR \instruction, \kind, \stride, \frame, \at
  \instruction \kind\()4, \kind\()5, [\frame, #\at + 4 * \stride]
  \instruction \kind\()6, \kind\()7, [\frame, #\at + 6 * \stride]
.endm
