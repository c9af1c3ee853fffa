/* The numbers that C, assembly and TypeScript must agree on, whatever the CPU.
   The build turns each definition here into a constant of src/shim/generated/contract.ts. */
#ifndef EB_CONTRACT_H
#define EB_CONTRACT_H

/* A frame is the image of one call. Addresses that JavaScript exchanges with the shim are doubles:
   every runtime passes those at full speed, and user-space addresses are far below 2^53. */
#define FRAME_TARGET 0 /* the function; in a callback, the caller's stack arguments; after an exception, its texts */
#define FRAME_STACK_WORDS 8 /* 16 bits */
#define FRAME_GPRS_USED 10 /* a stub need not load the general registers past these */
#define FRAME_CONTROL 12
#define FRAME_ERRNO 16
#define FRAME_LAST_ERROR 20
#define FRAME_ID 24 /* the callback or the job */
#define FRAME_FLAGS 28
#define FRAME_JOB 32 /* in a callback, the job whose thread made the call */
#define FRAME_OUTCOME 36 /* of a guarded call */
/* From byte 64 on lie the registers and then the stack arguments, as each CPU's cpu.h has them. */

#define FLOAT_STACK_STRIDE 16

/* The bytes of FRAME_CONTROL. */
#define CONTROL_VECTOR_COUNT 0
#define CONTROL_VECTOR_WIDTH 1
#define CONTROL_FLOAT_STACK_COUNT 2
#define CONTROL_STACK_ALIGN_LOG2 3

/* A system call's block starts with its six arguments, of 8 bytes each. */
#define SYSCALL_NUMBER 48
#define SYSCALL_ERRNO 52
#define SYSCALL_SIZE 56

/* FRAME_FLAGS. */
#define FLAG_ANSWERED 1 /* JavaScript has stored a callback's result */
#define FLAG_FOREIGN 2 /* the callback came from another thread */
#define FLAG_BORROWS 4 /* the job uses memory that JavaScript owns */
#define FLAG_GUARDED 8 /* the job is guarded, or the callback comes straight from a guarded call */
#define FLAG_ERRNO 16 /* the guarded call captures errno */

/* FRAME_OUTCOME. */
#define OUTCOME_RETURNED 0
#define OUTCOME_THREW 1 /* a C++ exception */
#define OUTCOME_ABANDONED 2 /* for a noReturn callback */
#define OUTCOME_JUMPED 3 /* to a setjmp in an outer guarded call */
#define OUTCOME_TOO_DEEP 4
#define OUTCOME_NO_STACK 5

/* Each guarded call within another has a stack of its own. */
#define GUARD_STACK_MIB 8
#define GUARD_MOST_LEVELS 256
#define GUARD_SIZE 256

/* FRAME_ID values that name no callback. */
#define ID_CLOSED -1
#define ID_JOBS_DONE -2

/* The cell that JavaScript tests after each call. */
#define ALERT_THROWN 1
#define ALERT_NOT_ENTERED 2
#define ALERT_JUMPED 3
#define ALERT_OTHER_STACK 4

/* The crash report. */
#define CRASH_ANSWER_SIZE 8192
#define ASYNC_NAME_SIZE 120

/* The kinds of type in an encoded signature. */
#define KIND_VOID 0
#define KIND_INTEGER 1
#define KIND_FLOAT 2
#define KIND_EXTENDED 3
#define KIND_VECTOR 4
#define KIND_COMPLEX 5
#define KIND_ARRAY 6
#define KIND_STRUCT 7
#define KIND_UNION 8

#define TYPE_NON_TRIVIAL 1
#define TYPE_EMPTY 2 /* an aggregate of nothing but padding */
#define TYPE_FLEXIBLE 4 /* a struct that ends in a flexible array, which is not among its fields */
#define TYPE_NO_ELEMENTS 8 /* an array of length zero */
#define NOT_A_BIT_FIELD 255
/* Larger aggregates never travel in registers, so their fields are not encoded. */
#define LARGEST_IN_REGISTERS 64

#define SIGNATURE_VARIADIC 2
#define SIGNATURE_METHOD 4
#define SIGNATURE_MSVC 8 /* where MSVC and gcc differ, follow MSVC */
#define SIGNATURE_FREEBSD 16 /* and these two where their clang differs from gcc */
#define SIGNATURE_DARWIN 32

#define AREA_GPR 0
#define AREA_VECTOR 1
#define AREA_FLOAT_STACK 2
#define AREA_STACK 3

/* Where a list of extra arguments is taken up, its stack is at least this far in. */
#define LIST_ORIGIN 4096
#define MOST_REGISTERS 8

#define PLAN_HEADER_WORDS 7
#define PLAN_MOVE_WORDS 6
#define PLAN_MAX_MOVES 530

#define CLASSIFIED 0
#define MALFORMED 1
#define TOO_COMPLEX 2
#define NO_EXTENDED 3 /* the convention has no 80-bit float */

#define OS_LINUX 0
#define OS_DARWIN 1
#define OS_BSD 2
#define OS_WINDOWS 3

#endif
