// Gets the first release, to compare with.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { root } from "../scripts/lib/tools.mjs";

const FIRST_RELEASE = "a9dfcaf";

/** The path of the first release's bundle, which comes from git. */
export function releasedBundle() {
  const path = join(root, ".build", "bench", `${FIRST_RELEASE}.mjs`);
  mkdirSync(dirname(path), { recursive: true });
  if (!existsSync(path))
    writeFileSync(path, execFileSync("git", ["show", `${FIRST_RELEASE}:dist/mod.js`], { cwd: root }));
  return path;
}
