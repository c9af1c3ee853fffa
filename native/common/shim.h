/* What every file of the shim shares. It links to no library, so it includes only the compiler's headers. */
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
