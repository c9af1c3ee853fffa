// First: eightbyte bindgen lmdb.h --pkg-config lmdb -o bindings/lmdb.js
import { alloc, readString } from "eightbyte";
import { symbols as c, MDB_NEXT, MDB_NOSUBDIR, MDB_NOSYNC, MDB_RDONLY, MDB_val } from "./bindings/lmdb.js";

function check(status: number): void {
  if (status) throw new Error(`${c.mdb_strerror(status)}`);
}

const [created, env] = c.mdb_env_create.out();
check(created);
check(c.mdb_env_set_mapsize(env, 1 << 20));
check(c.mdb_env_open(env, "birds.mdb", MDB_NOSUBDIR | MDB_NOSYNC, 0o664));
const [begun, txn] = c.mdb_txn_begin.out(env, null, 0);
check(begun);
const [opened, dbi] = c.mdb_dbi_open.out(txn, null, 0);
check(opened);
for (const [name, weight] of Object.entries({ wren: "9 g", heron: "1500 g", swift: "44 g" })) {
  const key = alloc(MDB_val, { mv_size: name.length, mv_data: name });
  const data = alloc(MDB_val, { mv_size: weight.length, mv_data: weight });
  check(c.mdb_put(txn, dbi, key, data, 0));
}
check(c.mdb_txn_commit(txn));

const [reading, reader] = c.mdb_txn_begin.out(env, null, MDB_RDONLY);
check(reading);
const key = alloc(MDB_val, { mv_size: 4, mv_data: "wren" });
const [found, data] = c.mdb_get.out(reader, dbi, key);
check(found);
console.log(readString(data.mv_data, { length: data.mv_size }));
key.mv_data = "dodo";
console.log(`${c.mdb_strerror(c.mdb_get(reader, dbi, key, data))}`);
const [placed, cursor] = c.mdb_cursor_open.out(reader, dbi);
check(placed);
while (c.mdb_cursor_get(cursor, key, data, MDB_NEXT) === 0)
  console.log(`${readString(key.mv_data, { length: key.mv_size })} has ${data.mv_size + 1} bytes`);
const [counted, stat] = c.mdb_stat.out(reader, dbi);
check(counted);
console.log(`${stat.ms_entries} entries`);
c.mdb_cursor_close(cursor);
c.mdb_txn_abort(reader);
c.mdb_env_close(env);
