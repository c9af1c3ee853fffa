/* Takes the signals of a crash. One that is not C's goes to the handler that was there before.
   For one that is, this reports, and then returns to the fault with no handler, so that a core dump shows it as it was. */
#include <stdatomic.h>

#include "context.h"
#include "crash.h"

enum { SA_SIGINFO = 4, SA_ONSTACK = 0x08000000, SA_RESTART = 0x10000000, SA_NODEFER = 0x40000000 };
static const uint32_t SA_RESETHAND = 0x80000000;
enum { SIG_BLOCK, SIG_UNBLOCK };
enum { SIG_DFL, SIG_IGN };

/* For JavaScript to answer, and again for stderr to take the report. */
enum { SECONDS_FOR_EACH_PART = 3 };

static const int SIGNALS[] = {SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGSEGV};
enum { SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS };

static SignalAction before[SIGSEGV + 1];
/* Where the handler before is that of another build of the shim. */
static const Link *other_shims[SIGSEGV + 1];

/* Linux leaves a signal's error number unused. With this one, a shim tells the next that it was not called by a chain. */
enum { FROM_INSTALLED_SHIM = 0x65696768 };

static _Atomic uintptr_t reporting_thread;
static Crash reported;

static void on_signal(int signal, SignalInfo *info, void *context);

static void change_mask(int how, int signal) { sys.sigprocmask(how, &(SignalSet){{UINT64_C(1) << (signal - 1)}}, NULL); }
static void remove_handler(int signal) { sys.sigaction(signal, &(SignalAction){0}, NULL); }

static bool is_access(int signal) { return signal == SIGSEGV || signal == SIGBUS; }

/* Has the signal come again, with no handler, once this one has returned. */
static void end_on_return(int signal, const SignalInfo *info) {
  remove_handler(signal);
  if (info->code > 0 && signal != SIGTRAP && !(is_access(signal) && is_readable(info->address, 1))) return;
  change_mask(SIG_BLOCK, signal);
  sys.raise(signal);
}

/* Whether the program goes on if the handler returns. It does after x86's breakpoint, while a fault comes again. */
static bool is_sent(int signal, const SignalInfo *info) {
  return info->code <= 0 || (signal == SIGTRAP && info->code == SI_KERNEL);
}

/* Whether a later handler has the signal, and calls this one only because it was there before. */
static bool is_chained(int signal, const SignalInfo *info) {
  SignalAction now;
  return info->error != FROM_INSTALLED_SHIM && sys.sigaction(signal, NULL, &now) == 0 && now.handle != on_signal;
}

static void pass_on(int signal, SignalInfo *info, void *context) {
  const SignalAction *action = &before[signal];
  uintptr_t handler = (uintptr_t)action->handle;
  bool is_ours = !is_chained(signal, info);
  if (handler == SIG_IGN && info->code <= 0) return;
  if (handler == SIG_DFL || handler == SIG_IGN) {
    if (is_ours || !is_sent(signal, info)) end_on_return(signal, info);
    return;
  }
  if (is_ours && (action->flags & SA_RESETHAND)) remove_handler(signal);
  if (is_ours && other_shims[signal]) info->error = FROM_INSTALLED_SHIM;
  action->handle(signal, info, context);
}

/* Sends this thread the signal again and again. Returns false if the system will not. */
static bool start_deadlines(int signal) {
  enum { CLOCK_MONOTONIC = 1, SIGEV_THREAD_ID = 4 };
  struct {
    uint64_t value;
    int32_t signal, kind, thread, rest[11];
  } event = {.signal = signal, .kind = SIGEV_THREAD_ID, .thread = (int32_t)sys.syscall(SYS_gettid)};
  static const int64_t TIMES[4] = {SECONDS_FOR_EACH_PART, 0, SECONDS_FOR_EACH_PART, 0};
  int32_t timer;
  return sys.syscall(SYS_timer_create, (int64_t)CLOCK_MONOTONIC, &event, &timer) == 0 &&
         sys.syscall(SYS_timer_settime, (int64_t)timer, INT64_C(0), TIMES, NULL) == 0;
}

static INTERNAL_CALL Context *report(void *handler) {
  enum { SIGPIPE = 13 };
  /* A library that came later, such as Go's runtime, would take a deadline for a crash of its own. */
  for (int i = 0; i < SIGNAL_COUNT; i++) {
    sys.sigaction(SIGNALS[i], &(SignalAction){.handle = on_signal, .flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER}, NULL);
    change_mask(SIG_UNBLOCK, SIGNALS[i]);
  }
  sys.sigaction(SIGPIPE, &(SignalAction){.handle = (void *)SIG_IGN}, NULL);
  if (start_deadlines(reported.signal)) ask_javascript(&reported);
  print_report(&reported);
  return *(Context **)handler;
}

/* If another thread is reporting, it will end the process. */
static void wait_for_the_end(void) {
  while (reporting_thread && reporting_thread != os_thread()) sys.poll(NULL, 0, -1);
}

/* Once a report has begun, nothing else may end the process: not another thread, not a deadline,
   and not the runtime as it fails to answer. Returns only if none has begun. */
static void yield_to_report(void *unused) {
  (void)unused;
  if (is_forked()) return;
  wait_for_the_end();
  if (reporting_thread != os_thread()) return;
  stop_asking();
  remove_handler(reported.signal);
  change_mask(SIG_UNBLOCK, reported.signal);
  sys.raise(reported.signal);
}

/* The other shim knows its own threads, and its own copies. */
static bool is_for_other_shim(const Crash *crash) {
  return other_shims[crash->signal] && !crash->kept_copy && (!this_thread() || has_copies());
}

/* A listener may have come later, or hide behind the runtime's handler for bad addresses. */
static bool may_be_awaited(int signal, const SignalInfo *info) {
  return is_sent(signal, info) && (is_access(signal) || is_chained(signal, info));
}

static void on_signal(int signal, SignalInfo *info, void *context) {
  yield_to_report(NULL);
  /* A child's crash is its parent's business, and after vfork its memory is the parent's too. */
  if (is_forked() || may_be_awaited(signal, info)) {
    pass_on(signal, info, context);
    return;
  }
  Errors errors = os_errors();
  uint32_t keys = swap_protection_keys(0);
  Crash crash = {.signal = signal};
  if (!blame(&crash, info, context, other_shims[signal]) || is_for_other_shim(&crash)) {
    swap_protection_keys(keys);
    os_set_errors(errors);
    pass_on(signal, info, context);
    return;
  }
  if (!atomic_compare_exchange_strong(&reporting_thread, &(uintptr_t){0}, os_thread())) wait_for_the_end();
  reported = crash;
  /* The stack that the handler is on may be small, or the very one that JavaScript is about to use. */
  static _Alignas(16) uint8_t stack[32 << 10];
  Context *handler;
  enter_context(&handler, stack + sizeof stack, NULL, report, &handler);
  end_on_return(signal, info);
}

static bool is_in_shim(uintptr_t address) {
  void *start;
  return os_look_up_beside(&start, (void *)address, "eb_report_start\0");
}

/* Whether the program ignores the signal or listens for it. The runtime's own handlers are its crash report,
   which runs only once, and those that look at a bad address. */
static bool is_programs_choice(int signal, const SignalAction *action) {
  if ((uintptr_t)action->handle == SIG_DFL || (action->flags & SA_RESETHAND)) return false;
  return !(is_access(signal) && (action->flags & SA_SIGINFO));
}

static void install(int signal) {
  SignalAction *old = &before[signal];
  if (sys.sigaction(signal, NULL, old) != 0) return;
  uintptr_t handler = (uintptr_t)old->handle;
  File file = handler > SIG_IGN ? file_at(handler) : (File){0};
  if (file.link && !is_runtime(file.link)) {
    /* A library that came first, such as a collector or a sanitizer, may cause faults on purpose, and anywhere. */
    if (!is_in_shim(handler)) return;
    other_shims[signal] = file.link;
  } else if (is_programs_choice(signal, old)) {
    return;
  }
  /* The handler before runs as it asked to. */
  uint32_t flags = SA_SIGINFO | SA_ONSTACK | (old->flags & (SA_RESTART | SA_NODEFER));
  sys.sigaction(signal, &(SignalAction){.handle = on_signal, .mask = old->mask, .flags = flags}, NULL);
}

/* Bun leaves by quick_exit. */
static void hold_exits(void) {
  int (*at_quick_exit)(void (*)(void *), void *);
  sys.__cxa_atexit(yield_to_report, NULL, NULL);
  if (os_look_up_in_runtime(&at_quick_exit, "__cxa_at_quick_exit\0")) at_quick_exit(yield_to_report, NULL);
}

/* Each JavaScript thread calls it, through the runtime's own FFI. `entry` is zero where Node-API gives the receiver.
   Returns the address of the answer, or zero if there can be no report. */
EXPORT double eb_report_start(uint64_t program, double guard, double entry) {
  static atomic_flag busy = ATOMIC_FLAG_INIT;
  static bool is_installed;
  while (atomic_flag_test_and_set(&busy)) SPIN_PAUSE();
  if (!is_installed && system_start() && threads_start()) {
    files_start((const Link *)program);
    create_start();
    blame_start((uintptr_t)__builtin_return_address(0));
    for (int i = 0; i < SIGNAL_COUNT; i++) install(SIGNALS[i]);
    hold_exits();
    is_installed = true;
  }
  atomic_flag_clear(&busy);
  Thread *thread = watch_this_thread();
  if (!thread) return 0;
  thread->receiver = (Receiver){.entry = (void (*)(void))to_pointer(entry)};
  thread->guard = to_pointer(guard);
  thread->anchor = (uintptr_t)__builtin_frame_address(0);
  return to_address(answer);
}
