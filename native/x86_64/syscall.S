/* eb_syscall(six integers, double number, double error): returns the kernel's answer in the form Linux gives it,
   and stores the errno, or zero, at the address `error`.
   eb_syscall_carry is for macOS and the BSDs, which flag failure in the carry and answer with a positive errno. */
#include "macros.h"

#ifndef _WIN32
.macro ENTER_KERNEL
  PUSH_SAVED %rbx
  cvttsd2si %xmm0, %rax
  cvttsd2si %xmm1, %rbx
  mov %rcx, %r10
  clc /* a Mach trap leaves the carry as it was */
  syscall
  mov $(0), %ecx /* unlike xor, keeps the carry */
.endm

/* ecx = the errno */
.macro RETURN
  mov %ecx, (%rbx)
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
