// The library that a module is for, loaded as the module will load it.
import { systemLibraries } from "../../api/modules/instance.ts";
import { backend } from "../../backends/select.ts";
import { LoadedObject } from "../../loading/linux/loaded-object.ts";
import { type LoadedLibrary, loader } from "../../loading/loader.ts";
import { openLibrary } from "../../loading/search.ts";

/** The C library's parts have one version for good, and other names on musl. */
function isShortName(name: string): boolean {
  return !name.includes("/") && !/^(c|m|dl|rt|pthread|util)$/.test(name);
}

function opens(name: string, handle: LoadedLibrary["handle"]): boolean {
  try {
    return openLibrary(name).handle === handle;
  } catch {
    return false;
  }
}

export class TargetLibrary {
  /** Why it does not load here. */
  readonly problem: string | undefined;
  /** The file to link wrappers with, if the loader will find the library by its own name. Else it must be global. */
  readonly linkFile: string | undefined;
  readonly given: readonly string[];
  /** What the module opens: the names given, with the soname in place of the short name that loads here. */
  readonly names: readonly string[];
  readonly #loaded: LoadedLibrary | undefined;
  readonly #others: LoadedLibrary[] = [];

  /** Nothing is known of a library that is not for the host. */
  constructor(names: readonly string[], preloads: readonly string[], isForHost: boolean) {
    this.given = names;
    this.names = names;
    if (!isForHost) return;
    this.#others.push(...systemLibraries());
    try {
      for (const name of preloads) this.#others.push(openLibrary(name, { global: true }));
      this.#loaded = openLibrary(names);
    } catch (error) {
      this.problem = (error as Error).message;
      return;
    }
    if (backend.os !== "linux") return;
    const { handle } = this.#loaded;
    const { soname, path } = new LoadedObject(handle);
    if (!soname) return;
    if (names.length === 1 && !names[0].includes("/")) this.linkFile = path;
    const found = names.findIndex((name) => opens(name, handle));
    if (isShortName(names[found]) && opens(soname, handle)) this.names = names.with(found, soname);
  }

  has(symbol: string): boolean {
    return this.#loaded !== undefined && loader.find(this.#loaded.handle, symbol) !== 0;
  }

  /** Whether the C library or a preload has it. */
  isElsewhere(symbol: string): boolean {
    return this.#others.some(({ handle }) => loader.find(handle, symbol) !== 0);
  }

  /** Only a library that loads is known to lack anything. */
  lacks(symbol: string): boolean {
    return this.#loaded !== undefined && !this.has(symbol);
  }

  /** Why a library of wrappers does not load beside this one. */
  problemLoading(wrappers: Uint8Array, hasImports: boolean): string | undefined {
    if (!this.#loaded) return undefined;
    try {
      if (hasImports && !this.linkFile) openLibrary(this.names, { global: true });
      openLibrary(wrappers).close();
    } catch (error) {
      return (error as Error).message;
    }
  }
}
