/* What the rest of the shim knows of x86-64. The build turns each number here into a constant for TypeScript. */
#ifndef EB_CPU_H
#define EB_CPU_H

#define FRAME_GPR 64 /* rdi, rsi, rdx, rcx, r8, r9 */
#define FRAME_RESULT_GPR 112 /* rax, rdx */
#define FRAME_RESULT_VECTOR 128 /* xmm0 and xmm1, or st0 and st1 */
#define FRAME_VECTOR 208 /* xmm0 to xmm7 */
#define FRAME_STACK 720

/* Vector registers lie 8 bytes apart if none carries more than that, else this far. */
#define WIDE_STRIDE 64

#define LARGEST_PAGE 16384

/* C and assembly call each other in this convention on every host. */
#define INTERNAL_CALL __attribute__((sysv_abi))
#define SPIN_PAUSE __builtin_ia32_pause

#ifdef _WIN32
/* An argument's register depends on its position, and not on how many of its kind came before. */
#define REGISTERS_BY_POSITION
#endif

#endif
