/* What Debian's libstdc++.a wants from glibc, so that it can serve Bun under musl. Bun calls none of the functions. */
#include <stdlib.h>

char __libc_single_threaded;
void _dl_find_object(void) { abort(); }
void arc4random(void) { abort(); }
void __strftime_l(void) { abort(); }

/* Leaves C++ thread-local objects undestroyed. */
int __cxa_thread_atexit(void) { return 0; }
