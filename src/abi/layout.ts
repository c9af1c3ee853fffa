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
    if (member.width === undefined) {
      this.#unit = undefined;
      return this.#placeWhole(member, member.type.size * 8);
    }
    if (this.#options.bitLayout === "ms") return this.#placeMicrosoftBits(member, member.width);
    return this.#placeGccBits(member, member.width);
  }

  #alignmentOf(member: Member): number {
    const wanted = Math.max(member.packed ? 1 : member.type.align, member.align ?? 1);
    return Math.min(wanted, this.#options.pack ?? wanted);
  }

  #occupy(position: number, bits: number): number {
    const start = this.#isUnion ? 0 : position;
    this.end = Math.max(this.end, start + bits);
    return start;
  }

  #placeWhole(member: Member, bits: number): number {
    const align = this.#alignmentOf(member);
    this.align = Math.max(this.align, align);
    return this.#occupy(alignUp(this.end, align * 8), bits);
  }

  #placeGccBits(member: Member, width: number): number {
    const unitBits = member.type.size * 8;
    if (width === 0) return this.#occupy(alignUp(this.end, Math.max(unitBits, (member.align ?? 1) * 8)), 0);
    const { pack } = this.#options;
    let position = member.align ? alignUp(this.end, Math.min(member.align, pack ?? member.align) * 8) : this.end;
    const mayStraddle = member.packed || pack !== undefined;
    if (!mayStraddle && (position % unitBits) + width > unitBits) position = alignUp(position, unitBits);
    if (!isAnonymous(member)) this.align = Math.max(this.align, this.#alignmentOf(member));
    return this.#occupy(position, width);
  }

  #placeMicrosoftBits(member: Member, width: number): number {
    const unit = this.#unit;
    const { size } = member.type;
    if (width === 0) {
      this.#unit = undefined;
      return unit ? this.#placeWhole(member, 0) : this.#occupy(this.end, 0);
    }
    if (this.#isUnion) return this.#placeWhole(member, width);
    const fits = unit?.size === size && unit.next + width <= this.end;
    const position = fits ? unit.next : this.#placeWhole(member, size * 8);
    this.#unit = { size, next: position + width };
    return position;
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
      bits: member.width === undefined ? undefined : { shift: position % 8, width: member.width },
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
