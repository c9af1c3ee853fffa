/* The shim as a Node-API module: opens each JavaScript thread's channel, serves it, and ends it with the thread. */
#include "../ffi/ffi.h"
#include "callback.h"
#include "pool.h"

#ifdef __ELF__
#include "../crash/crash.h"
#endif

/* Set once the main thread is ending. `deno test` then starts another, which clears it. */
static bool is_process_exiting;

static void on_wake(Env env, Value function, void *context, void *data) {
  (void)function, (void)data;
  Channel *channel = context;
  if (!env) return;
  os_lock();
  channel->is_woken = false;
  serve_requests(channel);
  bool has_done_jobs = channel->first_done && channel->state == CHANNEL_OPEN;
  os_unlock();
  if (!has_done_jobs) return;
  channel->mailbox->id = ID_JOBS_DONE;
  channel_enter(channel);
}

static void stop(Channel *channel, ChannelState state) {
  os_lock();
  if (channel->is_main && channel->state == CHANNEL_OPEN) is_process_exiting = true;
  if (channel->state < state) channel->state = state;
  abandon_requests(channel);
  if (state == CHANNEL_GONE && !channel->is_main) close_lanes(channel);
  os_unlock();
}

/* The runtime is about to free this thread's buffers, so calls that are using some must finish first.
   An exiting process gives them a second, since one may be blocked for good. */
static void wait_for_borrowers(Channel *channel) {
  os_lock();
  for (int seconds = 0; channel->borrowing_jobs > 0;) {
    if (os_wait_at_most(&channel->changed, 1000)) continue;
    if (is_process_exiting) break;
    if (++seconds != SECONDS_BEFORE_WARNING) continue;
    WARN("a Worker has waited 3 seconds to end, because an async call still uses one of its buffers or refs.");
  }
  os_unlock();
}

static void on_thread_end(void *context) {
  Channel *channel = context;
  if (channel->state == CHANNEL_GONE) return;
  stop(channel, CHANNEL_GONE);
  wait_for_borrowers(channel);
  if (channel->owns_guard) guard_end(channel->guard);
}

static void on_c_exit(void *channel) { stop(channel, CHANNEL_GONE); }

/* C's exit() runs its thread's destructors before any exit handler, which may call back or join threads that do.
   No runtime can run JavaScript by then. The first name is that of glibc and FreeBSD, the second that of macOS. */
static void watch_for_c_exit(Channel *channel) {
  int (*at_thread_exit)(void (*)(void *), void *, void *in_this_library);
  if (os_look_up_in_runtime(&at_thread_exit, "__cxa_thread_atexit_impl\0") ||
      os_look_up_in_runtime(&at_thread_exit, "_tlv_atexit\0")) {
    at_thread_exit(on_c_exit, channel, &napi);
  }
}

static void on_waker_freed(Env env, void *context, void *hint) {
  (void)env, (void)hint;
  on_thread_end(context);
}

/* open(receiver, mailbox, alert, guard, entry, needsHandleScope, isMain, stackFloor) returns the channel's address. */
static Value open_channel(Env env, Handle info) {
  enum { RECEIVER, MAILBOX, ALERT, GUARD, ENTRY, NEEDS_HANDLE_SCOPE, IS_MAIN, STACK_FLOOR, COUNT };
  size_t count = COUNT;
  Value values[COUNT], name, result;
  double numbers[COUNT] = {0};
  Channel *channel = os_map(sizeof(Channel));
  if (!channel || napi.napi_get_cb_info(env, info, &count, values, NULL, NULL) != NAPI_OK) return NULL;
  for (int i = MAILBOX; i < COUNT; i++) napi.napi_get_value_double(env, values[i], &numbers[i]);
  channel->thread = os_thread();
  channel->mailbox = to_pointer(numbers[MAILBOX]);
  channel->alert = to_pointer(numbers[ALERT]);
  channel->guard = to_pointer(numbers[GUARD]);
  channel->receiver.entry = (void (*)(void))to_pointer(numbers[ENTRY]);
  channel->receiver.needs_handle_scope = numbers[NEEDS_HANDLE_SCOPE] != 0;
  channel->is_main = numbers[IS_MAIN] != 0;
  channel->stack_floor = (uintptr_t)to_pointer(numbers[STACK_FLOOR]);
  channel->receiver.env = env;
  channel_find_stack(channel);
  os_init_condition(&channel->changed);
  bool failed = napi.napi_create_reference(env, values[RECEIVER], 1, &channel->receiver.reference) ||
                napi.napi_create_string_utf8(env, "eightbyte", NAPI_AUTO_LENGTH, &name) ||
                napi.napi_create_threadsafe_function(env, values[RECEIVER], NULL, name, 0, 1, channel, on_waker_freed,
                                                     channel, on_wake, &channel->waker) ||
                napi.napi_unref_threadsafe_function(env, channel->waker) ||
                napi.napi_add_env_cleanup_hook(env, on_thread_end, channel) ||
                napi.napi_create_double(env, to_address(channel), &result);
  if (failed) return NULL;
  watch_for_c_exit(channel);
  os_lock();
  if (channel->is_main) is_process_exiting = false;
  os_unlock();
  return result;
}

EXPORT Value napi_register_module_v1(Env env, Value exports) {
  if (!napi_start(is_os_started ? os_look_up_in_runtime : look_up_by_imports)) return exports;
  export_function(env, exports, "ffi", offer_ffi, NULL);
  export_function(env, exports, "open", open_channel, NULL);
#ifdef __ELF__
  export_function(env, exports, "watch", watch_javascript, NULL);
#endif
  return exports;
}

EXPORT double eb_stack_pointer(void) { return to_address(__builtin_frame_address(0)); }

EXPORT void eb_channel_keep_alive(double address, int keep) {
  Channel *channel = to_pointer(address);
  if (channel->state == CHANNEL_GONE) return;
  (keep ? napi.napi_ref_threadsafe_function : napi.napi_unref_threadsafe_function)(channel->receiver.env, channel->waker);
}

EXPORT void eb_channel_exit(double address) { stop(to_pointer(address), CHANNEL_EXITING); }
