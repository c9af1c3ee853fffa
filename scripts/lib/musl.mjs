// Bun's build for musl, on Debian.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { fetchPackage, root } from "./tools.mjs";

const outputOf = (command, ...args) => execFileSync(command, args, { encoding: "utf8" }).trim();

/** Its executable, and the folder that belongs in LD_LIBRARY_PATH. */
export function bunForMusl() {
  const version = JSON.parse(readFileSync(join(root, "package.json"), "utf8")).devDependencies.bun;
  const path = join(fetchPackage("@oven/bun-linux-x64-musl", version), "bin/bun");
  const libraries = join(root, ".build", `musl-${version}`);
  const library = join(libraries, "libstdc++.so.6");
  if (existsSync(library)) return { path, libraries };
  // Debian has no libstdc++ for musl, so link the parts that Bun imports.
  const wanted = outputOf("nm", "-Duj", path).match(/^(_Z|__cxa_|__once_)\w+/gm);
  const archive = outputOf("g++", "-print-file-name=libstdc++.a");
  const inputs = [...wanted.map((name) => `-Wl,-u,${name}`), join(root, "tests/dist/musl-cxx.c"), archive];
  mkdirSync(libraries, { recursive: true });
  outputOf("musl-gcc", "-shared", "-fPIC", ...inputs, "-o", `${library}.${process.pid}`);
  renameSync(`${library}.${process.pid}`, library);
  return { path, libraries };
}
