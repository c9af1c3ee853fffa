/* The loops of cases/sqlite.ts in C. */
#include <sqlite3.h>
#include <string.h>

double insert_rows(sqlite3_stmt *insert, const char *const *names, int count) {
  double total = 0;
  for (int row = 0; row < count; row++) {
    sqlite3_bind_int(insert, 1, row);
    sqlite3_bind_double(insert, 2, row + 0.5);
    sqlite3_bind_text(insert, 3, names[row & 63], -1, SQLITE_TRANSIENT);
    total += sqlite3_step(insert);
    sqlite3_reset(insert);
  }
  return total;
}

double read_rows(sqlite3_stmt *select) {
  double total = 0;
  while (sqlite3_step(select) == SQLITE_ROW)
    total += sqlite3_column_int(select, 0) + sqlite3_column_double(select, 1) + strlen((const char *)sqlite3_column_text(select, 2));
  sqlite3_reset(select);
  return total;
}
