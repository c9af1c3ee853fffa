// The plan of a call: which bytes of each value travel in which register or stack slot.

/** A run of a value's bytes and the register or stack slot that carries it. */
export interface Move {
  readonly area: "gpr" | "vector" | "floatStack" | "stack";
  /** The register's place in its area's order, or the byte offset from the stack pointer at the call. */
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
  /** Where the last stack argument ends, with any space that the caller leaves for the callee. */
  readonly stackSize: number;
  readonly stackAlign: number;
  readonly gprCount: number;
  readonly vectorCount: number;
  /** The most bytes that any vector register carries: 8, 16, 32 or 64. */
  readonly vectorWidth: number;
  readonly floatStackCount: number;
}
