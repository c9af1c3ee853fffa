// Times every case whose name contains one of the arguments, and prints a line of JSON for each.
import process from "node:process";
import callbacks from "./cases/callbacks.ts";
import chipmunk from "./cases/chipmunk.ts";
import layers from "./cases/layers.ts";
import live from "./cases/live.ts";
import memory from "./cases/memory.ts";
import pointers from "./cases/pointers.ts";
import scalars from "./cases/scalars.ts";
import sqlite from "./cases/sqlite.ts";
import strings from "./cases/strings.ts";
import structs from "./cases/structs.ts";
import values from "./cases/values.ts";
import varargs from "./cases/varargs.ts";
import { measure } from "./measure.ts";
import { path } from "./setup.ts";

const filters = process.argv.slice(2);
for (const entry of [
  ...scalars,
  ...layers,
  ...structs,
  ...varargs,
  ...strings,
  ...memory,
  ...live,
  ...values,
  ...pointers,
  ...chipmunk,
  ...sqlite,
  ...callbacks,
]) {
  const { name, target, skip, create } = entry;
  if (filters.length > 0 && !filters.some((part) => name.includes(part))) continue;
  if (skip) console.error(`SKIPPED ${name}: ${skip}`);
  else
    console.log(
      JSON.stringify({ name, target, fixture: path, ...(await measure({ ...entry, contenders: await create() })) }),
    );
}
process.exit(0);
