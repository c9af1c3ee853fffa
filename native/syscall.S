/* eb_syscall(double frame): the frame's target is the call's number and its six registers are the arguments.
   eb_syscall_carry is for macOS and the BSDs, which flag failure in the carry and return a positive errno.
   Both store the answer in the form Linux gives it, and the errno (zero on success). */
#include "asm.h"

#ifndef _WIN32
.macro SYSCALL_FROM_FRAME
  PUSH_SAVED %rbx
  cvttsd2si %xmm0, %rbx
  cvttsd2si FRAME_TARGET(%rbx), %rax
  mov FRAME_GPR(%rbx), %rdi
  mov FRAME_GPR + 8(%rbx), %rsi
  mov FRAME_GPR + 16(%rbx), %rdx
  mov FRAME_GPR + 24(%rbx), %r10
  mov FRAME_GPR + 32(%rbx), %r8
  mov FRAME_GPR + 40(%rbx), %r9
  syscall
.endm

/* ecx = the errno, or zero */
.macro RETURN_TO_FRAME
  mov %rax, FRAME_RESULT_GPR(%rbx)
  mov %ecx, FRAME_ERRNO(%rbx)
  POP_SAVED %rbx
  ret
.endm

BEGIN SYMBOL(eb_syscall), 1
  SYSCALL_FROM_FRAME
  xor %ecx, %ecx
  cmp $-4095, %rax
  jb 1f
  sub %eax, %ecx
1:
  RETURN_TO_FRAME
END

BEGIN SYMBOL(eb_syscall_carry), 1
  SYSCALL_FROM_FRAME
  mov $0, %ecx
  jnc 1f
  mov %eax, %ecx
  neg %rax
1:
  RETURN_TO_FRAME
END
#endif
