/* The threads that run async calls. A job is a frame on the heap. One pool serves the whole process. */
#include "channel.h"

enum { MAX_THREADS = 32 };

static Frame *first_queued, *last_queued;
static Frame *running[MAX_THREADS];
static uint32_t queued_count, thread_count, named_count, busy_count;
static Condition has_work;

static void append(Frame **first, Frame **last, Frame *job) {
  job->next = NULL;
  *(*first ? &(*last)->next : first) = job;
  *last = job;
}

/* Takes the lock off for the call itself. */
static void run(Frame *job) {
  Channel *channel = job->channel;
  uint32_t borrows = job->flags & FLAG_BORROWS ? 1 : 0;
  channel->borrowing_jobs += borrows;
  os_unlock();
  invoke_capturing_errors(job);
  os_lock();
  channel->borrowing_jobs -= borrows;
  append(&channel->first_done, &channel->last_done, job);
  channel_wake(channel);
  if (channel->state == CHANNEL_GONE) os_wake_all(&channel->changed);
}

static void *work(void *unused) {
  os_lock();
  Frame **current = &running[named_count++];
  for (;;) {
    while (!first_queued) os_wait(&has_work);
    Frame *job = first_queued;
    first_queued = job->next;
    queued_count--;
    if (job->channel->state != CHANNEL_OPEN) continue;
    job->thread = os_thread();
    *current = job;
    busy_count++;
    run(job);
    busy_count--;
    *current = NULL;
  }
  return unused;
}

int32_t job_on_this_thread(const Channel *channel) {
  uintptr_t thread = os_thread();
  for (uint32_t i = 0; i < named_count; i++) {
    if (running[i] && running[i]->thread == thread && running[i]->channel == channel) return running[i]->id;
  }
  return 0;
}

/* Returns false if there is no thread and none can be started. */
EXPORT int eb_job_submit(double channel, double frame) {
  Frame *job = to_pointer(frame);
  job->channel = to_pointer(channel);
  os_lock();
  if (thread_count == 0) os_init_condition(&has_work);
  if (queued_count + busy_count >= thread_count && thread_count < MAX_THREADS && os_spawn(work)) thread_count++;
  bool is_accepted = thread_count > 0;
  if (is_accepted) {
    append(&first_queued, &last_queued, job);
    queued_count++;
  }
  os_unlock();
  if (is_accepted) os_wake_one(&has_work);
  return is_accepted;
}

/* The id of a finished job, or zero. */
EXPORT int eb_job_take(double address) {
  Channel *channel = to_pointer(address);
  os_lock();
  Frame *job = channel->first_done;
  if (job) channel->first_done = job->next;
  os_unlock();
  return job ? job->id : 0;
}
