// For `node --import` on Node 22, which cannot parse `using`. dist/ needs none of this: its build does the same.
import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire, registerHooks, stripTypeScriptTypes } from "node:module";
import { fileURLToPath } from "node:url";

const CACHE = fileURLToPath(new URL("../../.build/lowered/", import.meta.url));

const hasUsing = (source) => /\busing \w+ = /.test(source.replace(/^ *(\/?\*|\/\/).*/gm, ""));

function compile(source) {
  if (!hasUsing(source)) return stripTypeScriptTypes(source);
  return createRequire(import.meta.url)("esbuild").transformSync(source, { loader: "ts", target: "node22" }).code;
}

/** Node 22 would take a second over eightbyte's types in every process, and the tests start hundreds. */
function compiled(source) {
  const path = CACHE + createHash("sha256").update(source).digest("hex");
  if (existsSync(path)) return readFileSync(path, "utf8");
  const code = compile(source);
  const partial = `${path}.${randomUUID()}`;
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(partial, code);
  renameSync(partial, path);
  return code;
}

registerHooks({
  load(url, context, next) {
    const loaded = next(url, context);
    const source = String(loaded.source);
    const isOurs = loaded.format === "module-typescript" || (loaded.format === "module" && hasUsing(source));
    return isOurs ? { format: "module", source: compiled(source) } : loaded;
  },
});
