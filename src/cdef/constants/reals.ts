// Floating-point constants, and the arithmetic that mixes them with integers.

import { type Located, quoted, Refusal } from "../refusal.ts";
import {
  applyBinary,
  applyUnary,
  COMPARISONS,
  type Constant,
  commonKind,
  convert,
  faulty,
  fits,
  type IntegerKind,
  truth,
} from "./integers.ts";

/** Anything wider than a double is held as one. */
export interface Real {
  readonly value: number;
  readonly kind: { readonly size: number };
  readonly fault?: Constant["fault"];
}

export type Operand = Constant | Real;

const FLOAT_SIZE = 4;

const OPERATIONS: Record<string, (a: number, b: number) => number> = {
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
};

export function isInteger(operand: Operand): operand is Constant {
  return typeof operand.value === "bigint";
}

export function toReal({ value, fault }: Pick<Operand, "value" | "fault">, size: number): Real {
  return { value: size === FLOAT_SIZE ? Math.fround(Number(value)) : Number(value), kind: { size }, fault };
}

export function toTruth({ value, fault }: Operand): Constant {
  return truth(Number(value) !== 0, fault);
}

export function toInteger(where: Located, operand: Operand, kind: IntegerKind): Constant {
  if (isInteger(operand)) return convert(operand, kind);
  const value = Number.isFinite(operand.value) ? BigInt(Math.trunc(operand.value)) : undefined;
  if (value !== undefined && fits(value, kind)) return { value, kind, fault: operand.fault };
  return faulty(where, `${operand.value} overflows an integer of ${kind.size * 8} bits`, kind);
}

/** `operand` in the type that C gives an operation on `first` and `second`. */
export function balanced(operand: Operand, first: Operand, second: Operand): Operand {
  if (isInteger(first) && isInteger(second)) return convert(operand as Constant, commonKind(first.kind, second.kind));
  return toReal(operand, Math.max(...[first, second].map((side) => (isInteger(side) ? 0 : side.kind.size))));
}

export function unary(where: Located, operator: string, operand: Operand): Operand {
  if (isInteger(operand)) return applyUnary(where, operator, operand);
  if (operator === "!") return applyUnary(where, operator, toTruth(operand));
  if (operator === "~") throw new Refusal(where, '"~" takes only integers');
  return { ...operand, value: operator === "-" ? -operand.value : operand.value };
}

export function binary(where: Located, operator: string, left: Operand, right: Operand): Operand {
  if (isInteger(left) && isInteger(right)) return applyBinary(where, operator, left, right);
  if (operator === "&&" || operator === "||") return applyBinary(where, operator, toTruth(left), toTruth(right));
  const [a, b] = [left, right].map((side) => balanced(side, left, right) as Real);
  const fault = left.fault ?? right.fault;
  if (COMPARISONS[operator]) return truth(COMPARISONS[operator](a.value, b.value), fault);
  if (!OPERATIONS[operator]) throw new Refusal(where, `${quoted(operator)} takes only integers`);
  return toReal({ value: OPERATIONS[operator](a.value, b.value), fault }, a.kind.size);
}
