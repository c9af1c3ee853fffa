/* common/context.h. A context points to a word of padding, r15 to r12, rbx, rbp and the return address.
   Unwinders find it through rbp, which is how a call on one stack can seem to come from another. */
#include "macros.h"

/* rdi = where the context goes */
.macro SUSPEND
  .irp register, %rbp, %rbx, %r12, %r13, %r14, %r15
  PUSH_SAVED \register
  .endr
  sub $(8), %rsp
  SEH(.seh_stackalloc 8)
  mov %rsp, %rbp
  SEH(.seh_setframe %rbp, 0)
  SEH(.seh_endprologue)
  CFI(.cfi_def_cfa %rbp, 64)
  mov %rsp, (%rdi)
.endm

.macro RESUME context
  lea 8(\context), %rsp
  CFI(.cfi_def_cfa %rsp, 56)
  .irp register, %r15, %r14, %r13, %r12, %rbx, %rbp
  POP_SAVED \register
  .endr
  ret
.endm

/* in: rdi = saved, rsi = stack, rdx = parent, rcx = run, r8 = argument */
BEGIN SYMBOL(enter_context)
  CATCHES
  SEH(.seh_handler SYMBOL(catch_exception), @unwind, @except)
  SUSPEND
  test %rsi, %rsi
  cmovnz %rsi, %rsp
  test %rdx, %rdx
  cmovnz %rdx, %rbp
  mov %r8, %rdi
  call *%rcx
  /* Windows would take a return address at the start of an epilogue for a function that is leaving. */
  mov %rax, %rsi
  RESUME %rsi
#ifdef _WIN32
.globl land_with_exception
land_with_exception:
  mov %rax, %rdi
  call leave_with_exception
  int3
#endif
END

/* in: rdi = saved, rsi = resumed */
BEGIN SYMBOL(switch_context)
  SUSPEND
  RESUME %rsi
END
