// Picks the loader for this system.
import { backend } from "../backends/select.ts";
import type { Loader } from "./interface.ts";
import { linuxLoader } from "./linux/loader.ts";
import { posixLoader } from "./posix.ts";
import { windowsLoader } from "./windows.ts";

export type { LoadedLibrary, LoadOptions } from "./interface.ts";

export const loader: Loader =
  backend.os === "windows" ? windowsLoader : backend.os === "linux" ? linuxLoader : posixLoader;
