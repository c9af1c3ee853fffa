/* What the rest of the shim knows of AArch64. The build turns each number here into a constant for TypeScript. */
#ifndef EB_CPU_H
#define EB_CPU_H

#define FRAME_GPR 64 /* x0 to x7, x8 for the hidden result pointer, and a word of padding */
#define FRAME_RESULT_GPR 144 /* x0, x1 */
#define FRAME_RESULT_VECTOR 160 /* v0 to v3 */
#define FRAME_VECTOR 224 /* v0 to v7 */
#define FRAME_STACK 352

/* Vector registers lie 8 bytes apart if none carries more than that, else this far. */
#define WIDE_STRIDE 16

#define LARGEST_PAGE 65536

#define INTERNAL_CALL
#define SPIN_PAUSE __builtin_arm_yield

#endif
