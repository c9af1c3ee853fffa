/* eb_syscall(double block): returns the kernel's answer in the form Linux gives it, and stores the errno, or zero.
   eb_syscall_carry is for macOS and the BSDs, which flag failure in the carry and answer with a positive errno. */
#include "macros.h"

#ifndef _WIN32
.macro ENTER_KERNEL
  PUSH_SAVED %rbx
  cvttsd2si %xmm0, %rbx
  mov 0(%rbx), %rdi
  mov 8(%rbx), %rsi
  mov 16(%rbx), %rdx
  mov 24(%rbx), %r10
  mov 32(%rbx), %r8
  mov 40(%rbx), %r9
  mov SYSCALL_NUMBER(%rbx), %eax
  clc /* a Mach trap leaves the carry as it was */
  syscall
  mov $(0), %ecx /* unlike xor, keeps the carry */
.endm

/* ecx = the errno */
.macro RETURN
  mov %ecx, SYSCALL_ERRNO(%rbx)
  POP_SAVED %rbx
  ret
.endm

BEGIN SYMBOL(eb_syscall), 1
  ENTER_KERNEL
  cmp $-4095, %rax
  jb 1f
  sub %eax, %ecx
1:
  RETURN
END

BEGIN SYMBOL(eb_syscall_carry), 1
  ENTER_KERNEL
  jnc 1f
  mov %eax, %ecx
  neg %rax
1:
  RETURN
END
#endif
