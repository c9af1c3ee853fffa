// Writes dist/, which is what the package exports. With --check it writes nothing, and fails if dist/ is out of date.
// dist/ is committed so that a git URL installs with no script: Node and Deno refuse TypeScript in node_modules.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { buildDist, writeDist } from "../lib/dist-files.mjs";
import { installTools, root } from "../lib/tools.mjs";

installTools();
const folder = join(root, "dist");
const files = await buildDist();

if (process.argv.includes("--check")) {
  const present = new Map(
    (existsSync(folder) ? readdirSync(folder, { recursive: true }) : [])
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path.replaceAll("\\", "/"), readFileSync(join(folder, path), "utf8")]),
  );
  const stale = [...new Set([...files.keys(), ...present.keys()])].filter(
    (path) => files.get(path) !== present.get(path),
  );
  if (stale.length > 0) throw new Error(`dist/ is out of date (${stale.join(", ")}): run npm run build:dist`);
} else {
  writeDist(files, folder);
}
