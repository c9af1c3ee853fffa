/* invoke(frame): loads a register image, calls frame->target and stores the result registers.

   One stub serves both conventions. Win64's argument registers are among System V's, its callees preserve
   at least as much, and its shadow space is simply the start of the stack image.

   in:     rdi = frame (System V, on every host)
   holds:  rbx = frame, rbp = the stack pointer to return to
   AVX and AVX-512 instructions run only if the frame's vector width asks for them. */
#include "macros.h"

/* JavaScript stores most values as 32-bit halves. Loading them whole would stall store forwarding. */
.macro LOAD_GPR n, low, whole
  mov FRAME_GPR + \n * 8 + 4(%rbx), %eax
  mov FRAME_GPR + \n * 8(%rbx), \low
  shl $32, %rax
  or %rax, \whole
.endm

.macro LOAD_NARROW n
  movd FRAME_VECTOR + \n * 8(%rbx), %xmm\n
  movd FRAME_VECTOR + \n * 8 + 4(%rbx), %xmm8
  punpckldq %xmm8, %xmm\n
.endm

.macro CALL_TARGET
  movzwl FRAME_GPRS_USED(%rbx), %r10d
  test %r10d, %r10d
  jz 9f
  LOAD_GPR 0, %edi, %rdi
  LOAD_GPR 1, %esi, %rsi
  cmp $(2), %r10d
  jbe 9f
  LOAD_GPR 2, %edx, %rdx
  LOAD_GPR 3, %ecx, %rcx
  LOAD_GPR 4, %r8d, %r8
  LOAD_GPR 5, %r9d, %r9
9:
  movzbl VECTOR_COUNT(%rbx), %eax
  call *%r11
  mov %rax, FRAME_RESULT_GPR(%rbx)
  mov %rdx, FRAME_RESULT_GPR + 8(%rbx)
.endm

#ifndef _WIN32
/* eb_call(double frame). On Windows it is in call.c, where the compiler adapts the convention. */
BEGIN SYMBOL(eb_call), 1
  cvttsd2si %xmm0, %rdi
  jmp SYMBOL(invoke)
END
#endif

BEGIN SYMBOL(invoke)
  PUSH_SAVED %rbp
  PUSH_SAVED %rbx
  sub $8, %rsp
  SEH(.seh_stackalloc 8)
  mov %rsp, %rbp
  SEH(.seh_setframe %rbp, 0)
  SEH(.seh_endprologue)
  CFI(.cfi_def_cfa %rbp, 32)
  mov %rdi, %rbx
  cvttsd2si FRAME_TARGET(%rbx), %r11
  movzwl FRAME_STACK_WORDS(%rbx), %edx
  test %edx, %edx
  jnz LOCAL(build_stack)

LOCAL(load_vectors):
  cmpb $8, VECTOR_WIDTH(%rbx)
  jne LOCAL(wide)
  cmpb $0, VECTOR_COUNT(%rbx)
  je LOCAL(call)
  LOAD_NARROW 0
  LOAD_NARROW 1
  cmpb $2, VECTOR_COUNT(%rbx)
  jbe LOCAL(call)
  LOAD_NARROW 2
  LOAD_NARROW 3
  cmpb $4, VECTOR_COUNT(%rbx)
  jbe LOCAL(call)
  .irp n, 4, 5, 6, 7
  LOAD_NARROW \n
  .endr
LOCAL(call):
  CALL_TARGET
  movq %xmm0, FRAME_RESULT_VECTOR(%rbx)
  movq %xmm1, FRAME_RESULT_VECTOR + 8(%rbx)
LOCAL(pop_x87):
  cmpb $1, FLOAT_STACK_COUNT(%rbx)
  jae LOCAL(has_x87)
LOCAL(return):
  CFI(.cfi_remember_state)
  lea 8(%rbp), %rsp
  CFI(.cfi_def_cfa %rsp, 24)
  POP_SAVED %rbx
  POP_SAVED %rbp
  ret
  CFI(.cfi_restore_state)

LOCAL(has_x87):
  fstpt FRAME_RESULT_VECTOR(%rbx)
  je LOCAL(return)
  fstpt FRAME_RESULT_VECTOR + FLOAT_STACK_STRIDE(%rbx)
  jmp LOCAL(return)

LOCAL(build_stack):
  shl $3, %edx
  mov %rsp, %rax
  sub %rdx, %rax
  movzbl STACK_ALIGN_LOG2(%rbx), %ecx
  shr %cl, %rax
  shl %cl, %rax
  /* Touch each page in order, so that a guard page is hit and not jumped over. */
  lea 4096(%rax), %rcx
  jmp 2f
1:
  sub $4096, %rsp
  orq $0, (%rsp)
2:
  cmp %rcx, %rsp
  ja 1b
  mov %rax, %rsp
3:
  mov FRAME_STACK - 8(%rbx, %rdx), %rax
  mov %rax, -8(%rsp, %rdx)
  sub $8, %edx
  jnz 3b
  jmp LOCAL(load_vectors)

LOCAL(wide):
  cmpb $32, VECTOR_WIDTH(%rbx)
  je 1f
  ja 2f
  LOAD_WIDE movups, xmm, %rbx
  jmp 3f
1:
  LOAD_WIDE vmovups, ymm, %rbx
  jmp 3f
2:
  LOAD_WIDE vmovups, zmm, %rbx
3:
  CALL_TARGET
  movq %xmm1, FRAME_RESULT_VECTOR + WIDE_STRIDE(%rbx)
  cmpb $32, VECTOR_WIDTH(%rbx)
  je 1f
  ja 2f
  movups %xmm0, FRAME_RESULT_VECTOR(%rbx)
  jmp LOCAL(pop_x87)
1:
  vmovups %ymm0, FRAME_RESULT_VECTOR(%rbx)
  vzeroupper
  jmp LOCAL(pop_x87)
2:
  vmovups %zmm0, FRAME_RESULT_VECTOR(%rbx)
  vzeroupper
  jmp LOCAL(pop_x87)
END
