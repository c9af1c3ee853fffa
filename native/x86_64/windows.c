/* What guarded calls need of x86-64 Windows. */
#include "guard.h"
#include "os.h"

#ifdef _WIN32
uintptr_t *thread_block(void) {
  uintptr_t *block;
  __asm__ volatile("mov %%gs:0x30, %0" : "=r"(block));
  return block;
}

typedef struct {
  uint32_t code, flags;
  void *nested, *address;
  uint32_t count;
  void *values[15];
} Record;

/* In context.S. It takes the exception in rax. */
void land_with_exception(void);

/* enter_context's handler. It takes MinGW's exceptions as MinGW's own handlers do: whoever runs a destructor on the
   way resumes the unwinding from the frame and the address that the exception holds. */
int catch_exception(Record *record, void *frame, void *context, void *dispatcher) {
  (void)dispatcher;
  enum { GCC_THROW = 0x20474343, UNWINDING = 0x66, CONTINUE_SEARCH = 1, TARGET_FRAME = 3, TARGET_ADDRESS = 4 };
  void **exception = record->values[0];
  if (record->code != GCC_THROW || (record->flags & UNWINDING) || !is_cxx_exception(exception)) return CONTINUE_SEARCH;
  record->values[1] = exception[TARGET_FRAME] = frame;
  record->values[2] = exception[TARGET_ADDRESS] = (void *)land_with_exception;
  record->count = 4;
  os_unwind(frame, (void *)land_with_exception, record, exception, context);
  __builtin_trap();
}
#endif
