// What each system's loader gives the rest of the library.

export interface LoadOptions {
  readonly global?: boolean;
  readonly lazy?: boolean;
  /** Left out, it is done where the loader can, and clashes get a warning where it cannot. */
  readonly deep?: boolean;
}

export interface LoadedLibrary {
  readonly handle: bigint;
  /** What messages call it. */
  readonly name: string;
  /** Names this same library to the runtime's FFI, whatever the working directory is by then, if anything does. */
  readonly path: string | undefined;
  /** With `staysMapped`, only notes that it is no longer in use. */
  close(staysMapped?: boolean): void;
}

/** The system's dynamic loader, used directly so that every runtime finds and reports alike. */
export interface Loader {
  /** The library, or what the loader answered. */
  open(path: string, options: LoadOptions): LoadedLibrary | string;
  /** The running program. */
  program(): LoadedLibrary;
  /** Zero if there is no such symbol. */
  find(handle: bigint, name: string): number;
  /** What stands in for a library's function in the whole process, or zero if nothing does. */
  findReplacement(handle: bigint, name: string): number;
  /** As `find`, for a function that frees: the partner of the allocator that the library's own code calls. */
  findDeallocator(handle: bigint, name: string): number;
  /** As `find`, for the copy of a variable that the library's own code uses. */
  findVariable(handle: bigint, name: string): number;
  /** The address of the system's own `find`, and the handle under which it finds the system's functions. */
  lookup(): { address: number; handle: bigint };
}
