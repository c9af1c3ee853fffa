/* The shim as all the FFI of a runtime that has none. It is then loaded before eb_start, so nothing here uses os.h's state.
   The entry of this folder.

     block.h    where arguments and results travel
     imports.c  the system's loader, which is all that the shim imports
     ffi.c      calls a function, and reaches memory
     buffers.c  makes an ArrayBuffer of C's memory */
#ifndef EB_FFI_H
#define EB_FFI_H

#include "napi.h"

/* dlopen and dlsym, or LoadLibraryW and GetProcAddress. */
void *imported_open(void);
Lookup imported_lookup(void);
/* As os_look_up_in_runtime. */
bool look_up_by_imports(void *table, const char *names);

/* ffi(block) returns an object of functions that take their arguments in that block. */
Value offer_ffi(Env env, Handle info);
/* What calls every function that JavaScript has linked. */
Value call_linked(Env env, Handle info);

/* Returns false if the runtime forbids such buffers. */
bool buffers_start(Env env);
Value buffer_at(Env env, void *bytes, size_t length);

#endif
