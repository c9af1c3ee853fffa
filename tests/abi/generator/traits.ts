/* Questions about shapes, for telling which of them a disagreement affects. */
import { explain } from "../../../mod.ts";
import { partsOf, SCALARS } from "./shapes.ts";

export const holds = (shape, test) => partsOf(shape).some(test);
export const holdsField = (shape, test) => holds(shape, (part) => part.fields?.some((field) => test(field, part)));
export const isBitField = ({ width }) => width !== undefined;
export const isLoneDouble = ({ kind, element, length }) => kind === "vector" && length === 1 && element.type === "f64";

/** Nothing but padding, whatever its size. */
export function isEmpty({ kind, length, element, fields }) {
  if (kind === "array" || kind === "flexible") return length === 0 || isEmpty(element);
  return fields?.every((field) => (isBitField(field) ? field.anonymous : isEmpty(field.shape))) ?? false;
}

/** Filled by one 32- or 64-byte vector. */
export function isWideVector(shape) {
  return shape.size > 16 && holds(shape, ({ kind, size }) => kind === "vector" && size === shape.size);
}

/** Small enough for System V's registers. */
export function isClassified(shape) {
  return shape.size <= 16 || isWideVector(shape);
}

/** Whether `test(part, offset)` is true of any part, with every element of an array looked at. */
export function holdsAt(shape, test, offset = 0) {
  if (test(shape, offset)) return true;
  if (shape.kind === "array") {
    const offsets = Array.from({ length: shape.length || 1 }, (_, index) => offset + index * shape.element.size);
    return offsets.some((at) => holdsAt(shape.element, test, at));
  }
  const isInside = (field, index) =>
    !isBitField(field) && holdsAt(field.shape, test, offset + shape.type.fields[index].offset);
  return shape.fields?.some(isInside) ?? false;
}

/** How many of System V's integer registers are taken when this argument's turn comes. */
export function gprsTaken({ before, result }) {
  const plan = explain({ parameters: before.map(({ type }) => type), result: result?.type ?? "void", abi: "sysv" });
  const parts = plan.parameters.flatMap((parameter) => parameter.parts);
  return parts.filter(({ location }) => location[0] === "r").length + (plan.result.byAddress ? 1 : 0);
}

export const isMsBitField = (field, parent) => isBitField(field) && parent.bitLayout === "ms";
/** A wide vector to the classifier, but not to the rest of gcc. */
export const isDisguisedVector = (shape) =>
  isWideVector(shape) && holds(shape, ({ kind }) => kind === "union" || kind === "flexible");
export const holdsUnionOf = (shape, test) =>
  holds(shape, (part) => part.kind === "union" && part.fields.length > 1 && holds(part, test));
export const asksForAlignment = (shape) =>
  holds(shape, ({ aligned, fields }) => aligned || fields?.some(({ align }) => align));

export function hasPaddedFloat(part) {
  const isPadded = part.kind === "struct" ? part.type.hasGaps : part.fields?.some((field) => field.align);
  return isPadded && holds(part, (inner) => inner === SCALARS.f32);
}

export function hasMisalignedBitField(part, offset) {
  const isMisaligned = ({ width }) => width > 8 && (offset * 8) % 2 ** Math.ceil(Math.log2(width)) !== 0;
  return part.fields?.some(
    (field) => isMisaligned(field) && (part.kind === "union" || [16, 32, 64].includes(field.width)),
  );
}

export function spillsHalfComplex(shape) {
  const isInside = ({ kind, size }, offset) => kind === "complex" && size === 4 && offset % 8 !== 0;
  if (shape.align === 16) return holdsAt(shape, isInside);
  return holdsAt(shape, (part, offset) => part.kind === "array" && holdsAt(part.element, isInside, offset));
}
