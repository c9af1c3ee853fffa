/* Assembler macros that hide the differences between ELF, Mach-O and PE, unwind data included. */
#include "contract.h"

#ifdef __APPLE__
#define SYMBOL(name) _##name
#define LOCAL(name) L##name
#else
#define SYMBOL(name) name
#define LOCAL(name) .L##name
#endif

#ifdef _WIN32
#define SEH(...) __VA_ARGS__
#define CFI(...)
#else
#define SEH(...)
#define CFI(...) __VA_ARGS__
#endif

#ifdef __ELF__
.section .note.GNU-stack, "", @progbits
#endif
.text

.macro BEGIN name, exported=0
  .p2align 6
  .globl \name
#if defined(__ELF__)
  .type \name, @function
  .if \exported == 0
  .hidden \name
  .endif
#elif defined(__APPLE__)
  .if \exported == 0
  .private_extern \name
  .endif
#endif
\name:
  SEH(.seh_proc \name)
  CFI(.cfi_startproc)
.endm

.macro END
  SEH(.seh_endproc)
  CFI(.cfi_endproc)
.endm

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

#define VECTOR_COUNT (FRAME_CONTROL + CONTROL_VECTOR_COUNT)
#define VECTOR_WIDTH (FRAME_CONTROL + CONTROL_VECTOR_WIDTH)
#define X87_COUNT (FRAME_CONTROL + CONTROL_X87_COUNT)
#define STACK_ALIGN_LOG2 (FRAME_CONTROL + CONTROL_STACK_ALIGN_LOG2)
