import { partsOf } from "./shapes.ts";

function isEmpty(shape) {
  if (shape.kind === "array" || shape.kind === "flexible") return shape.length === 0 || isEmpty(shape.element);
  return shape.fields?.every((field) => (field.width === undefined ? isEmpty(field.shape) : field.anonymous)) ?? false;
}

export const DISAGREEMENTS = [
  { dialects: ["gcc"], affects: ({ shape, variadic, role }) => variadic && role !== "result" && shape.size > 0 && isEmpty(shape) },
  { dialects: ["gcc"], affects: ({ shape, abi, role }) => abi === "sysv" && role === "extra" && shape.size > 16 && partsOf(shape).some((p) => p.kind === "vector" && p.size === shape.size) && partsOf(shape).some((p) => p.kind === "union" || p.kind === "flexible") },
];

export function isDisputed({ dialect }, use) {
  return DISAGREEMENTS.some(({ dialects, affects }) => dialects.includes(dialect) && affects(use));
}
