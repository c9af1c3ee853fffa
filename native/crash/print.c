/* Writes the report. */
#include "crash.h"

enum { LONGEST_NAME = 400 };

static char text[4 * CRASH_ANSWER_SIZE];
static size_t length;

static void add_up_to(const char *part, size_t most) {
  while (most-- > 0 && *part && length < sizeof text) text[length++] = *part++;
}

static void add(const char *part) { add_up_to(part, SIZE_MAX); }
static void add_name(const char *name) { add_up_to(name, LONGEST_NAME); }

static void add_number(uintptr_t value, unsigned base) {
  if (value >= base) add_number(value / base, base);
  add_up_to(&"0123456789abcdef"[value % base], 1);
}

static void add_hex(const char *before, uintptr_t value) {
  add(before);
  add("0x");
  add_number(value, 16);
}

static bool starts_with(const char *whole, const char *start) {
  while (*start && *whole == *start) whole++, start++;
  return !*start;
}

static const char *file_name_of(const Link *link) {
  if (is_runtime(link)) return "the runtime";
  if (link == file_at((uintptr_t)file_name_of).link) return "eightbyte";
  if (starts_with(link->path, "/proc/self/")) return "bytes";
  const char *name = link->path;
  for (const char *at = name; *at; at++) {
    if (*at == '/') name = at + 1;
  }
  return name;
}

static uint32_t shown_count(const Crash *crash) { return crash->frame_count < MOST_FRAMES ? crash->frame_count : MOST_FRAMES; }

/* With the answer, whose name is right even after a tail call, or else from what C has left. */
static void add_subject(const Crash *crash, const Thread *thread, const Frame *job) {
  uintptr_t function = job ? (uintptr_t)to_pointer(job->target) : 0;
  const char *site = job ? async_name_of(function) : answer;
  if (site && *site) {
    add_name(site);
    return;
  }
  if (!job && crash->caller_stack && crash->frame_count > 0) function = crash->frames[shown_count(crash) - 1];
  File file = file_at(function);
  const char *symbol = symbol_at(&file, function);
  if (!symbol) {
    add(crash->is_runtimes ? "reading C's memory" : job || (thread && thread->guard) ? "a C function" : "a thread that C started");
    return;
  }
  /* Compilers name the parts of a function as in "f.cold". */
  size_t stem = 0;
  while (symbol[stem] && symbol[stem] != '.' && stem < LONGEST_NAME) stem++;
  add_up_to(symbol, stem);
  add("()");
}

static void add_cause(const Crash *crash) {
  static const char NAMES[][8] = {"SIGILL", "SIGTRAP", "SIGABRT", "SIGBUS", "SIGFPE", "", "", "SIGSEGV"};
  add(NAMES[crash->signal - SIGILL]);
  if (crash->is_overflow) add(" (stack overflow)");
  else if (crash->has_address) add_hex(crash->is_bad_call ? " calling address " : " at address ", crash->address);
}

static void add_frames(const Crash *crash) {
  for (uint32_t i = 0; i < shown_count(crash); i++) {
    if (i == MOST_FRAMES - 1 && crash->frame_count > MOST_FRAMES) {
      add("    ... ");
      add_number(crash->frame_count - MOST_FRAMES, 10);
      add(" more\n");
    }
    uintptr_t pc = crash->frames[i];
    File file = file_at(pc);
    if (!file.link) continue;
    const char *symbol = symbol_at(&file, pc);
    add("    in ");
    add_name(symbol ? symbol : "?");
    add(" (");
    add_name(file_name_of(file.link));
    add_hex("+", pc - file.link->base);
    add(")\n");
  }
  if (crash->is_damaged) add("    ... the rest of the stack is damaged\n");
}

/* A runtime may have made stderr non-blocking. The handler's deadline ends the wait. */
static void flush(void) {
  enum { EINTR = 4, EAGAIN = 11, POLLOUT = 4 };
  for (size_t done = 0; done < length;) {
    int64_t written = sys.write(STDERR, text + done, length - done);
    int error = os_error_number(os_errors());
    if (written > 0) done += (size_t)written;
    else if (error == EAGAIN) sys.poll((int32_t[]){STDERR, POLLOUT}, 1, -1);
    else if (error != EINTR) return;
  }
}

void print_report(const Crash *crash) {
  const Thread *thread = this_thread();
  const Frame *job = thread && thread->job ? *thread->job : NULL;
  add("eightbyte: ");
  add_subject(crash, thread, job);
  add(" crashed: ");
  add_cause(crash);
  add("\n");
  add_frames(crash);
  if (job) add("    on the thread of an async call\n");
  const char *lines = answer;
  while (*lines++) continue;
  add(lines);
  if (crash->kept_copy) add(crash->kept_copy);
  flush();
}
