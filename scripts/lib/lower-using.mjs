// For `node --import` on Node 22, which cannot parse `using`. dist/ needs none of this: its build does the same.
import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire, registerHooks } from "node:module";
import { fileURLToPath } from "node:url";

const CACHE = fileURLToPath(new URL("../../.build/lowered/", import.meta.url));
const DECLARATION = /\busing \w+ = /;

/** Kept in a file, since esbuild starts a process, and the tests start hundreds. */
function lowered(source) {
  const path = CACHE + createHash("sha256").update(source).digest("hex");
  if (existsSync(path)) return readFileSync(path, "utf8");
  const { transformSync } = createRequire(import.meta.url)("esbuild");
  const { code } = transformSync(source, { loader: "ts", target: "node22" });
  const partial = `${path}.${randomUUID()}`;
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(partial, code);
  renameSync(partial, path);
  return code;
}

registerHooks({
  load(url, context, next) {
    const loaded = next(url, context);
    if (!loaded.format?.startsWith("module")) return loaded;
    const source = String(loaded.source);
    return DECLARATION.test(source.replace(/^ *(\/?\*|\/\/).*/gm, ""))
      ? { format: "module", source: lowered(source) }
      : loaded;
  },
});
