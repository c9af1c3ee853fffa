/* The threads that the report knows. Each has a stack for the handler, or an overflow of its own could not be reported. */
#include "crash.h"

enum { SS_DISABLE = 2 };

/* Its record lies above the stack. */
static const size_t MAPPED = SIGNAL_STACK_SIZE + sizeof(Thread);

static Local local;
static _Atomic bool is_started;

static void on_thread_end(void *thread) {
  uint8_t *low = (uint8_t *)thread - SIGNAL_STACK_SIZE;
  SignalStack now;
  if (sys.sigaltstack(NULL, &now) != 0) return;
  if (now.low == low && sys.sigaltstack(&(SignalStack){.flags = SS_DISABLE}, NULL) != 0) return;
  os_release(low, MAPPED);
}

bool threads_start(void) { return is_started = os_make_local(&local, on_thread_end); }

Thread *this_thread(void) { return is_started ? sys.pthread_getspecific(local) : NULL; }

Thread *watch_this_thread(void) {
  Thread *thread = this_thread();
  uint8_t *low = is_started && !thread ? os_map(MAPPED) : NULL;
  if (!low) return thread;
  thread = (Thread *)(low + SIGNAL_STACK_SIZE);
  os_set_local(local, thread);
  SignalStack now = {0};
  sys.sigaltstack(NULL, &now);
  if ((now.flags & SS_DISABLE) || now.size < SIGNAL_STACK_SIZE) sys.sigaltstack(&(SignalStack){low, 0, SIGNAL_STACK_SIZE}, NULL);
  return thread;
}

Value watch_javascript(Env env, Handle info) {
  enum { RECEIVER, NEEDS_HANDLE_SCOPE, COUNT };
  size_t count = COUNT;
  Value values[COUNT];
  double needs_handle_scope;
  Receiver receiver = {.env = env};
  Thread *thread = this_thread();
  if (!thread || napi.napi_get_cb_info(env, info, &count, values, NULL, NULL) ||
      napi.napi_get_value_double(env, values[NEEDS_HANDLE_SCOPE], &needs_handle_scope) ||
      napi.napi_create_reference(env, values[RECEIVER], 1, &receiver.reference)) {
    return NULL;
  }
  receiver.needs_handle_scope = needs_handle_scope != 0;
  thread->receiver = receiver;
  return NULL;
}
