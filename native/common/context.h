/* A context is a suspended call: the stack pointer, with the registers that a callee must preserve pushed there.
   Each CPU's context.S has these two. */
#ifndef EB_CONTEXT_H
#define EB_CONTEXT_H

#include "shim.h"

typedef struct Context Context;

/* Suspends the caller into `saved`, calls `run`, and resumes the context that it returns.
   With `stack`, `run` gets the stack below that address. With `parent`, unwinders go on from there, and not from the caller.
   A C++ exception that leaves `run` goes to leave_with_exception. */
INTERNAL_CALL void enter_context(Context **saved, void *stack, Context *parent, INTERNAL_CALL Context *(*run)(void *), void *argument);

INTERNAL_CALL void switch_context(Context **saved, Context *resumed);

#endif
