// SQLite: out-parameters, a row callback, a variadic function and an SQL function written in JavaScript.
// First: eightbyte bindgen sqlite3.h --library sqlite3 -o bindings/sqlite3.js
import { callback, own, pointer } from "eightbyte";
import { symbols as c, SQLITE_OK, SQLITE_UTF8, sqlite3_context, sqlite3_value } from "./bindings/sqlite3.js";

const [opened, handle] = c.sqlite3_open.out(":memory:");
using db = own(handle, c.sqlite3_close);

function check(status: number): void {
  if (status !== SQLITE_OK) throw new Error(`SQLite: ${c.sqlite3_errmsg(db)}`);
}
check(opened);

// SQLite keeps this function, so it needs callback(). A plain function lasts for one call only.
// The header gives its type no name, so the signature is written out.
using shout = callback(
  { parameters: [pointer(sqlite3_context), "int", pointer(pointer(sqlite3_value), { live: true })] },
  (context, _count, values) => {
    const text = `${c.sqlite3_value_text(values?.[0] ?? null)}`.toUpperCase();
    // SQLite calls sqlite3_free itself, when it is done with the text.
    c.sqlite3_result_text(context, c.sqlite3_mprintf("%s!", text), -1, c.sqlite3_free);
  },
);
check(c.sqlite3_create_function(db, "shout", 1, SQLITE_UTF8, null, shout, null, null));

// %Q quotes a string for SQL.
using insert = own(
  c.sqlite3_mprintf("INSERT INTO birds VALUES (%Q, %lld), ('wren', 9)", "Cetti's warbler", 13n),
  c.sqlite3_free,
);
check(c.sqlite3_exec(db, "CREATE TABLE birds (name, grams)", null, null, null));
check(c.sqlite3_exec(db, insert, null, null, null));

const status = c.sqlite3_exec(
  db,
  "SELECT shout(name), grams FROM birds ORDER BY grams",
  (_data, _count, columns) => {
    console.log(`${columns[0]} ${columns[1]}`);
    return 0;
  },
  null,
  null,
);
check(status);
