/** A run of a value's bytes and the register or stack slot that carries it. */
export interface Move {
  readonly area: "gpr" | "vector" | "x87" | "stack";
  /** The register's place in its area's order, or the byte offset from rsp at the call. */
  readonly index: number;
  readonly valueOffset: number;
  readonly size: number;
}

export interface Placement {
  /** The moves carry the value's address, not its bytes. For a result, that is the hidden argument. */
  readonly indirect: boolean;
  readonly moves: readonly Move[];
}

/** The classifier's answer for one signature. Calls, callbacks and `explain` all read it. */
export interface Plan {
  readonly parameters: readonly Placement[];
  readonly result: Placement;
  /** Where the last stack argument ends, Win64's shadow space included. */
  readonly stackSize: number;
  readonly stackAlign: number;
  readonly gprCount: number;
  readonly vectorCount: number;
  /** The most bytes that any vector register carries: 8, 16, 32 or 64. */
  readonly vectorWidth: number;
  readonly x87Count: number;
}

const ARGUMENT_GPRS = ["rdi", "rsi", "rdx", "rcx", "r8", "r9"];
const RESULT_GPRS = ["rax", "rdx"];

export function locationName(move: Move, isResult: boolean): string {
  switch (move.area) {
    case "gpr":
      return (isResult ? RESULT_GPRS : ARGUMENT_GPRS)[move.index];
    case "vector":
      return `${move.size > 32 ? "z" : move.size > 16 ? "y" : "x"}mm${move.index}`;
    case "x87":
      return `st${move.index}`;
    case "stack":
      return `stack+${move.index}`;
  }
}
