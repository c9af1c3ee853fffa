/* The part of Node-API that the shim uses. All three runtimes implement it, and nothing else they offer lets another
   thread wake an event loop and also tells native code that a Worker is ending. */
#ifndef EB_NAPI_H
#define EB_NAPI_H

#include "os.h"

typedef void *Env, *Value, *Handle;

#define NAPI_FUNCTIONS(X)                                                                                   \
  X(int, napi_create_function, Env, const char *, size_t, Value (*)(Env, Handle), void *, Value *)          \
  X(int, napi_set_named_property, Env, Value, const char *, Value)                                          \
  X(int, napi_get_cb_info, Env, Handle, size_t *, Value *, Value *, void **)                                \
  X(int, napi_get_value_double, Env, Value, double *)                                                       \
  X(int, napi_create_double, Env, double, Value *)                                                          \
  X(int, napi_create_string_utf8, Env, const char *, size_t, Value *)                                       \
  X(int, napi_create_reference, Env, Value, uint32_t, Handle *)                                             \
  X(int, napi_get_reference_value, Env, Handle, Value *)                                                    \
  X(int, napi_open_handle_scope, Env, Handle *)                                                             \
  X(int, napi_close_handle_scope, Env, Handle)                                                              \
  X(int, napi_call_function, Env, Value, Value, size_t, const Value *, Value *)                             \
  X(int, napi_get_and_clear_last_exception, Env, Value *)                                                   \
  X(int, napi_add_env_cleanup_hook, Env, void (*)(void *), void *)                                          \
  X(int, napi_create_threadsafe_function, Env, Value, Value, Value, size_t, size_t, void *,                 \
    void (*)(Env, void *, void *), void *, void (*)(Env, Value, void *, void *), Handle *)                  \
  X(int, napi_call_threadsafe_function, Handle, void *, int)                                                \
  X(int, napi_ref_threadsafe_function, Env, Handle)                                                         \
  X(int, napi_unref_threadsafe_function, Env, Handle)

extern struct Napi {
  NAPI_FUNCTIONS(AS_POINTER)
} napi;

enum { NAPI_OK = 0, NAPI_NONBLOCKING = 0 };
#define NAPI_AUTO_LENGTH SIZE_MAX

/* Fills `napi`. Returns false if the runtime lacks a function. */
bool napi_start(bool (*look_up)(void *table, const char *names));

/* `run` gets `data` from napi_get_cb_info. */
void export_function(Env env, Value exports, const char *name, Value (*run)(Env, Handle), void *data);

/* A JavaScript function without arguments: the runtime's own callback if there is one, or else a reference. */
typedef struct {
  void (*entry)(void);
  Env env;
  Handle reference;
  bool needs_handle_scope;
} Receiver;

/* Only on the function's own thread. What it throws is dropped. */
void call_receiver(const Receiver *receiver);

#endif
