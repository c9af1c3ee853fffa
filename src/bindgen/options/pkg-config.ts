// --pkg-config: the flags and the library of a package.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { backend } from "../../backends/select.ts";
import { candidatesFor } from "../../loading/search.ts";
import { Failure } from "../failure.ts";

interface Package {
  readonly flags: readonly string[];
  /** The first library that it links with. */
  readonly library: string | undefined;
  /** Its file on this machine, if the system would not find that. */
  readonly path: string | undefined;
}

const WITHOUT_IT = `Give the library with --library and its headers' folders with --include, or install it with one of:
  apt install pkg-config     (Debian, Ubuntu)
  brew install pkgconf       (macOS)
  vcpkg install pkgconf      (Windows)`;

/** Homebrew removes a version's folder at the next upgrade, and keeps a link to the current one. */
const withoutVersion = (folder: string): string => folder.replace(/\/Cellar\/([^/]+)\/[^/]+/, "/opt/$1");

function ask(option: string, name: string): string[] {
  const command = process.env.PKG_CONFIG || "pkg-config";
  const { status, stdout, stderr, error } = spawnSync(command, [option, "--", name], { encoding: "utf8" });
  if (error) throw new Failure(`--pkg-config needs ${command}, which does not run: ${error.message}\n${WITHOUT_IT}`);
  if (status !== 0) throw new Failure(`--pkg-config ${name}: ${stderr.trim() || "there is no such package"}`);
  // It escapes spaces as a shell would.
  return (stdout.match(/(\\.|\S)+/g) ?? []).map((word) => word.replace(/\\(.)/g, "$1"));
}

export function findPackage(name: string): Package {
  const words = ask("--libs", name);
  const valuesOf = (flag: string): string[] => words.flatMap((word) => (word.startsWith(flag) ? word.slice(2) : []));
  const [library] = valuesOf("-l");
  const [file] = library ? candidatesFor(library, backend.os) : [];
  // pkg-config names only the folders that the system would not search.
  const paths = file ? valuesOf("-L").map((folder) => join(withoutVersion(folder), file)) : [];
  return { flags: ask("--cflags", name), library, path: paths.find((path) => existsSync(path)) };
}
