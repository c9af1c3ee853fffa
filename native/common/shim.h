/* What every file of the shim shares. It links to no C library, so it includes only the compiler's headers.
   The entry of this folder.

     contract.h    the numbers that C, assembly and TypeScript agree on
     frame.h       the register image of a call
     asm.h         assembler macros for ELF, Mach-O and PE
     start.c       one-time set-up
     classify.c    validates an encoded signature for the conventions' rules
     call.c        the entry points for calls that need more than the bare stub
     pool.c        the threads that run async calls
     closure.c     makes each callback's trampoline
     callback.c    carries a call from C to its JavaScript thread
     channel.c     wakes a JavaScript thread's event loop
     module.c      the shim as a Node-API module
     napi.c        finds Node-API in the runtime
     guard.h       what guarded calls share
     context.h     suspends a call, and resumes another
     stacks.c      runs guarded C on stacks of its own
     catcher.c     ends a call that cannot return
     exceptions.c  reads and frees a C++ exception
     watchdog.c    a thread that looks again at what should not be left waiting
     notice.c      text that goes to stderr unless it is withdrawn
     os.h          what the shim needs of the system, from os_posix.c or os_windows.c */
#ifndef EB_SHIM_H
#define EB_SHIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "contract.h"
#include <cpu.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

static inline void *to_pointer(double address) { return (void *)(intptr_t)address; }
static inline double to_address(const void *pointer) { return (double)(intptr_t)pointer; }

void *memcpy(void *restrict to, const void *restrict from, size_t size);
void *memset(void *to, int byte, size_t size);

#endif
