// SQLite: out-parameters, a row callback, a variadic function and an SQL function written in JavaScript.
// First: eightbyte bindgen sqlite3.h --library sqlite3 -o bindings/sqlite3.ts
import { array, at, callback, own, pointer, readString, ref } from "eightbyte";
import { symbols as c, SQLITE_OK, SQLITE_UTF8, sqlite3, sqlite3_context, sqlite3_value } from "./bindings/sqlite3.ts";

const opened = ref(pointer(sqlite3));
check(c.sqlite3_open(":memory:", opened));
using db = own(opened.value, c.sqlite3_close);

function check(status: number): void {
  if (status !== SQLITE_OK) throw new Error(`SQLite: ${c.sqlite3_errmsg(opened.value)}`);
}

// SQLite keeps this function, so it needs callback(). A plain function lasts for one call only.
using shout = callback(
  { parameters: [pointer(sqlite3_context), "int", pointer(pointer(sqlite3_value))] },
  (context, count, values) => {
    const [value] = at(array(pointer(sqlite3_value), count), values);
    const text = readString(c.sqlite3_value_text(value))?.toUpperCase() ?? "";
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

function printRow(_data: unknown, count: number, columns: bigint | null): number {
  console.log([...at(array("cstring", count), columns)].join(" "));
  return 0;
}
check(c.sqlite3_exec(db, "SELECT shout(name), grams FROM birds ORDER BY grams", printRow, null, null));
