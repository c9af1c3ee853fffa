/* eb_syscall(double block): returns the kernel's answer in the form Linux gives it, and stores the errno, or zero.
   eb_syscall_carry is for macOS and the BSDs, which flag failure in the carry and answer with a positive errno. */
#include "macros.h"

#ifndef _WIN32
/* Linux and FreeBSD take the number in x8, macOS in x16 and NetBSD in x17. */
.macro ENTER_KERNEL
  OPEN_RECORD 32
  fcvtzu x10, d0
  str x10, [x29, #16]
  ldp x0, x1, [x10]
  ldp x2, x3, [x10, #16]
  ldp x4, x5, [x10, #32]
  ldr w8, [x10, #SYSCALL_NUMBER]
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
  ldr x10, [x29, #16]
  str w9, [x10, #SYSCALL_ERRNO]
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
