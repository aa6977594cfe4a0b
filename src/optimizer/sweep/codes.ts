/** The numbers that cross between TypeScript and the compiled sweep. Both compile this file, so it holds only enums. */

/** What a sweep records about each node. */
export enum Fact {
  Real,
  Float,
  Error,
  /** What the node's adjoint multiplies: its own rounding error, or its whole error where the reverse sweep stops. */
  OwnError,
  SlopeA,
  SlopeB,
  Adjoint,
  /** Of an input: its real values in the box. */
  Range,
  /** Of an input: those of them that the sweep has not ruled out, or all if it has ruled out all. */
  Admitted,
}

export enum Outcome {
  /** No execution gets this far. */
  Infeasible,
  Enclosed,
  /** An operation may fail. */
  Hazard,
}

export enum Run {
  Real,
  Float,
}

/** What a cut bounds: a node's value in one run, or its first real operand less its second. */
export enum Quantity {
  Real,
  Float,
  Order,
}

/** The branch that a run takes at a conditional. */
export enum Branch {
  Else,
  Then,
  /** The run does not reach the conditional. */
  Neither,
}

/** How an operation may fail. */
export enum Fault {
  None,
  DivisionByZero,
  Invalid,
  Overflow,
  /** A loop may go on past where it was unfolded to. */
  Limit,
}

export enum Mode {
  NearestEven,
  NearestAway,
  ToPositive,
  ToNegative,
  ToZero,
}

/** The kinds of `Rounding` in the graph. */
export enum RoundingKind {
  Correct,
  Optional,
  Library,
}

/** What a part is to a product of powers, in the order of `ROLES`. */
export enum Role {
  Factor,
  Divisor,
  Radicand,
  Step,
}

/** How to measure an error. */
export enum Gauge {
  Absolute,
  Relative,
  Ulps,
}

/** A grid is the exponent of a power of the radix of which a value is a multiple. These two stand for the infinities. */
export enum Grid {
  None = -500_000_000,
  /** The grid of zero, which is a multiple of anything. */
  Coarsest = 10_000_000,
}
