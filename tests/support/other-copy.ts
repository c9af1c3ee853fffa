// A second copy of eightbyte, as a second package of bindings would bring.
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { root, runtime } from "./runtime.ts";

const folder = join(root, ".build", "copies", `${runtime}-${process.pid}`);
for (const name of ["mod.ts", "src"]) cpSync(join(root, name), join(folder, name), { recursive: true });
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

export const other = await import(pathToFileURL(join(folder, "mod.ts")).href);
