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

/* In context.S. It takes MinGW's exception in rax, or else null. */
void land_with_exception(void);

enum { UNWINDING = 0x66, AT_TARGET = 0x20, CONTINUE_SEARCH = 1 };

/* Such an exception lies on its thrower's stack. So it is read as the unwinding arrives here, when every destructor
   on the way has run and the stack has not been left yet. */
static int catch_microsoft(Record *record, void *frame, void *context) {
  enum { OBJECT = 1, THROW_INFO = 2, IMAGE = 3 };
  MicrosoftException thrown = {record->values[OBJECT], record->values[THROW_INFO], record->values[IMAGE]};
  if (record->count <= IMAGE || !is_microsoft_cxx(thrown)) return CONTINUE_SEARCH;
  if (record->flags & AT_TARGET) note_exception(take_microsoft_exception(thrown));
  else if (!(record->flags & UNWINDING)) os_unwind(frame, (void *)land_with_exception, record, NULL, context);
  return CONTINUE_SEARCH;
}

/* enter_context's handler. It takes MinGW's exceptions as MinGW's own handlers do: whoever runs a destructor on the
   way resumes the unwinding from the frame and the address that the exception holds. */
int catch_exception(Record *record, void *frame, void *context, void *dispatcher) {
  (void)dispatcher;
  enum { GCC_THROW = 0x20474343, TARGET_FRAME = 3, TARGET_ADDRESS = 4 };
  const uint32_t MICROSOFT_THROW = 0xe06d7363;
  if (record->code == MICROSOFT_THROW) return catch_microsoft(record, frame, context);
  void **exception = record->values[0];
  if (record->code != GCC_THROW || (record->flags & UNWINDING) || !is_cxx_exception(exception)) return CONTINUE_SEARCH;
  record->values[1] = exception[TARGET_FRAME] = frame;
  record->values[2] = exception[TARGET_ADDRESS] = (void *)land_with_exception;
  record->count = 4;
  os_unwind(frame, (void *)land_with_exception, record, exception, context);
  __builtin_trap();
}
#endif
