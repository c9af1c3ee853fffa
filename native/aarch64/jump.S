/* eb_jump_N(arguments..., double target), for a call of scalars that uses N vector registers.
   The runtime's own FFI has already placed the arguments. The target is the last floating-point argument,
   which leaves every other argument where it belongs. Only a jump through x16 or x17 may land on a bti c. */
#include "macros.h"

#ifndef _WIN32
.irp n, 0, 1, 2, 3, 4, 5, 6, 7
ENTRY SYMBOL(eb_jump_\n), 1
  fcvtzu x16, d\n
  br x16
END
.endr
#endif
