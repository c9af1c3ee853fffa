/* eb_syscall(six integers, double number, double error): returns the kernel's answer in the form Linux gives it,
   and stores the errno, or zero, at the address `error`.
   eb_syscall_carry is for macOS and the BSDs, which flag failure in the carry and answer with a positive errno. */
#include "macros.h"

#ifndef _WIN32
/* Linux and FreeBSD take the number in x8, macOS in x16 and NetBSD in x17. */
.macro ENTER_KERNEL
  OPEN_RECORD 32
  str d1, [x29, #16]
  fcvtzs x8, d0
  mov x16, x8
  mov x17, x8
  cmn xzr, xzr /* clears the carry, which a Mach trap leaves as it was */
#ifdef __APPLE__
  svc #0x80
#else
  svc #0
#endif
.endm

/* w9 = the errno */
.macro RETURN
  ldr d1, [x29, #16]
  fcvtzu x10, d1
  str w9, [x10]
  CLOSE_RECORD 32
.endm

ENTRY SYMBOL(eb_syscall), 1
  ENTER_KERNEL
  cmn x0, #4095
  csneg w9, wzr, w0, lo
  RETURN
END

ENTRY SYMBOL(eb_syscall_carry), 1
  ENTER_KERNEL
  csel w9, w0, wzr, cs
  cneg x0, x0, cs
  RETURN
END
#endif
