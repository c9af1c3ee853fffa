// Writes an ELF library that has no code: only libraries that it needs, and symbols at fixed addresses. Pure.

export interface Stub {
  readonly machine: number;
  readonly soname?: string;
  readonly needed: readonly string[];
  readonly symbols: ReadonlyMap<string, number>;
}

const [HEADER_SIZE, SEGMENT_SIZE, SYMBOL_SIZE, TAG_SIZE] = [64, 56, 24, 16];
const [PT_LOAD, PT_DYNAMIC, PT_GNU_STACK, READ_WRITE] = [1, 2, 0x6474e551, 6];
const [DT_NEEDED, DT_HASH, DT_STRTAB, DT_SYMTAB, DT_STRSZ, DT_SYMENT, DT_SONAME] = [1, 4, 5, 6, 10, 11, 14];
/** A global symbol of no type, in the section of absolute addresses. */
const ABSOLUTE_SYMBOL = 0xfff10010;
const LARGEST_PAGE = 65536;
/** Every symbol of the real library is looked for here first, so most buckets should be empty. */
const BUCKETS = 251;

function elfHash(name: string): number {
  let hash = 0;
  for (let index = 0; index < name.length; index++) {
    hash = (hash << 4) + name.charCodeAt(index);
    hash = (hash ^ ((hash >>> 24) & 0xf0)) & 0x0fffffff;
  }
  return hash;
}

/** Symbols' names must be ASCII. */
export function writeStub({ machine, soname = "", needed, symbols }: Stub): Uint8Array {
  const names = [...symbols.keys()];
  const text = new TextEncoder().encode(`\0${[...names, soname, ...needed].join("\0")}\0`);
  const tagsAt = HEADER_SIZE + 3 * SEGMENT_SIZE;
  const symbolsAt = tagsAt + (needed.length + 7) * TAG_SIZE;
  const hashAt = symbolsAt + (names.length + 1) * SYMBOL_SIZE;
  const textAt = hashAt + 4 * (3 + BUCKETS + names.length);
  const size = textAt + text.length;
  const bytes = new Uint8Array((size + 3) & -4);
  const words = new Uint32Array(bytes.buffer);
  bytes.set(text, textAt);

  // A 64-bit little-endian shared object, with its three segments' headers next.
  words.set([
    0x464c457f,
    0x010102,
    0,
    0,
    3 | (machine << 16),
    1,
    0,
    0,
    HEADER_SIZE,
    0,
    0,
    0,
    0,
    HEADER_SIZE | (SEGMENT_SIZE << 16),
    3,
  ]);
  const segment = (kind: number, at: number, length: number, align: number): number[] => [
    kind,
    READ_WRITE,
    at,
    0,
    at,
    0,
    at,
    0,
    length,
    0,
    length,
    0,
    align,
    0,
  ];
  // Without the last, the loader would make every stack executable.
  words.set(
    [
      ...segment(PT_LOAD, 0, size, LARGEST_PAGE),
      ...segment(PT_DYNAMIC, tagsAt, symbolsAt - tagsAt, 8),
      ...segment(PT_GNU_STACK, 0, 0, 16),
    ],
    HEADER_SIZE / 4,
  );

  let nameAt = 1;
  const buckets = hashAt / 4 + 2;
  words.set([BUCKETS, names.length + 1], hashAt / 4);
  for (let index = 1; index <= names.length; index++) {
    const name = names[index - 1];
    const [address, at, bucket] = [
      symbols.get(name) as number,
      (symbolsAt + index * SYMBOL_SIZE) / 4,
      buckets + (elfHash(name) % BUCKETS),
    ];
    words.set([nameAt, ABSOLUTE_SYMBOL, address, address / 2 ** 32], at);
    words[buckets + BUCKETS + index] = words[bucket];
    words[bucket] = index;
    nameAt += name.length + 1;
  }

  const tags = [
    DT_HASH,
    hashAt,
    DT_STRTAB,
    textAt,
    DT_SYMTAB,
    symbolsAt,
    DT_STRSZ,
    text.length,
    DT_SYMENT,
    SYMBOL_SIZE,
  ];
  if (soname) tags.push(DT_SONAME, nameAt);
  for (const _ of needed) {
    nameAt = text.indexOf(0, nameAt) + 1;
    tags.push(DT_NEEDED, nameAt);
  }
  for (let index = 0; index < tags.length; index++) words[tagsAt / 4 + 2 * index] = tags[index];
  return bytes;
}
