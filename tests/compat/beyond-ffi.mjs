// A preload with what @opentui/core needs of Bun besides `bun:ffi`: files as imports, TypeScript in a package, and a global.
import { readFileSync } from "node:fs";
import { registerHooks, stripTypeScriptTypes } from "node:module";
import { fileURLToPath } from "node:url";

const moduleOf = (source) => ({ format: "module", source, shortCircuit: true });

registerHooks({
  load(url, context, next) {
    if (context.importAttributes?.type === "file")
      return moduleOf(`export default ${JSON.stringify(fileURLToPath(url))};`);
    if (/\/node_modules\/.*\.ts$/.test(url)) return moduleOf(stripTypeScriptTypes(readFileSync(new URL(url), "utf8")));
    return next(url, context);
  },
});

globalThis.Bun = { stringWidth: (text) => text.length };
