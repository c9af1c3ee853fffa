/* Assembler macros that hide the differences between ELF, Mach-O and PE, unwind data included. */
#include "contract.h"
#include <cpu.h>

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

/* Has C++ exceptions that reach this function go to catcher.c. Mach-O reaches the routine through a pointer. */
.macro CATCHES
#if defined(__APPLE__)
  .cfi_personality 0x9b, SYMBOL(catch_exception)
#elif defined(__ELF__)
  .cfi_personality 0x1b, SYMBOL(catch_exception)
#endif
.endm

.macro END
  SEH(.seh_endproc)
  CFI(.cfi_endproc)
.endm

#define VECTOR_COUNT (FRAME_CONTROL + CONTROL_VECTOR_COUNT)
#define VECTOR_WIDTH (FRAME_CONTROL + CONTROL_VECTOR_WIDTH)
#define FLOAT_STACK_COUNT (FRAME_CONTROL + CONTROL_FLOAT_STACK_COUNT)
#define STACK_ALIGN_LOG2 (FRAME_CONTROL + CONTROL_STACK_ALIGN_LOG2)
