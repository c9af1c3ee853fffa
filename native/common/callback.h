/* The calls that other threads have made to a channel's callbacks, and now wait for. */
#ifndef EB_CALLBACK_H
#define EB_CALLBACK_H

#include "channel.h"

/* Both under the lock. */
void serve_requests(Channel *channel);
void abandon_requests(Channel *channel);

#endif
