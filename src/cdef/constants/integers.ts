// C's integer arithmetic, with its promotions and conversions.
import { type Located, Refusal } from "../refusal.ts";

export interface IntegerKind {
  readonly size: number;
  readonly signed: boolean;
}

export interface Constant {
  readonly value: bigint;
  readonly kind: IntegerKind;
  /** Why it has no value. C forgives that in a branch that is not taken, as in `0 && 1 / 0`. */
  readonly fault?: Fault;
}

interface Fault extends Located {
  readonly message: string;
}

export const INT: IntegerKind = { size: 4, signed: true };
export const INTMAX: IntegerKind = { size: 8, signed: true };
export const SIZE: IntegerKind = { size: 8, signed: false };

export function wrap(value: bigint, { size, signed }: IntegerKind): bigint {
  return signed ? BigInt.asIntN(size * 8, value) : BigInt.asUintN(size * 8, value);
}

export function fits(value: bigint, kind: IntegerKind): boolean {
  return wrap(value, kind) === value;
}

export function truth(condition: boolean, fault?: Fault): Constant {
  return { value: condition ? 1n : 0n, kind: INT, fault };
}

export function checked<T extends { readonly fault?: Fault }>(constant: T): T {
  if (constant.fault) throw new Refusal(constant.fault, constant.fault.message);
  return constant;
}

export function convert({ value, fault }: Constant, kind: IntegerKind): Constant {
  return { value: wrap(value, kind), kind, fault };
}

function promoted(kind: IntegerKind): IntegerKind {
  return kind.size < INT.size ? INT : kind;
}

export function commonKind(first: IntegerKind, second: IntegerKind): IntegerKind {
  const [a, b] = [promoted(first), promoted(second)];
  if (a.size === b.size) return a.signed ? b : a;
  return a.size > b.size ? a : b;
}

export function faulty({ at }: Located, message: string, kind: IntegerKind): Constant {
  return { value: 0n, kind, fault: { at, message } };
}

function exact(where: Located, value: bigint, kind: IntegerKind): Constant {
  if (!kind.signed || fits(value, kind)) return { value: wrap(value, kind), kind };
  return faulty(where, `${value} overflows a signed integer of ${kind.size * 8} bits`, kind);
}

export function applyUnary(where: Located, operator: string, { value, kind, fault }: Constant): Constant {
  if (operator === "!") return truth(value === 0n, fault);
  const result = exact(where, operator === "-" ? -value : operator === "~" ? ~value : value, promoted(kind));
  return fault ? { ...result, fault } : result;
}

const OPERATIONS: Record<string, (a: bigint, b: bigint) => bigint> = {
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "&": (a, b) => a & b,
  "^": (a, b) => a ^ b,
  "|": (a, b) => a | b,
};

export const COMPARISONS: Record<string, <T extends bigint | number>(a: T, b: T) => boolean> = {
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

function shift(where: Located, operator: string, left: Constant, { value: count }: Constant): Constant {
  const kind = promoted(left.kind);
  const bits = kind.size * 8;
  if (count < 0n || count >= bits) return faulty(where, `a ${bits}-bit integer cannot be shifted by ${count}`, kind);
  const value = operator === "<<" ? left.value << count : left.value >> count;
  // Compilers let a bit move into the sign, as in `1 << 31`.
  return exact(where, fits(value, { size: kind.size, signed: false }) ? wrap(value, kind) : value, kind);
}

function calculate(where: Located, operator: string, left: Constant, right: Constant): Constant {
  if (operator === "<<" || operator === ">>") return shift(where, operator, left, right);
  const kind = commonKind(left.kind, right.kind);
  if (right.value === 0n && (operator === "/" || operator === "%")) return faulty(where, "division by zero", kind);
  const [a, b] = [wrap(left.value, kind), wrap(right.value, kind)];
  if (COMPARISONS[operator]) return truth(COMPARISONS[operator](a, b));
  return exact(where, OPERATIONS[operator](a, b), kind);
}

export function applyBinary(where: Located, operator: string, left: Constant, right: Constant): Constant {
  const fault = left.fault ?? right.fault;
  if (operator === "&&") return left.value === 0n ? truth(false, left.fault) : truth(right.value !== 0n, fault);
  if (operator === "||") return left.value !== 0n ? truth(true, left.fault) : truth(right.value !== 0n, fault);
  const result = calculate(where, operator, left, right);
  return fault ? { ...result, fault } : result;
}
