/* The entry points for calls that need more than the bare stub. */
#include "frame.h"
#include "os.h"

void invoke_capturing_errors(Frame *frame) {
  os_set_errors((Errors){0});
  invoke(frame);
  Errors errors = os_errors();
  frame->error_number = os_error_number(errors);
  frame->last_error = errors.last_error;
}

EXPORT void eb_call_errno(double frame) { invoke_capturing_errors(to_pointer(frame)); }

#ifdef _WIN32
EXPORT void eb_call(double frame) { invoke(to_pointer(frame)); }
#endif
