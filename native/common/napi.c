/* Finds Node-API in the runtime, and calls JavaScript through it. */
#include "napi.h"

struct Napi napi;

bool napi_start(void) {
  static bool is_found;
  os_lock();
  if (!is_found) is_found = os_look_up_in_runtime(&napi, NAPI_FUNCTIONS(AS_NAME));
  bool is_usable = is_found;
  os_unlock();
  return is_usable;
}

void call_receiver(const Receiver *receiver) {
  if (receiver->entry) {
    receiver->entry();
    return;
  }
  Env env = receiver->env;
  Handle scope = NULL;
  Value function, exception;
  if (receiver->needs_handle_scope) napi.napi_open_handle_scope(env, &scope);
  if (napi.napi_get_reference_value(env, receiver->reference, &function) != NAPI_OK ||
      napi.napi_call_function(env, function, function, 0, NULL, NULL) != NAPI_OK) {
    napi.napi_get_and_clear_last_exception(env, &exception);
  }
  if (scope) napi.napi_close_handle_scope(env, scope);
}
