// A real program: rows into and out of SQLite, through the module that bindgen writes.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import koffi from "koffi";
import { alloc, array, dlopen, readString } from "../../mod.ts";
import { RUNTIMES, root } from "../../scripts/lib/tools.mjs";
import { buildLibrary } from "../../tests/support/compile.ts";
import { loop } from "../setup.ts";

const ROWS = 200_000;
const names = Array.from({ length: 64 }, (_, index) => `the name of row ${index}`);

const INSERT = `(() => {
  let sum = 0;
  for (let row = 0; row < ${ROWS}; row++) {
    sqlite3_bind_int(insert, 1, row);
    sqlite3_bind_double(insert, 2, row + 0.5);
    sqlite3_bind_text(insert, 3, names[row & 63], -1, SQLITE_TRANSIENT);
    sum += sqlite3_step(insert);
    sqlite3_reset(insert);
  }
  return sum;
})()`;

const select = (text) => `(() => {
  let sum = 0;
  for (let count = 0; sqlite3_step(select) === 100; count++) {
    const row = keep(count, { id: sqlite3_column_int(select, 0), score: sqlite3_column_double(select, 1), name: ${text} });
    sum += row.id + row.score + row.name.length;
  }
  sqlite3_reset(select);
  return sum;
})()`;

const PROTOTYPES = [
  "int sqlite3_bind_int(void *, int, int)",
  "int sqlite3_bind_double(void *, int, double)",
  "int sqlite3_bind_text(void *, int, const char *, int, intptr_t)",
  "int sqlite3_step(void *)",
  "int sqlite3_reset(void *)",
  "int sqlite3_column_int(void *, int)",
  "double sqlite3_column_double(void *, int)",
  "const char *sqlite3_column_text(void *, int)",
];

/** All three contenders use the same statements of one database in memory. */
async function open() {
  const module = join(root, ".build/bench/sqlite3.js");
  const command = [
    "src/cli/main.ts",
    "bindgen",
    "sqlite3.h",
    "-l",
    "sqlite3",
    "--import",
    "../../mod.ts",
    "-o",
    module,
  ];
  execFileSync(RUNTIMES.bun.path, command, { cwd: root, stdio: "ignore" });
  const { symbols: c, SQLITE_TRANSIENT } = await import(module);
  const [, database] = c.sqlite3_open.out(":memory:");
  const run = (sql) => c.sqlite3_exec(database, sql, null, null, null);
  run("create table rows (id integer, score real, name text); begin");
  const prepare = (sql) => c.sqlite3_prepare_v2.out(database, sql, -1)[1];
  const shared = { names, insert: prepare("insert into rows values (?, ?, ?)"), select: prepare("select * from rows") };

  const library = koffi.load("libsqlite3.so.0");
  const named = (make) => Object.fromEntries(PROTOTYPES.map((text) => [/(\w+)\(/.exec(text)[1], text]).map(make));
  const inC = buildLibrary(new URL("../sqlite.c", import.meta.url), { flags: ["-O2", "-lsqlite3"] });
  const loops = dlopen(inC, "double insert_rows(void *, void *, int); double read_rows(void *);").symbols;
  const texts = alloc(array("cstring", names.length), names);
  return {
    ours: { ...shared, ...named(([name]) => [name, c[name]]), SQLITE_TRANSIENT, readString },
    theirs: { ...shared, ...named(([name, text]) => [name, library.func(text)]), SQLITE_TRANSIENT: -1 },
    inC: { insert: () => loops.insert_rows(shared.insert, texts, ROWS), read: () => loops.read_rows(shared.select) },
    empty: () => run("delete from rows"),
  };
}

const common = { per: ROWS, checkCount: 1, skip: !existsSync("/usr/include/sqlite3.h") && "it needs libsqlite3-dev" };

function reading(name, text) {
  async function create() {
    const { ours, theirs, inC } = await open();
    inC.insert();
    return {
      eightbyte: loop(select(text), ours),
      koffi: loop(select("sqlite3_column_text(select, 2)"), theirs),
      c: loop("read()", inC),
    };
  }
  return { ...common, name, target: { koffiTimes: 1.5 }, create };
}

export default [
  reading("SQLite, a row read into an object", "readString(sqlite3_column_text(select, 2))"),
  {
    ...common,
    name: "SQLite, a row inserted",
    target: { cTimes: 1.25 },
    async create() {
      const { ours, theirs, inC, empty } = await open();
      return {
        eightbyte: loop(`(empty(), ${INSERT})`, { ...ours, empty }),
        koffi: loop(`(empty(), ${INSERT})`, { ...theirs, empty }),
        c: loop("(empty(), insert())", { ...inC, empty }),
      };
    },
  },
];
