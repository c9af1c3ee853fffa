/* eb_jump_N(arguments..., double target), for a System V call of scalars that uses N vector registers.
   The runtime's own FFI has already placed the arguments, so all that is left is to set al and go.
   The target is the last floating-point argument, which leaves every other argument where it belongs. */
#include "macros.h"

#ifndef _WIN32
.irp n, 0, 1, 2, 3, 4, 5, 6, 7
BEGIN SYMBOL(eb_jump_\n), 1
  cvttsd2si %xmm\n, %r11
  mov $\n, %eax
  jmp *%r11
END
.endr
#endif
