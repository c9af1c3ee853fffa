// Stores three pairs, reads one back, and walks them with a cursor.
#include <lmdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(int status) {
  if (status) exit(printf("%s\n", mdb_strerror(status)));
}

int main(void) {
  MDB_env *env;
  check(mdb_env_create(&env));
  check(mdb_env_set_mapsize(env, 1 << 20));
  check(mdb_env_open(env, "birds.mdb", MDB_NOSUBDIR | MDB_NOSYNC, 0664));
  MDB_txn *txn;
  check(mdb_txn_begin(env, NULL, 0, &txn));
  MDB_dbi dbi;
  check(mdb_dbi_open(txn, NULL, 0, &dbi));
  char *birds[][2] = {{"wren", "9 g"}, {"heron", "1500 g"}, {"swift", "44 g"}};
  for (int i = 0; i < 3; i++) {
    MDB_val key = {strlen(birds[i][0]), birds[i][0]};
    MDB_val data = {strlen(birds[i][1]), birds[i][1]};
    check(mdb_put(txn, dbi, &key, &data, 0));
  }
  check(mdb_txn_commit(txn));

  MDB_txn *reader;
  check(mdb_txn_begin(env, NULL, MDB_RDONLY, &reader));
  MDB_val key = {4, "wren"}, data;
  check(mdb_get(reader, dbi, &key, &data));
  printf("%.*s\n", (int)data.mv_size, (char *)data.mv_data);
  key.mv_data = "dodo";
  printf("%s\n", mdb_strerror(mdb_get(reader, dbi, &key, &data)));
  MDB_cursor *cursor;
  check(mdb_cursor_open(reader, dbi, &cursor));
  while (mdb_cursor_get(cursor, &key, &data, MDB_NEXT) == 0)
    printf("%.*s has %zu bytes\n", (int)key.mv_size, (char *)key.mv_data, data.mv_size + 1);
  MDB_stat stat;
  check(mdb_stat(reader, dbi, &stat));
  printf("%zu entries\n", stat.ms_entries);
  mdb_cursor_close(cursor);
  mdb_txn_abort(reader);
  mdb_env_close(env);
}
