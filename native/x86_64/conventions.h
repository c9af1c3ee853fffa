/* What System V and Win64 share. */
#include "classify.h"

enum { RDI, RSI, RDX, RCX, R8, R9, GPR_COUNT };

/* A vector of one double is no register type to gcc: it travels like a struct in memory. */
static inline bool is_lone_double(const Encoding *signature, const Type *type) {
  if (type->kind != KIND_VECTOR) return false;
  const Type *element = element_of(signature, type);
  return element->kind == KIND_FLOAT && element->size == type->size;
}
