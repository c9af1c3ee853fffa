import { spawnSync } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { root } from "./runtime.ts";

const folder = join(root, ".build", "fixtures");

/**
 * Compiles C or C++, given as text or as a file's URL, to a shared library, and returns its path.
 * Every test gets its libraries here. They are kept by content, so each is compiled once.
 */
export function buildLibrary(source, { language = "c", compiler = "gcc", flags = ["-O2"] } = {}) {
  const text = source instanceof URL ? readFileSync(source, "utf8") : source;
  const hash = createHash("sha256")
    .update(JSON.stringify([text, language, compiler, flags]))
    .digest("hex");
  const path = join(folder, `lib${hash.slice(0, 20)}.so`);
  if (existsSync(path)) return path;

  mkdirSync(folder, { recursive: true });
  const partial = `${path}.${randomUUID()}`;
  const args = ["-shared", "-fPIC", "-pthread", "-x", language, "-", "-x", "none", "-o", partial, ...flags];
  const { status, stderr, error } = spawnSync(compiler, args, { input: text, encoding: "utf8", maxBuffer: 1 << 28 });
  if (status !== 0) throw new Error(`${compiler} failed: ${error?.message ?? stderr}`);
  renameSync(partial, path);
  return path;
}
