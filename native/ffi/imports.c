/* The system's loader, which is all that the shim imports. A runtime with no FFI cannot hand it to eb_start. */
#include "ffi.h"

#ifdef _WIN32
__declspec(dllimport) void *LoadLibraryW(const uint16_t *), *GetProcAddress(void *, const char *), *GetModuleHandleW(const uint16_t *);

void *imported_open(void) { return (void *)LoadLibraryW; }
Lookup imported_lookup(void) { return GetProcAddress; }

bool look_up_by_imports(void *table, const char *names) {
  return look_up_all(table, GetProcAddress, GetModuleHandleW(NULL), names);
}
#else
enum { RTLD_LAZY = 1 };

/* Weak and of no library, so that they come from whatever the runtime links to, and their lack stops no other use. */
__attribute__((weak, visibility("default"))) void *dlopen(const char *, int), *dlsym(void *, const char *);

/* Called through data, for which Mach-O needs no binder of its own. */
static void *(*volatile const open_library)(const char *, int) = dlopen;
static volatile const Lookup find_symbol = dlsym;

void *imported_open(void) { return (void *)open_library; }
Lookup imported_lookup(void) { return find_symbol; }

bool look_up_by_imports(void *table, const char *names) {
  return open_library && find_symbol && look_up_all(table, find_symbol, open_library(NULL, RTLD_LAZY), names);
}
#endif
