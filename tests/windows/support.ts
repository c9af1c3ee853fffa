import { mkdirSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildLibrary } from "../support/compile.ts";

/** What `buildLibrary` calls each of the two toolchains. */
export const COMPILERS = { MinGW: "gcc", MSVC: "clang" };

/** Import libraries, which the MSVC target can link with too. */
export const MINGW_LIBRARIES = "/usr/x86_64-w64-mingw32/lib";

export function buildFixture(name, toolchain = "MinGW") {
  const language = name.endsWith(".cpp") ? "c++" : "c";
  return buildLibrary(new URL(name, import.meta.url), { language, compiler: COMPILERS[toolchain] });
}

/** A name that no ANSI code page can hold, with a surrogate pair and characters that a URL must escape. */
export const AWKWARD_NAME = "Zoë 図書館 🎱 100% #1";

/** The run's temporary folder is discarded when it ends. */
export function newFolder(...names) {
  const folder = join(mkdtempSync(join(tmpdir(), "eightbyte-")), ...names);
  mkdirSync(folder, { recursive: true });
  return folder;
}
