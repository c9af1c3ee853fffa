// Gives the members of a struct or union their places, as the C compiler does.
import { checkInteger, outOfRange } from "./errors.ts";
import { MAX_ALIGNMENT } from "./limits.ts";
import {
  alignUp,
  checkStorable,
  defineType,
  type Field,
  isFlexible,
  isRecord,
  namedFields,
  type RecordType,
  type Type,
} from "./types.ts";

/** A field as declared, before it has a place. */
export interface Member {
  readonly name: string;
  readonly type: Type;
  /** Makes it a bit-field. */
  readonly width?: number;
  readonly anonymous?: boolean;
  /** `__attribute__((packed))` on the member. */
  readonly packed?: boolean;
  /** `_Alignas` on the member. */
  readonly align?: number;
}

export interface RecordOptions {
  readonly bitLayout: "gcc" | "ms";
  /** Under gcc's layout, a bit-field aligns its record even if it has no name. */
  readonly alignsUnnamedBits?: boolean;
  /** `#pragma pack`. */
  readonly pack?: number;
  readonly align?: number;
  readonly nonTrivial?: boolean;
  /** For messages. */
  readonly name?: string;
}

export function checkAlignment(site: string, value: unknown, max: number = MAX_ALIGNMENT): number | undefined {
  if (value === undefined) return undefined;
  const alignment = checkInteger(site, value, 1, max);
  if (alignment & (alignment - 1)) throw outOfRange(site, "a power of two", value);
  return alignment;
}

export function checkBitField(site: string, type: Type, width: unknown): number {
  if (type.kind !== "integer" && type.kind !== "bool") {
    throw new TypeError(`${site}: a bit-field's type must be an integer or bool, got ${type.name}`);
  }
  return checkInteger(`${site}: the width`, width, 0, type.kind === "bool" ? 1 : type.size * 8);
}

function isAnonymous(member: Member): boolean {
  return member.anonymous === true || member.width === 0;
}

/** Gives members their places one by one. Positions are in bits. */
class Placer {
  end = 0;
  align = 1;
  /** Microsoft's layout packs bit-fields into units of their declared type. */
  #unit: { size: number; next: number } | undefined;
  readonly #isUnion: boolean;
  readonly #options: RecordOptions;

  constructor(isUnion: boolean, options: RecordOptions) {
    this.#isUnion = isUnion;
    this.#options = options;
  }

  place(member: Member): number {
    if (member.width === undefined) return this.#placeWhole(member);
    if (this.#options.bitLayout === "ms") return this.#placeMicrosoftBits(member, member.width);
    return this.#placeGccBits(member, member.width);
  }

  #capped(alignment: number): number {
    return Math.min(alignment, this.#options.pack ?? alignment);
  }

  #naturalAlignment(member: Member): number {
    return this.#capped(member.packed ? 1 : member.type.align);
  }

  #alignAtLeast(typeAlignment: number, member: Member): void {
    this.align = Math.max(this.align, this.#capped(Math.max(typeAlignment, member.align ?? 1)));
  }

  /** The first free position that satisfies the member's own `align`. */
  #start(member: Member): number {
    const bits = member.align ? this.#capped(member.align) * 8 : 1;
    // gcc tests where the last bit-field ends, not where its unit does.
    return (this.#unit?.next ?? this.end) % bits === 0 ? this.end : alignUp(this.end, bits);
  }

  #occupy(position: number, bits: number): number {
    const start = this.#isUnion ? 0 : position;
    this.end = Math.max(this.end, start + bits);
    return start;
  }

  #placeWhole(member: Member): number {
    const natural = this.#naturalAlignment(member);
    const position = alignUp(this.#start(member), natural * 8);
    this.#unit = undefined;
    this.#alignAtLeast(natural, member);
    return this.#occupy(position, member.type.size * 8);
  }

  #placeGccBits(member: Member, width: number): number {
    const unitBits = member.type.size * 8;
    const { alignsUnnamedBits } = this.#options;
    if (width === 0) {
      // No packing affects it.
      const align = Math.max(member.type.size, member.align ?? 1);
      if (alignsUnnamedBits) this.align = Math.max(this.align, align);
      return this.#occupy(alignUp(this.end, align * 8), 0);
    }
    const hasPragma = this.#options.pack !== undefined;
    let position = this.#start(member);
    if (!member.packed && !hasPragma && (position % unitBits) + width > unitBits)
      position = alignUp(position, unitBits);
    // For the record's alignment, the pragma overrides the attribute.
    if (alignsUnnamedBits || !isAnonymous(member))
      this.#alignAtLeast(member.packed && !hasPragma ? 1 : member.type.align, member);
    return this.#occupy(position, width);
  }

  #placeMicrosoftBits(member: Member, width: number): number {
    const unit = this.#unit;
    const { size, align } = member.type;
    if (width === 0 ? unit : !member.packed) this.#alignAtLeast(align, member);
    if (this.#isUnion) return this.#occupy(0, width);
    if (unit?.size === size && width > 0 && unit.next + width <= this.end) {
      this.#unit = { size, next: unit.next + width };
      return unit.next;
    }
    const startsRun = unit ? unit.size !== size : width > 0;
    const position = alignUp(this.#start(member), startsRun ? this.#naturalAlignment(member) * 8 : 8);
    this.#unit = width > 0 ? { size, next: position + width } : undefined;
    return this.#occupy(position, width > 0 ? size * 8 : 0);
  }
}

function checkMember(kind: RecordType["kind"], member: Member, isLast: boolean): void {
  const site = `${kind}(): field ${JSON.stringify(member.name)}`;
  if (!(isFlexible(member.type) && isLast && kind === "struct")) checkStorable(site, member.type);
  checkAlignment(`${site}: the alignment`, member.align);
  if (member.width !== undefined) checkBitField(site, member.type, member.width);
  else if (member.anonymous && !isRecord(member.type)) {
    throw new TypeError(`${site}: only a struct, union or bit-field can be anonymous, got ${member.type.name}`);
  }
}

function uniqueNames(kind: RecordType["kind"], fields: readonly Field[]): string[] {
  const names = new Set<string>();
  for (const { name } of namedFields(fields)) {
    if (names.has(name)) throw new TypeError(`${kind}(): two fields are named ${JSON.stringify(name)}`);
    names.add(name);
  }
  return [...names];
}

function bitsAt(position: number, { width, packed }: Member): Field["bits"] {
  if (width === undefined) return undefined;
  const isWholeInteger = [16, 32, 64, 128].includes(width) && position % width === 0 && !packed;
  return { shift: position % 8, width, isWholeInteger };
}

/** Lays out a struct or union as the C compiler does. */
export function recordType(kind: RecordType["kind"], members: readonly Member[], options: RecordOptions): RecordType {
  checkAlignment(`${kind}(): option "pack"`, options.pack, 16);
  checkAlignment(`${kind}(): option "align"`, options.align);
  const placer = new Placer(kind === "union", options);
  const fields = members.map((member, index): Field => {
    checkMember(kind, member, index === members.length - 1);
    const position = placer.place(member);
    return Object.freeze({
      name: member.name,
      type: member.type,
      offset: Math.floor(position / 8),
      anonymous: isAnonymous(member),
      bits: bitsAt(position, member),
    });
  });
  const names = uniqueNames(kind, fields);
  const align = Math.max(placer.align, options.align ?? 1);
  const size = alignUp(Math.ceil(placer.end / 8), align);
  const sum = (measure: (field: Field) => number) => fields.reduce((total, field) => total + measure(field), 0);
  return defineType({
    kind,
    name: options.name ?? `${kind} {${names.length > 6 ? `${names.slice(0, 5).join(", ")}, …` : names.join(", ")}}`,
    fields: Object.freeze(fields),
    size,
    align,
    memberAlign: placer.align,
    depth: 1 + fields.reduce((deepest, field) => Math.max(deepest, field.type.depth), 0),
    weight: sum((field) => (field.anonymous ? field.type.weight : Math.max(field.type.weight, 1))),
    hasGaps:
      kind === "union" ||
      fields.some((field) => field.bits || field.type.hasGaps) ||
      sum((field) => field.type.size) !== size,
    hasPointers: fields.some((field) => field.type.hasPointers),
    nonTrivial: options.nonTrivial === true || fields.some((field) => field.type.nonTrivial),
  });
}
