import { isWindows } from "./host.ts";
import { posixLoader } from "./loader-posix.ts";
import { windowsLoader } from "./loader-windows.ts";

export interface LoadedLibrary {
  readonly handle: bigint;
  /** Names this same library to the runtime's FFI, whatever the working directory is by then. */
  readonly path: string;
}

/** The system's dynamic loader, used directly so that every runtime finds and reports alike. */
export interface Loader {
  /** The library, or what the loader answered. */
  open(path: string, global: boolean): LoadedLibrary | string;
  /** Zero if there is no such symbol. */
  find(handle: bigint, name: string): number;
  /** As `find`, for the copy of a variable that the library's own code uses. */
  findVariable(handle: bigint, name: string): number;
  close(handle: bigint): void;
  /** The address of the system's own `find`, and the handle under which it finds the system's functions. */
  lookup(): { address: number; handle: bigint };
}

export const loader: Loader = isWindows ? windowsLoader : posixLoader;
