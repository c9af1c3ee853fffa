// Lists and hashes the shim's sources, to tell whether its images are up to date.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The C and assembly files, as paths below native/. */
export function shimSources(root) {
  const paths = readdirSync(join(root, "native"), { recursive: true }).map((path) => path.replaceAll("\\", "/"));
  return paths.filter((path) => /\.[chS]$/.test(path)).sort();
}

/** A hash of all that decides the shim's bytes, except the compiler. */
export function hashShimSources(root) {
  const hash = createHash("sha256");
  for (const path of [...shimSources(root).map((name) => `native/${name}`), "scripts/build/shim.mjs"]) {
    hash.update(`${path}\0${readFileSync(join(root, path), "utf8").replaceAll("\r\n", "\n")}\0`);
  }
  return hash.digest("hex").slice(0, 16);
}
