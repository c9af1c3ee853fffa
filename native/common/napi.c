/* Finds Node-API in the runtime, and calls JavaScript through it. */
#include "napi.h"

#include <stdatomic.h>

struct Napi napi;

/* There may be no lock yet. Threads that fill the table at once store the same values. */
bool napi_start(bool (*look_up)(void *table, const char *names)) {
  static atomic_bool is_found;
  if (!is_found && look_up(&napi, NAPI_FUNCTIONS(AS_NAME))) is_found = true;
  return is_found;
}

void export_function(Env env, Value exports, const char *name, Value (*run)(Env, Handle), void *data) {
  Value function;
  /* If the function is collected while a Worker ends, Node frees the environment and then runs its finalizers. */
  Handle keeps_function;
  if (napi.napi_create_function(env, name, NAPI_AUTO_LENGTH, run, data, &function) == NAPI_OK &&
      napi.napi_create_reference(env, function, 1, &keeps_function) == NAPI_OK) {
    napi.napi_set_named_property(env, exports, name, function);
  }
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
