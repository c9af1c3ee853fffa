/* Finds the loaded file that holds an address. The loader's own functions take a lock, so this reads its list. */
#include "crash.h"

enum { PT_LOAD = 1, PT_GNU_EH_FRAME = 0x6474e550, PF_X = 1, AT_PHDR = 3, AT_PHNUM = 5 };
/* Another thread may be changing the list. */
enum { MOST_FILES = 65536 };

static const Link *program, *engine;
static const Segment *program_segments;
static size_t program_segment_count;

static File search(const Link *link, const Segment *segments, size_t count, uintptr_t address) {
  File file = {0};
  for (const Segment *segment = segments; segment < segments + count; segment++) {
    Span span = {link->base + segment->address, segment->size};
    if (segment->type == PT_GNU_EH_FRAME) file.unwind_table = (const uint8_t *)span.low;
    if (segment->type != PT_LOAD || !(segment->flags & PF_X) || !is_within(span, address)) continue;
    file.link = link;
    file.code = span;
  }
  return file.link ? file : (File){0};
}

/* The library that begins closest below it. */
static const Link *candidate_for(uintptr_t address) {
  const Link *best = NULL, *link = program->next;
  for (int count = 0; count < MOST_FILES && is_readable((uintptr_t)link, sizeof *link); count++, link = link->next) {
    if (link->base <= address && (!best || link->base > best->base)) best = link;
  }
  return best;
}

File file_at(uintptr_t address) {
  File file = search(program, program_segments, program_segment_count, address);
  const Link *link = file.link ? NULL : candidate_for(address);
  if (!link) return file;
  const FileHeader *header = (const FileHeader *)link->base;
  if (!is_readable(link->base, sizeof *header) || *(const uint32_t *)header != 0x464c457f) return file;
  uintptr_t segments = link->base + header->segments;
  if (!is_readable(segments, header->segment_count * sizeof(Segment))) return file;
  return search(link, (const Segment *)segments, header->segment_count, address);
}

void files_start(const Link *first) {
  program = engine = first;
  program_segments = (const Segment *)sys.getauxval(AT_PHDR);
  program_segment_count = sys.getauxval(AT_PHNUM);
  uintptr_t function;
  if (os_look_up_in_runtime(&function, "napi_create_function\0")) engine = file_at(function).link;
}

bool is_runtime(const Link *link) { return link && (link == program || link == engine); }
