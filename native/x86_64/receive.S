/* Where every callback's trampoline jumps: the inverse of invoke.
   It stores the argument registers as a frame, calls dispatch(closure, frame) and loads the result registers.

   in:         r11 = the callback's closure, whose second word starts with its control bytes
   preserves:  what either convention asks for, which adds rdi, rsi and xmm6-15 to System V's set */
#include "macros.h"

#define SAVED_XMM FRAME_STACK
#define LOCALS (SAVED_XMM + 10 * 16 + 8)
#define STACK_ARGUMENTS (LOCALS + 3 * 8)

BEGIN SYMBOL(receive)
  endbr64
  PUSH_SAVED %rdi
  PUSH_SAVED %rsi
  sub $(LOCALS), %rsp
  SEH(.seh_stackalloc LOCALS)
  CFI(.cfi_adjust_cfa_offset LOCALS)
  .irp n, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
  movups %xmm\n, SAVED_XMM + (\n - 6) * 16(%rsp)
  SEH(.seh_savexmm %xmm\n, SAVED_XMM + (\n - 6) * 16)
  .endr
  SEH(.seh_endprologue)

  mov %rdi, FRAME_GPR(%rsp)
  mov %rsi, FRAME_GPR + 8(%rsp)
  mov %rdx, FRAME_GPR + 16(%rsp)
  mov %rcx, FRAME_GPR + 24(%rsp)
  mov %r8, FRAME_GPR + 32(%rsp)
  mov %r9, FRAME_GPR + 40(%rsp)
  mov 8(%r11), %eax
  mov %eax, FRAME_CONTROL(%rsp)
  cmpb $8, VECTOR_WIDTH(%rsp)
  jne LOCAL(store_wide)
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
  movq %xmm\n, FRAME_VECTOR + \n * 8(%rsp)
  .endr

LOCAL(dispatch):
  mov %r11, %rdi
  mov %rsp, %rsi
  lea STACK_ARGUMENTS(%rsp), %rdx
  call SYMBOL(dispatch)

  .irp n, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
  movups SAVED_XMM + (\n - 6) * 16(%rsp), %xmm\n
  .endr
  mov FRAME_RESULT_GPR(%rsp), %rax
  mov FRAME_RESULT_GPR + 8(%rsp), %rdx
  cmpb $8, VECTOR_WIDTH(%rsp)
  jne LOCAL(load_wide)
  movq FRAME_RESULT_VECTOR(%rsp), %xmm0
  movq FRAME_RESULT_VECTOR + 8(%rsp), %xmm1
LOCAL(push_x87):
  cmpb $1, FLOAT_STACK_COUNT(%rsp)
  jb 2f
  je 1f
  fldt FRAME_RESULT_VECTOR + FLOAT_STACK_STRIDE(%rsp)
1:
  fldt FRAME_RESULT_VECTOR(%rsp)
2:
  CFI(.cfi_remember_state)
  add $(LOCALS), %rsp
  CFI(.cfi_adjust_cfa_offset -LOCALS)
  POP_SAVED %rsi
  POP_SAVED %rdi
  ret
  CFI(.cfi_restore_state)

LOCAL(store_wide):
  cmpb $32, VECTOR_WIDTH(%rsp)
  je 1f
  ja 2f
  STORE_WIDE movups, xmm, %rsp
  jmp LOCAL(dispatch)
1:
  STORE_WIDE vmovups, ymm, %rsp
  vzeroupper
  jmp LOCAL(dispatch)
2:
  STORE_WIDE vmovups, zmm, %rsp
  vzeroupper
  jmp LOCAL(dispatch)

LOCAL(load_wide):
  movq FRAME_RESULT_VECTOR + WIDE_STRIDE(%rsp), %xmm1
  cmpb $32, VECTOR_WIDTH(%rsp)
  je 1f
  ja 2f
  movups FRAME_RESULT_VECTOR(%rsp), %xmm0
  jmp LOCAL(push_x87)
1:
  vmovups FRAME_RESULT_VECTOR(%rsp), %ymm0
  jmp LOCAL(push_x87)
2:
  vmovups FRAME_RESULT_VECTOR(%rsp), %zmm0
  jmp LOCAL(push_x87)
END
