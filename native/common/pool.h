/* What the rest of the shim asks of the threads that run async calls. */
#ifndef EB_POOL_H
#define EB_POOL_H

#include "channel.h"

/* Both under the lock. */
const Frame *job_on_this_thread(const Channel *channel);
void close_lanes(const Channel *channel);

#endif
