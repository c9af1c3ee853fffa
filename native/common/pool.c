/* The threads that run async calls. A job is a frame on the heap, and a lane is a queue with its threads.
   One lane is the pool that serves the whole process. Each other has one thread, and so keeps its jobs in order. */
#include "pool.h"

#ifdef __ELF__
#include "../crash/crash.h"
#endif

enum { POOL_THREADS = 32 };

typedef struct Lane {
  Frame *first, *last;
  uint32_t queued_count, thread_count, busy_count;
  bool is_ready, is_closed;
  Condition has_work;
  Channel *channel;
  struct Lane *next;
} Lane;

/* What a thread of a lane is doing. It is on the heap, since it is read after pthread_exit has given the stack up. */
typedef struct {
  Lane *lane;
  Frame *job;
} Worker;

static Lane pool;
/* Every other lane. One that is closed and has no thread is used again. */
static Lane *lanes;
static Frame *running;
static Local this_worker;

static void append(Frame **first, Frame **last, Frame *job) {
  job->next = NULL;
  *(*first ? &(*last)->next : first) = job;
  *last = job;
}

static void hand_back(Frame *job) {
  append(&job->channel->first_done, &job->channel->last_done, job);
  channel_wake(job->channel);
}

static void finish(Worker *worker) {
  Frame *job = worker->job, **link = &running;
  Channel *channel = job->channel;
  while (*link != job) link = &(*link)->next;
  *link = job->next;
  worker->job = NULL;
  worker->lane->busy_count--;
  if (job->flags & FLAG_BORROWS) channel->borrowing_jobs--;
  hand_back(job);
  if (channel->state == CHANNEL_GONE) os_wake_all(&channel->changed);
}

/* Takes the lock off for the call itself. */
static void run(Worker *worker, Frame *job) {
  worker->job = job;
  worker->lane->busy_count++;
  if (job->flags & FLAG_BORROWS) job->channel->borrowing_jobs++;
  job->thread = os_thread();
  job->next = running;
  running = job;
  os_unlock();
  if (job->flags & FLAG_GUARDED) invoke_catching(job);
  else invoke_capturing_errors(job);
  os_lock();
  finish(worker);
}

static Frame *next_job(Lane *lane) {
  Frame *job = lane->first;
  if (!job) return NULL;
  lane->first = job->next;
  lane->queued_count--;
  return job;
}

static void *work(void *context) {
  Worker *worker = context;
  Lane *lane = worker->lane;
  os_set_local(this_worker, worker);
#ifdef __ELF__
  Thread *watched = watch_this_thread();
  if (watched) watched->job = &worker->job;
#endif
  os_lock();
  for (;;) {
    while (!lane->first && !lane->is_closed) os_wait(&lane->has_work);
    Frame *job = next_job(lane);
    if (!job) break;
    if (job->channel->state == CHANNEL_OPEN) run(worker, job);
  }
  lane->thread_count--;
  os_unlock();
  os_set_local(this_worker, NULL);
  os_free(worker);
  return NULL;
}

static void on_early_end(void *context);

static void add_thread(Lane *lane) {
  static bool has_local;
  if (!has_local) has_local = os_make_local(&this_worker, on_early_end);
  Worker *worker = has_local ? os_allocate(sizeof(Worker)) : NULL;
  if (!worker) return;
  *worker = (Worker){lane, NULL};
  if (os_spawn(work, worker)) lane->thread_count++;
  else os_free(worker);
}

static Frame *without_result(Frame *job) {
  job->outcome = OUTCOME_RETURNED;
  job->id = -job->id;
  return job;
}

/* C has ended the thread in the middle of a job. */
static void on_early_end(void *context) {
  Worker *worker = context;
  Lane *lane = worker->lane;
  if (!worker->job || os_is_shutting_down()) return;
  os_lock();
  without_result(worker->job);
  finish(worker);
  lane->thread_count--;
  if (lane->first) add_thread(lane);
  while (lane->first && lane->thread_count == 0) hand_back(without_result(next_job(lane)));
  os_unlock();
  os_free(worker);
}

const Frame *job_on_this_thread(const Channel *channel) {
  uintptr_t thread = os_thread();
  for (const Frame *job = running; job; job = job->next) {
    if (job->thread == thread && job->channel == channel) return job;
  }
  return NULL;
}

/* With no lane, the job goes to the pool. Returns false if there is no thread and none can be started. */
EXPORT int eb_job_submit(double channel, double frame, double lane_address) {
  Frame *job = to_pointer(frame);
  Lane *lane = lane_address ? to_pointer(lane_address) : &pool;
  job->channel = to_pointer(channel);
  os_lock();
  if (!lane->is_ready) os_init_condition(&lane->has_work);
  lane->is_ready = true;
  bool has_room = lane->thread_count < (lane == &pool ? POOL_THREADS : 1);
  if (lane->queued_count + lane->busy_count >= lane->thread_count && has_room) add_thread(lane);
  bool is_accepted = lane->thread_count > 0;
  if (is_accepted) {
    append(&lane->first, &lane->last, job);
    lane->queued_count++;
  }
  os_unlock();
  if (is_accepted) os_wake_one(&lane->has_work);
  return is_accepted;
}

/* The id of a finished job, or zero. It is negated if the job's thread ended instead. */
EXPORT int eb_job_take(double address) {
  Channel *channel = to_pointer(address);
  os_lock();
  Frame *job = channel->first_done;
  if (job) channel->first_done = job->next;
  os_unlock();
  return job ? job->id : 0;
}

/* Zero if there is no memory for it. */
EXPORT double eb_lane_open(double channel) {
  os_lock();
  Lane *lane = lanes;
  while (lane && !(lane->is_closed && lane->thread_count == 0)) lane = lane->next;
  if (!lane && (lane = os_map(sizeof(Lane)))) {
    lane->next = lanes;
    lanes = lane;
  }
  if (lane) {
    lane->is_closed = false;
    lane->channel = to_pointer(channel);
  }
  os_unlock();
  return to_address(lane);
}

static void close_lane(Lane *lane) {
  lane->is_closed = true;
  if (lane->is_ready) os_wake_all(&lane->has_work);
}

EXPORT void eb_lane_close(double lane) {
  os_lock();
  close_lane(to_pointer(lane));
  os_unlock();
}

void close_lanes(const Channel *channel) {
  for (Lane *lane = lanes; lane; lane = lane->next) {
    if (lane->channel == channel) close_lane(lane);
  }
}
