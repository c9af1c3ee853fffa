/* Carries a call from C to the callback's JavaScript thread, and the result back. */
#include "callback.h"

#include "closure.h"
#include "pool.h"

/* A call from another thread. It lives on that thread's stack while the thread waits. */
typedef struct Request {
  Closure *closure;
  Frame *frame;
  int32_t job;
  bool is_guarded, is_closed, is_started, is_finished, is_answered;
  struct Request *next;
} Request;

/* The receiver reads the mailbox before it runs the user's function and writes to it only afterwards,
   so nested callbacks can share one. */
static inline void post(Frame *mailbox, int32_t id, const Frame *frame, uint32_t flags, int32_t job) {
  mailbox->target = frame->target;
  mailbox->id = id;
  mailbox->flags = flags;
  mailbox->job = job;
  /* Word by word: wider loads of what was just stored would stall. */
  const volatile uint64_t *gpr = frame->gpr, *narrow = (const uint64_t *)frame->vector;
  for (int i = 0; i < FRAME_GPR_COUNT; i++) mailbox->gpr[i] = gpr[i];
  if (frame->control.vector_width > 8) memcpy(mailbox->vector, frame->vector, sizeof frame->vector);
  else for (int i = 0; i < frame->control.vector_count; i++) ((uint64_t *)mailbox->vector)[i] = narrow[i];
}

/* Returns whether JavaScript gave a result. */
static inline bool collect(Frame *mailbox, Frame *frame) {
  if (!(mailbox->flags & FLAG_ANSWERED)) return false;
  mailbox->flags = 0;
  frame->results = mailbox->results;
  return true;
}

/* Deno runs promises as it returns from a callback. They can lead to another, while the first answer still waits. */
typedef struct {
  bool is_waiting;
  Results results;
} Answer;

static inline void set_aside(const Frame *mailbox, Answer *answer) {
  answer->is_waiting = mailbox->flags & FLAG_ANSWERED;
  if (answer->is_waiting) answer->results = mailbox->results;
}

static inline void put_back(Frame *mailbox, const Answer *answer) {
  if (!answer->is_waiting) return;
  mailbox->flags = FLAG_ANSWERED;
  mailbox->results = answer->results;
}

static inline bool ask(Channel *channel, int32_t id, Frame *frame, uint32_t flags) {
  const Guard *guard = channel->guard;
  Answer earlier;
  uintptr_t here = (uintptr_t)&earlier;
  /* An engine checks its stack against fixed limits, and scans it from a fixed end. */
  bool is_own_stack = is_within(channel->stack, here) || channel_stack_has_grown_to(channel, here);
  if (is_own_stack && here > channel->stack_floor && !guard->is_unwinding) {
    set_aside(channel->mailbox, &earlier);
    post(channel->mailbox, id, frame, flags, 0);
    channel_enter(channel);
    /* After a longjmp, the frame's memory is some other call's. */
    if (guard->is_unwinding) channel->mailbox->flags = 0;
    bool is_answered = collect(channel->mailbox, frame);
    put_back(channel->mailbox, &earlier);
    if (is_answered) return true;
  }
  /* The receiver raises the alert for all else that it catches, so this is a longjmp, a fibre, a full stack or a Worker being ended. */
  if (*channel->alert == 0) *channel->alert = guard->is_unwinding ? ALERT_JUMPED : is_own_stack ? ALERT_NOT_ENTERED : ALERT_OTHER_STACK;
  return false;
}

typedef struct {
  Channel *channel;
  int32_t id;
  Frame *frame;
} Question;

static bool ask_for_guarded_call(void *argument) {
  Question question = *(Question *)argument;
  return ask(question.channel, question.id, question.frame, FLAG_GUARDED);
}

static Request *next_request(Channel *channel) {
  Request *request = channel->first_request;
  if (request) channel->first_request = request->next;
  return request;
}

static void append_request(Channel *channel, Request *request) {
  request->next = NULL;
  *(channel->first_request ? &channel->last_request->next : &channel->first_request) = request;
  channel->last_request = request;
}

/* Under the lock. Serves only as many requests as are waiting now, so that the event loop keeps turning. */
void serve_requests(Channel *channel) {
  uint32_t waiting = 0;
  for (Request *request = channel->first_request; request; request = request->next) waiting++;
  for (Request *request; waiting-- > 0 && (request = next_request(channel));) {
    request->is_started = true;
    /* A stack, since Bun can turn the event loop inside a callback. */
    request->next = channel->started_requests;
    channel->started_requests = request;
    int32_t id = request->is_closed ? ID_CLOSED : request->closure->id;
    Answer earlier;
    set_aside(channel->mailbox, &earlier);
    post(channel->mailbox, id, request->frame, FLAG_FOREIGN | (request->is_guarded ? FLAG_GUARDED : 0), request->job);
    os_unlock();
    channel_enter(channel);
    os_lock();
    /* The callback exited, and its request is gone. */
    if (channel->state != CHANNEL_OPEN) return;
    channel->started_requests = request->next;
    request->is_answered = collect(channel->mailbox, request->frame);
    put_back(channel->mailbox, &earlier);
    request->is_finished = true;
    channel->requests_served++;
    os_wake_all(&channel->changed);
  }
}

/* Under the lock. Lets go of the threads that wait for an answer that cannot come. */
void abandon_requests(Channel *channel) {
  for (Request *request; (request = next_request(channel));) request->is_finished = true;
  for (Request *request = channel->started_requests; request; request = request->next) request->is_finished = true;
  channel->started_requests = NULL;
  os_wake_all(&channel->changed);
}

/* Under the lock. Only a call to a closed callback from an async call's thread is queued, to reject that call.
   Any other gets zero at once, since a library is often told to join its threads right after a close(). */
static void queue_request(Channel *channel, Request *request) {
  Closure *closure = request->closure;
  if (closure->id == ID_CLOSED || closure->channel != channel) request->is_closed = true;
  if (!request->is_closed || request->job != 0) {
    append_request(channel, request);
    return;
  }
  if (!closure->has_warned) WARN("another thread called a callback after its close(); C got zero.");
  closure->has_warned = true;
  request->is_finished = true;
  os_wake_all(&channel->changed);
}

static void wait_for(Channel *channel, Request *request) {
  while (!request->is_finished) {
    uint64_t served = channel->requests_served;
    if (os_wait_at_most(&channel->changed, 1000 * SECONDS_BEFORE_WARNING)) continue;
    if (request->is_started || request->is_finished || served != channel->requests_served || channel->has_warned) continue;
    channel->has_warned = true;
    WARN("a native thread has waited 3 seconds to run a callback, because the callback's JavaScript thread is blocked. "
         "If it is in a synchronous call that waits for that thread, this is a deadlock: make the call with .async().");
  }
}

static bool ask_from_other_thread(Channel *channel, Closure *closure, Frame *frame, bool *is_guarded) {
  Request request = {.closure = closure, .frame = frame};
  os_lock();
  if (channel->state == CHANNEL_OPEN) {
    const Frame *job = job_on_this_thread(channel);
    request.job = job ? job->id : 0;
    request.is_guarded = *is_guarded = job && (job->flags & FLAG_GUARDED);
    queue_request(channel, &request);
    if (!request.is_finished) channel_wake(channel);
    wait_for(channel, &request);
  }
  os_unlock();
  return request.is_answered;
}

INTERNAL_CALL void dispatch(Closure *closure, Frame *frame, void *stack_arguments) {
  /* Read first: the callback may close itself. */
  Channel *channel = closure->channel;
  int32_t hidden_gpr = closure->hidden_gpr;
  uint32_t result_size = closure->result_size;
  bool never_returns = closure->never_returns;
  /* The runtime's own work must not show in the caller's errno. */
  Errors errors = os_errors();

  frame->target = to_address(stack_arguments);
  bool is_answered = false, is_guarded = false;
  if (channel->state != CHANNEL_GONE && !os_is_shutting_down()) {
    Guard *guard = channel->guard;
    if (channel->thread != os_thread()) is_answered = ask_from_other_thread(channel, closure, frame, &is_guarded);
    else if (!(is_guarded = is_on_guard_stack(guard, frame))) is_answered = ask(channel, closure->id, frame, 0);
    else is_answered = guard->come_back(guard, ask_for_guarded_call, &(Question){channel, closure->id, frame});
  }
  if (never_returns && is_guarded) abandon_call();
  if (!is_answered) frame->results = (Results){0};
  if (hidden_gpr >= 0) {
    frame->results.gpr[0] = frame->gpr[hidden_gpr];
    if (!is_answered) memset((void *)frame->gpr[hidden_gpr], 0, result_size);
  }
  os_set_errors(errors);
}

/* Returns the function pointer, or zero if there is no memory for it. */
EXPORT double eb_callback_open(double channel, int id, int control, int hidden_gpr, int result_size, int never_returns) {
  os_lock();
  Closure *closure = closure_take();
  if (closure) {
    __builtin_memcpy(&closure->control, &control, sizeof control);
    closure->channel = to_pointer(channel);
    closure->hidden_gpr = hidden_gpr;
    closure->result_size = (uint32_t)result_size;
    closure->has_warned = false;
    closure->never_returns = never_returns;
    closure->id = id;
  }
  os_unlock();
  return closure ? to_address(closure->trampoline) : 0;
}

EXPORT void eb_callback_close(double pointer) {
  Closure *closure = closure_of(to_pointer(pointer));
  os_lock();
  closure->id = ID_CLOSED;
  Channel *channel = closure->channel;
  Request *request = channel->first_request;
  channel->first_request = NULL;
  for (Request *next; request; request = next) {
    next = request->next;
    queue_request(channel, request);
  }
  closure_give_back(closure);
  os_unlock();
}
