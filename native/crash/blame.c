/* Decides whether a fault is C's. Nothing marks a call as it runs, so this follows the frames outwards from the fault.

   It is C's if they lead to the shim's stub or its own FFI, to the runtime's libffi, or from a library to compiled JavaScript.
   It is C's too if they end without a frame of the runtime, as on a library's own thread. */
#include "../ffi/ffi.h"
#include "crash.h"

/* libffi has several stubs, side by side. */
enum { FFI_STUBS_REACH = 2048 };
/* A damaged stack can lead in a circle. */
enum { MOST_STEPS = 1 << 20 };
enum { LARGEST_GUARD = 65536, LARGEST_PUSH = 1024 };

static Span ffi_stubs;
static const Link *shim;

void blame_start(uintptr_t ffi_call) {
  shim = file_at((uintptr_t)blame_start).link;
  const Link *caller = file_at(ffi_call).link;
  if (caller && caller != shim) ffi_stubs = (Span){ffi_call - FFI_STUBS_REACH, 2 * FFI_STUBS_REACH};
}

static void add_frame(Crash *crash, uintptr_t pc) {
  crash->frames[crash->frame_count < MOST_FRAMES ? crash->frame_count : MOST_FRAMES - 1] = pc;
  crash->frame_count++;
}

static bool called_from(Crash *crash, uintptr_t stack) {
  crash->caller_stack = stack;
  return true;
}

static bool follow(Crash *crash, Cursor *cursor, const Link *other_shim) {
  bool has_met_runtime = false, is_from_runtime = false;
  File file = {0};
  for (int steps = 0; steps < MOST_STEPS; steps++) {
    uintptr_t pc = instruction_of(cursor), stack = cursor->registers[STACK_POINTER], function = 0;
    if (is_within(ffi_stubs, pc)) return called_from(crash, stack);
    if (!is_within(file.code, pc)) file = file_at(pc);
    if (!file.link) {
      /* Compiled code faults on purpose, as WebAssembly's does. */
      if (is_from_runtime || (steps == 0 && !crash->is_bad_call)) return false;
      if (is_readable(pc, 1)) return called_from(crash, stack);
      break;
    }
    if (file.link == other_shim) return false;
    Step step = step_out(cursor, &file, &function);
    if (function == (uintptr_t)invoke || function == (uintptr_t)call_linked) return called_from(crash, stack);
    /* The runtime's code in a callback, or in a handler that was given a fault. */
    if (file.link == shim && has_met_runtime) return false;
    has_met_runtime |= is_from_runtime = is_runtime(file.link);
    add_frame(crash, pc);
    if (step == DAMAGED) break;
    if (step != STEPPED || cursor->pc == 0) return !has_met_runtime;
  }
  crash->is_damaged = true;
  return !has_met_runtime;
}

bool blame(Crash *crash, const SignalInfo *info, const void *context, const Link *other_shim) {
  bool is_from_cpu = info->code > 0;
  if (!is_from_cpu && info->sender != sys.getpid()) return false;

  Cursor cursor = {.is_exact = true};
  cursor.pc = read_context(context, cursor.registers);
  uintptr_t stack = crash->innermost_stack = cursor.registers[STACK_POINTER];
  /* The kernel gives no address for one that the CPU could never map. */
  crash->has_address = is_from_cpu && info->code != SI_KERNEL && (crash->signal == SIGSEGV || crash->signal == SIGBUS);
  if (crash->has_address) {
    crash->address = info->address;
    crash->kept_copy = copy_at(crash->address);
    crash->is_bad_call = crash->address == cursor.pc;
    bool is_near_stack = is_within((Span){stack - LARGEST_GUARD, 2 * LARGEST_GUARD}, crash->address);
    crash->is_overflow = !crash->is_bad_call && is_near_stack && !is_readable(stack - LARGEST_PUSH, 2 * LARGEST_PUSH);
  }
  if (crash->is_bad_call && step_out_of_entry(&cursor) != STEPPED) cursor.pc = 0;
  crash->is_runtimes = !follow(crash, &cursor, other_shim);
  /* Nothing but a kept pointer leads into a copy, whoever follows it. */
  return !crash->is_runtimes || crash->kept_copy;
}
