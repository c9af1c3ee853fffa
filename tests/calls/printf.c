#include <stdarg.h>
#include <stdio.h>
#include <wchar.h>

static char text[512];
static wchar_t wide[512];

const char *format(const char *pattern, ...) {
  va_list list;
  va_start(list, pattern);
  vsnprintf(text, sizeof text, pattern, list);
  va_end(list);
  return text;
}

const wchar_t *format_wide(const wchar_t *pattern, ...) {
  va_list list;
  va_start(list, pattern);
  vswprintf(wide, 512, pattern, list);
  va_end(list);
  return wide;
}
