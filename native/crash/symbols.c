/* Names functions: by the symbol table in their file, and by what JavaScript calls those of async calls. */
#include "crash.h"

enum { SHT_SYMTAB = 2, SHT_DYNSYM = 11, STT_FUNC = 2, O_NONBLOCK = 0x800, SEEK_END = 2, PROT_READ = 1, MAP_PRIVATE = 2 };

typedef struct {
  uint32_t name, type;
  uint64_t flags, address, offset, size;
  uint32_t link, info;
  uint64_t align, entry_size;
} Section;

typedef struct {
  uint32_t name;
  uint8_t info, other;
  uint16_t section;
  uint64_t address, size;
} Symbol;

typedef struct {
  const uint8_t *bytes;
  size_t size;
} Image;

static bool holds(Image image, uint64_t offset, uint64_t size) { return offset <= image.size && size <= image.size - offset; }

/* The file may have been replaced. Its first bytes hold its layout, and most often its build id. */
static bool is_as_loaded(Image image, const Link *link) {
  enum { COMPARED = 1024 };
  if (!holds(image, 0, COMPARED) || !is_readable(link->base, COMPARED)) return false;
  for (int i = 0; i < COMPARED; i++) {
    if (image.bytes[i] != ((const uint8_t *)link->base)[i]) return false;
  }
  return true;
}

/* It stays mapped, as the process is about to end. */
static Image image_of(const Link *link) {
  int file = sys.open(link->path, O_NONBLOCK);
  if (file < 0) return (Image){0};
  size_t size = (size_t)sys.lseek(file, 0, SEEK_END);
  Image image = {sys.mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0), size};
  sys.close(file);
  return image.bytes != (void *)-1 && is_as_loaded(image, link) ? image : (Image){0};
}

static size_t length_of(const char *text) {
  size_t length = 0;
  while (text[length]) length++;
  return length;
}

/* Of a function's aliases, the shortest is most often the one that people know. */
static const char *search(Image image, const Section *table, const Section *texts, uintptr_t address, const char *best) {
  if (!holds(image, table->offset, table->size) || !holds(image, texts->offset, texts->size)) return best;
  const Symbol *symbols = (const Symbol *)(image.bytes + table->offset);
  const char *names = (const char *)image.bytes + texts->offset;
  if (texts->size == 0 || names[texts->size - 1] != '\0') return best;
  for (const Symbol *symbol = symbols; symbol < symbols + table->size / sizeof *symbol; symbol++) {
    if ((symbol->info & 15) != STT_FUNC || address - symbol->address >= symbol->size || symbol->name >= texts->size) continue;
    if (!best || length_of(names + symbol->name) < length_of(best)) best = names + symbol->name;
  }
  return best;
}

const char *symbol_at(const File *file, uintptr_t address) {
  Image image = file->link ? image_of(file->link) : (Image){0};
  const FileHeader *header = (const FileHeader *)image.bytes;
  if (!header || !holds(image, header->sections, header->section_count * sizeof(Section))) return NULL;
  const Section *sections = (const Section *)(image.bytes + header->sections);
  const char *name = NULL;
  for (const Section *table = sections; table < sections + header->section_count; table++) {
    if ((table->type != SHT_SYMTAB && table->type != SHT_DYNSYM) || table->link >= header->section_count) continue;
    name = search(image, table, &sections[table->link], address - file->link->base, name);
  }
  return name;
}

/* The latest names. An older function is named by its symbol. */
enum { MOST_NAMES = 2048 };

static struct {
  uintptr_t function;
  char text[ASYNC_NAME_SIZE];
} async_names[MOST_NAMES];
static size_t name_count;

/* Returns room for the name, whose last byte must stay NUL. */
EXPORT double eb_report_name(double function) {
  os_lock();
  size_t index = name_count++ % MOST_NAMES;
  os_unlock();
  memset(&async_names[index], 0, sizeof *async_names);
  async_names[index].function = (uintptr_t)to_pointer(function);
  return to_address(async_names[index].text);
}

const char *async_name_of(uintptr_t function) {
  for (size_t age = 1, count = name_count; age <= count && age <= MOST_NAMES; age++) {
    size_t index = (count - age) % MOST_NAMES;
    if (async_names[index].function == function) return async_names[index].text;
  }
  return NULL;
}
