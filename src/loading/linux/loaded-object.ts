// An ELF file that Linux's loader has mapped. Its handle is a `struct link_map`, and it has checked these tables.
import { backend } from "../../backends/select.ts";
import { closeHandle, reopenHandle } from "../dl.ts";

const [DT_NEEDED, DT_PLTRELSZ, DT_STRTAB, DT_SYMTAB, DT_RELA, DT_RELASZ] = [1, 2, 5, 6, 7, 8];
const [DT_FINI, DT_SONAME, DT_JMPREL, DT_RELACOUNT, DT_FLAGS_1] = [13, 14, 23, 0x6ffffff9, 0x6ffffffb];
const [DF_1_NODELETE, STB_GNU_UNIQUE] = [8, 10];
/** Of a relocation, and of a symbol too. */
const ENTRY_SIZE = 24;
/** Reading stops at the end of a table, so this only has to be long enough. */
const LONGEST_TABLE = 1 << 16;

/** A symbol that the loader looked up for an object. */
export interface Reference {
  readonly name: string;
  /** Where the answer went. */
  readonly place: number;
  /** Where the object itself defines the symbol, or zero. */
  readonly own: number;
  /** As C++'s inline variables are. glibc never unloads the first library that defines such a symbol. */
  readonly isUnique: boolean;
}

function wordsAt(address: number, byteLength: number): Uint32Array {
  return byteLength > 0 ? new Uint32Array(backend.memoryAt(address, byteLength)) : new Uint32Array();
}

function wide(words: Uint32Array, index: number): number {
  return words[index + 1] * 2 ** 32 + words[index];
}

export function addressIn(place: number): number {
  return Number(new DataView(backend.memoryAt(place, 8)).getBigUint64(0, true));
}

export class LoadedObject {
  /** What was added to the file's addresses. */
  readonly bias: number;
  readonly dynamic: number;
  readonly next: bigint;
  readonly #name: number;
  readonly #tags = new Map<number, number>();
  readonly #needed: number[] = [];

  constructor(handle: bigint) {
    const map = wordsAt(Number(handle), 32);
    this.bias = wide(map, 0);
    this.#name = wide(map, 2);
    this.dynamic = wide(map, 4);
    this.next = BigInt(wide(map, 6));
    const entries = wordsAt(this.dynamic, LONGEST_TABLE);
    for (let at = 0; entries[at]; at += 4) {
      if (entries[at] === DT_NEEDED) this.#needed.push(wide(entries, at + 2));
      else this.#tags.set(entries[at], wide(entries, at + 2));
    }
  }

  get path(): string {
    return backend.readString(this.#name);
  }

  get soname(): string | undefined {
    const offset = this.#tags.get(DT_SONAME);
    return offset === undefined ? undefined : this.#text(offset);
  }

  get needed(): string[] {
    return this.#needed.map((offset) => this.#text(offset));
  }

  get asksToStay(): boolean {
    return ((this.#tags.get(DT_FLAGS_1) ?? 0) & DF_1_NODELETE) !== 0;
  }

  /** Linkers put the code before the dynamic section, and end it with `_fini`. */
  hasCodeAt(address: number): boolean {
    return address >= this.bias && address <= Math.max(this.dynamic, this.#address(DT_FINI));
  }

  /** Without `calls`, only what is referred to by address. */
  references(calls: boolean): Reference[] {
    const data = this.#references(this.#dataRelocations());
    return calls
      ? [...data, ...this.#references(wordsAt(this.#address(DT_JMPREL), this.#tags.get(DT_PLTRELSZ) ?? 0))]
      : data;
  }

  /** The address of each library's variable that a program has its own copy of. */
  copies(copyRelocation: number): Map<string, number> {
    const relocations = this.#dataRelocations();
    const copies = new Map<string, number>();
    const [symbols, strings] = [this.#address(DT_SYMTAB), this.#address(DT_STRTAB)];
    // Every first `dlopen` waits for this, and a native search beats a loop that is not compiled yet.
    for (let at = relocations.indexOf(copyRelocation); at >= 0; at = relocations.indexOf(copyRelocation, at + 1)) {
      if (at % 6 !== 2) continue;
      const name = wordsAt(symbols + relocations[at + 1] * ENTRY_SIZE, 4)[0];
      copies.set(backend.readString(strings + name), this.bias + wide(relocations, at - 2));
    }
    return copies;
  }

  #dataRelocations(): Uint32Array {
    // The first ones are relative and name no symbol. A runtime has hundreds of thousands.
    const skipped = (this.#tags.get(DT_RELACOUNT) ?? 0) * ENTRY_SIZE;
    return wordsAt(this.#address(DT_RELA) + skipped, (this.#tags.get(DT_RELASZ) ?? 0) - skipped);
  }

  #references(relocations: Uint32Array): Reference[] {
    let last = 0;
    for (let at = 0; at < relocations.length; at += 6) last = Math.max(last, relocations[at + 3]);
    const symbols = wordsAt(this.#address(DT_SYMTAB), (last + 1) * ENTRY_SIZE);
    const strings = this.#address(DT_STRTAB);
    const found: Reference[] = [];
    for (let at = 0; at < relocations.length; at += 6) {
      const symbol = relocations[at + 3] * 6;
      if (symbol === 0 || relocations[at + 4] !== 0) continue;
      const own = symbols[symbol + 1] >>> 16 === 0 ? 0 : this.bias + wide(symbols, symbol + 2);
      const isUnique = ((symbols[symbol + 1] >>> 4) & 15) === STB_GNU_UNIQUE;
      found.push(new LazyReference(strings + symbols[symbol], this.bias + wide(relocations, at), own, isUnique));
    }
    return found;
  }

  /** glibc adds the bias to most entries in place, and musl to none. */
  #address(tag: number): number {
    const value = this.#tags.get(tag) ?? 0;
    return value < this.bias ? value + this.bias : value;
  }

  #text(offset: number): string {
    return backend.readString(this.#address(DT_STRTAB) + offset);
  }
}

/** Most references are never asked for their name. */
class LazyReference implements Reference {
  readonly place: number;
  readonly own: number;
  readonly isUnique: boolean;
  readonly #name: number;

  constructor(name: number, place: number, own: number, isUnique: boolean) {
    this.isUnique = isUnique;
    this.#name = name;
    this.place = place;
    this.own = own;
  }

  get name(): string {
    return backend.readString(this.#name);
  }
}

/** Visits a library and all that it needs, each with a handle that is good until `visit` returns. */
export function forEachNeeded(root: bigint, visit: (object: LoadedObject, handle: bigint) => void): void {
  const handles = new Set([root]);
  try {
    for (const handle of handles) {
      const object = new LoadedObject(handle);
      visit(object, handle);
      for (const needed of object.needed.map(reopenHandle)) {
        if (typeof needed === "string") continue;
        if (handles.has(needed)) closeHandle(needed);
        handles.add(needed);
      }
    }
  } finally {
    for (const handle of handles) if (handle !== root) closeHandle(handle);
  }
}
