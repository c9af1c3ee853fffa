// Finds the options with which eightbyte lays out a struct or union exactly as clang did.
import { type Member, type RecordOptions, recordType } from "../../abi/layout.ts";
import { MAX_ALIGNMENT } from "../../abi/limits.ts";
import type { RecordType } from "../../abi/types.ts";
import type { Aggregate } from "./model.ts";

export interface Fit {
  readonly type: RecordType;
  readonly members: readonly Member[];
  readonly options: RecordOptions;
}

function bitOffset({ fields }: RecordType, index: number): number {
  return fields[index].offset * 8 + (fields[index].bits?.shift ?? 0);
}

function isPlacedRight(wanted: Aggregate, type: RecordType, index: number): boolean {
  // A bit-field of no width has no place, and shows only in where the next field goes.
  return wanted.fields[index].width === 0 || bitOffset(type, index) === wanted.fields[index].bitOffset;
}

function attempt(wanted: Aggregate, members: readonly Member[], given: RecordOptions): Fit | undefined {
  const natural = recordType(wanted.kind, members, given);
  const options = natural.align < wanted.align ? { ...given, align: wanted.align } : given;
  const type = options === given ? natural : recordType(wanted.kind, members, options);
  const isSame =
    type.size === wanted.size &&
    type.align === wanted.align &&
    members.every((_, index) => isPlacedRight(wanted, type, index));
  return isSame ? { type, members, options } : undefined;
}

/** Gives each member in turn the first attributes that put it in its place. */
function withAttributes(wanted: Aggregate, members: readonly Member[], options: RecordOptions): Member[] {
  const alignments: (number | undefined)[] = [undefined];
  for (let align = 2; align <= Math.min(wanted.align, MAX_ALIGNMENT); align *= 2) alignments.push(align);
  const placed: Member[] = [];
  for (const member of members) {
    const variants = alignments.flatMap((align) => [false, true].map((packed) => ({ ...member, packed, align })));
    const fitting = variants.find((variant) => {
      const type = recordType(wanted.kind, [...placed, variant], options);
      return type.align <= wanted.align && isPlacedRight(wanted, type, placed.length);
    });
    placed.push(fitting ?? member);
  }
  return placed;
}

/**
 * Undefined if no options give clang's size, alignment and offsets. The plainest are tried first. libclang does not
 * report `#pragma pack` or the values of attributes, but any options that give the same layout give the same calls.
 */
export function fitLayout(wanted: Aggregate, members: readonly Member[]): Fit | undefined {
  const layouts = wanted.model.bitLayout === "gcc" ? (["gcc", "ms"] as const) : (["ms", "gcc"] as const);
  const packs = [undefined, ...[16, 8, 4, 2, 1].filter((pack) => pack <= wanted.align)];
  const { alignsUnnamedBits } = wanted.model;
  const choices = layouts.flatMap((bitLayout) =>
    packs.map((pack) => ({ bitLayout, alignsUnnamedBits, pack, name: wanted.name })),
  );
  for (const adjusts of [false, true]) {
    for (const options of choices) {
      const fit = attempt(wanted, adjusts ? withAttributes(wanted, members, options) : members, options);
      if (fit) return fit;
    }
  }
  return undefined;
}
