import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** A hash of all that decides the shim's bytes, except the compiler. */
export function hashShimSources(root) {
  const sources = readdirSync(join(root, "native")).filter((name) => /\.[chS]$/.test(name));
  const hash = createHash("sha256");
  for (const path of [...sources.sort().map((name) => `native/${name}`), "scripts/build-shim.mjs"]) {
    hash.update(`${path}\0${readFileSync(join(root, path), "utf8").replaceAll("\r\n", "\n")}\0`);
  }
  return hash.digest("hex").slice(0, 16);
}
