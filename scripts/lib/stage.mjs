// Copies the project for a check that changes it.
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { root } from "./tools.mjs";

/** A copy of the source and the tests under .build, for a check to change. Returns its folder. */
export function stageCopy(name) {
  const copy = join(root, ".build", name);
  for (const part of ["src", "tests", "examples", "native", "scripts", "mod.ts", "package.json", "deno.json"]) {
    rmSync(join(copy, part), { recursive: true, force: true });
    cpSync(join(root, part), join(copy, part), { recursive: true });
  }
  return copy;
}
