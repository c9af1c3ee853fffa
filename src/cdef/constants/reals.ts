// Arithmetic on any two constants, and floating-point constants themselves.
//   integers   does it where both are integers
//   fractions  rounds exact results to a floating-point type

import { type Located, quoted, Refusal } from "../refusal.ts";
import { type Fraction, nearest, ON_FRACTIONS, type Precision, timesPowerOfTwo, toNumber } from "./fractions.ts";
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

export interface Real {
  /** The nearest double. Only this tells an infinity, a NaN and the sign of zero. */
  readonly value: number;
  /** Its value, if that is finite. */
  readonly exact?: Fraction;
  readonly kind: Precision;
  readonly fault?: Constant["fault"];
}

export type Operand = Constant | Real;

const OPERATIONS: Record<string, (a: number, b: number) => number> = {
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
};

export function isInteger(operand: Operand): operand is Constant {
  return typeof operand.value === "bigint";
}

export function fromFraction(fraction: Fraction, kind: Precision, fault?: Real["fault"]): Real {
  const rounded = nearest(fraction, kind);
  const sign = fraction[0] < 0n ? -1 : 1;
  if (!rounded) return { value: sign * Number.POSITIVE_INFINITY, kind, fault };
  const exact = timesPowerOfTwo([rounded[0], 1n], rounded[1]);
  return { value: sign * Math.abs(toNumber(exact)), exact, kind, fault };
}

export function toReal(operand: Operand, kind: Precision): Real {
  const exact = isInteger(operand) ? ([operand.value, 1n] as const) : operand.exact;
  if (exact && (exact[0] !== 0n || isInteger(operand))) return fromFraction(exact, kind, operand.fault);
  return { ...(operand as Real), kind };
}

export function toTruth(operand: Operand): Constant {
  return truth(Number(operand.value) !== 0 || Boolean((operand as Real).exact?.[0]), operand.fault);
}

export function toInteger(where: Located, operand: Operand, kind: IntegerKind): Constant {
  if (isInteger(operand)) return convert(operand, kind);
  const value = operand.exact && operand.exact[0] / operand.exact[1];
  if (value !== undefined && fits(value, kind)) return { value, kind, fault: operand.fault };
  return faulty(where, `${operand.value} overflows an integer of ${kind.size * 8} bits`, kind);
}

/** `operand` in the type that C gives an operation on `first` and `second`. */
export function balanced(operand: Operand, first: Operand, second: Operand): Operand {
  if (isInteger(first) && isInteger(second)) return convert(operand as Constant, commonKind(first.kind, second.kind));
  const kinds = [first, second].flatMap((side) => (isInteger(side) ? [] : side.kind));
  return toReal(
    operand,
    kinds.reduce((one, other) => (other.digits > one.digits ? other : one)),
  );
}

/** All that matters of a finite number beside a zero, an infinity or a NaN is its sign. */
function signOnly({ value, exact }: Real): number {
  return exact?.[0] ? (exact[0] < 0n ? -1 : 1) : value;
}

export function unary(where: Located, operator: string, operand: Operand): Operand {
  if (isInteger(operand)) return applyUnary(where, operator, operand);
  if (operator === "!") return applyUnary(where, operator, toTruth(operand));
  if (operator === "~") throw new Refusal(where, '"~" takes only integers');
  if (operator === "+") return operand;
  return { ...operand, value: -operand.value, exact: operand.exact && [-operand.exact[0], operand.exact[1]] };
}

export function binary(where: Located, operator: string, left: Operand, right: Operand): Operand {
  if (isInteger(left) && isInteger(right)) return applyBinary(where, operator, left, right);
  if (operator === "&&" || operator === "||") return applyBinary(where, operator, toTruth(left), toTruth(right));
  const [a, b] = [left, right].map((side) => balanced(side, left, right) as Real);
  const fault = left.fault ?? right.fault;
  if (COMPARISONS[operator]) {
    if (!a.exact || !b.exact) return truth(COMPARISONS[operator](signOnly(a), signOnly(b)), fault);
    return truth(COMPARISONS[operator](ON_FRACTIONS["-"](a.exact, b.exact)[0], 0n), fault);
  }
  if (!OPERATIONS[operator]) throw new Refusal(where, `${quoted(operator)} takes only integers`);
  const exact = a.exact && b.exact && ON_FRACTIONS[operator](a.exact, b.exact);
  if (exact?.[0] && exact[1]) return fromFraction(exact, a.kind, fault);
  const value = OPERATIONS[operator](signOnly(a), signOnly(b));
  return { value, exact: value === 0 ? [0n, 1n] : undefined, kind: a.kind, fault };
}
