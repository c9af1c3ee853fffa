// One opening of a module's library, and of the wrappers that go with it.

import { Lifetime } from "../../calls/target.ts";
import { startReport } from "../../crashes/report.ts";
import { type LoadedLibrary, loader } from "../../loading/loader.ts";
import { openLibrary } from "../../loading/search.ts";
import { isWindows } from "../../system/host.ts";
import { once } from "../../system/once.ts";
import type { LibraryOptions } from "../typing/functions.ts";
import type { TargetData, WrappersData } from "./format.ts";
import { openWrappers } from "./wrappers.ts";

/** Where wrappers find what the library lacks. On Windows "m" is the UCRT, which today's headers and libraries use. */
export const systemNames = (isForWindows: boolean): string[] => (isForWindows ? ["m", "c", "kernel32"] : ["c", "m"]);

export const systemLibraries: () => LoadedLibrary[] = once(() =>
  systemNames(isWindows).map((name) => openLibrary(name)),
);

export class Instance {
  readonly loaded: LoadedLibrary;
  /** The wrappers share it, so they close with the library, and their async calls are as serial as its own. */
  readonly lifetime: Lifetime;
  readonly isGuarded: boolean;
  readonly #target: TargetData;
  readonly #preloads: readonly LoadedLibrary[];
  #wrappers: LoadedLibrary | undefined;

  constructor(target: TargetData, library: unknown, { global, lazy, deep, serial, guarded }: LibraryOptions) {
    this.#target = target;
    startReport();
    this.#preloads = (target.preload ?? []).map((name) => openLibrary(name, { global: true }));
    this.loaded = openLibrary(library, { global, lazy, deep });
    this.isGuarded = guarded === true;
    this.lifetime = new Lifetime((staysMapped) => {
      this.#wrappers?.close(staysMapped);
      this.loaded.close(staysMapped);
    }, serial === true);
  }

  /** The function or variable that a wrapper means by a name, or zero. */
  findForWrapper(name: string): number {
    for (const { handle } of [this.loaded, ...this.#preloads, ...systemLibraries()]) {
      const address = loader.findVariable(handle, name);
      if (address !== 0) return loader.findReplacement(handle, name) || address;
    }
    return 0;
  }

  get wrappers(): LoadedLibrary {
    this.#wrappers ??= openWrappers(this.#target.wrappers as WrappersData, (name) => this.findForWrapper(name));
    return this.#wrappers;
  }
}
