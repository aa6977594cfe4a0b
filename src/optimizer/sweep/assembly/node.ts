/** The decoded tape: a record for each node, with what never changes beside what the last sweep found. */

import { Op } from '../../../semantics/graph';
import { Grid, RoundingKind, Run } from '../codes';
import { Conditional } from './conditional';
import { Transformation } from './exactness';
import { Form } from './form';
import { Table } from './memory';
import { EMPTY, Interval, isEmpty } from './numbers/interval';
import { Rounder } from './numbers/rounder';
import { Operator, Values } from './operators/operator';
import { pass } from './pass';
import { Part } from './relations/product';
import { Wraps } from './relations/wraps';

/**
 * What every sweep needs of a node. Its facts hold for the executions that are being considered: those in the box that
 * reach the current branch. A graph may have millions of these, so a field that few nodes need goes in `Notes`.
 */
@unmanaged
@final
export class Node extends Values {
  /** The operands, or `NONE`. A square has only `a`. */
  a!: Node;
  b!: Node;
  operator!: Operator;
  rounder!: Rounder | null;
  index!: i32;
  /** The float value is a multiple of the function's radix to this power. */
  grid!: i32;
  code!: u8;
  /** Whether each operand's float value is a value of the format to which this node rounds. */
  fitsA!: bool;
  fitsB!: bool;
  /** The reverse sweep stops here, and takes `e` as it is. */
  isCut!: bool;
  /** Whether the notes have `constant`, `known` and `assumed`. */
  isConstant!: bool;
  isKnown!: bool;
  isAssumed!: bool;
  /** Whether they have a `transformation`. This byte is the last of 80. */
  isTransformed!: bool;

  get op(): Op {
    return this.code;
  }

  get isBinary(): bool {
    return this.b !== NONE;
  }

  /** After it has been evaluated: whether no execution has a value for it. See `Op.Absent`. */
  get isAbsent(): bool {
    return isEmpty(this.r);
  }

  /** Says that no execution has a value for it, so far. */
  clear(): void {
    this.set(EMPTY, EMPTY, EMPTY);
    this.grid = Grid.Coarsest;
    this.isCut = true;
  }

  /** The square of a root is its operand only where the real root exists. */
  get hasIdentity(): bool {
    return this.isTransformed && this.notes.transformation.hasIdentity && !pass.continuesReal;
  }

  /** Whether a library function rounds it, which may do so either way. */
  get isLibraryCall(): bool {
    const rounder = this.rounder;
    return rounder !== null && rounder.kind === RoundingKind.Library;
  }

  get linear(): Linear {
    return tape.linears.at(this.index);
  }

  get notes(): Notes {
    return tape.notes.at(this.index);
  }

  get symbolic(): Symbolic {
    return tape.symbolics.at(this.index);
  }

  get wraps(): Wraps {
    return tape.wraps.at(this.index);
  }

  get relations(): Relations {
    return tape.relations.at(this.index);
  }

  /** In a pass with relations: the earliest node that is known to have its value in a run, by yielding an operand. */
  sourceIn(run: Run): Node {
    let node: Node = this;
    while (true) {
      const next = run === Run.Real ? node.relations.source : node.relations.floatSource;
      if (!next) return node;
      node = next;
    }
  }

  /** In a pass with relations: its operation, where a select that picks the lesser of two numbers counts as `Min`. */
  get choice(): Op {
    return this.op === Op.Select ? this.relations.choice : this.op;
  }

  /** What its adjoint multiplies. */
  get ownError(): Interval {
    return this.isCut && !this.hasIdentity ? this.e : this.linear.d;
  }
}

/** A node's error as a linear function of its operands', `e = sa a.e + sb b.e + d`, and what is handed back through it. */
@unmanaged
@final
export class Linear {
  d!: Interval;
  sa!: Interval;
  sb!: Interval;
  adjoint!: Interval;
  blame!: f64;
  /** The number of the last reverse sweep that set the adjoint. */
  reachedIn!: i32;
  /** Whether `d` occurs in an identity. */
  isSlip!: bool;
  /** See `reuse.ts`: whether the last pass evaluated it, and what its last evaluation cost. */
  hasChanged!: bool;
  steps!: u16;
}

/** What relates a node to others. */
@unmanaged
@final
export class Symbolic {
  /** The affine forms of its real value and its error. A missing one says nothing. */
  real!: Form | null;
  error!: Form | null;
  /** After the node with this index, nothing reads the forms. */
  lastUse!: i32;
  /** See `Tape.valueNumber`. */
  valueNumber!: i32;
  /** If this is the first node that has its real value: the last one in scope that has it, or its negation. */
  twin!: Node | null;
}

/** A node's real value is `factor` times that of `tested`, plus `constant`: see `../kin.ts`. */
@unmanaged
@final
export class Kin {
  factor!: Interval;
  constant!: Interval;
  tested!: Node;
}

/** What only a pass with relations uses: see `relations/`. */
@unmanaged
@final
export class Relations {
  /** `e = relative r + offset`. */
  relative!: Interval;
  offset!: Interval;
  /** The operand whose real value a select, a minimum or a maximum yields. The facts of that one hold here. */
  source!: Node | null;
  /** Likewise for the float value of a select. */
  floatSource!: Node | null;
  /** Whether the real value is the operation's result on real operands that are in its domain. */
  isDefined!: bool;
  /** Of a select. */
  choice!: Op;
  isNeverZero!: bool;
  /** Its blame before any was handed down. */
  ownBlame!: f64;
  /** Whether a cut has narrowed its values since its error was enclosed. */
  isStale!: bool;
  /** Whether the reverse sweep goes on by its `parts`. */
  isTakenApart!: bool;

  /** The rest holds on every box. See `../lattice.ts`. */
  denominator!: f64;
  /** The float value has no minus sign, even if it is zero. */
  isUnsigned!: bool;
  /** It is linear in an operand, and so is its only user. */
  isInner!: bool;
  isUsed!: bool;
  /** A subtraction of this node and an earlier one. */
  difference!: Node | null;
  kin!: Kin | null;
  /** If it is a product of powers. */
  parts!: Table<Part>;
  partCount!: i32;
  /** It is a part of one that is not taken apart. */
  isFactor!: bool;
  /** If a conditional tests this node: the like one that the conditional around it tests. */
  echo!: Node | null;
}

@unmanaged
@final
export class Notes {
  /** An enclosure of the real value that another method has found. */
  known!: Interval;
  /** What later identities multiply its `d` by, in the reverse sweep that has the number `creditedIn`. */
  credit!: Interval;
  /** What the box assumes of the real value, of the float value, and of the first real operand less the second. */
  assumed!: Interval;
  assumedFloat!: Interval;
  order!: Interval;
  /** One less its merit: see `inputs.ts`. */
  demerit!: f64;
  constant!: Constant;
  transformation!: Transformation;
  /** Of an `If` or a `Select`. */
  conditional!: Conditional;
  creditedIn!: i32;
}

/** What is known exactly about a node that depends on no input. `d` and `grid` go with `f`. */
@unmanaged
@final
export class Constant extends Values {
  d!: Interval;
  grid!: i32;
  hasReal!: bool;
  hasFloat!: bool;
}

/** See `Input` in the graph. */
@unmanaged
@final
export class Input {
  /** Its real values: all of them, and those in the current box. */
  root!: Interval;
  range!: Interval;
  /** Those for which it was last evaluated: see `reuse.ts`. */
  swept!: Interval;
  /** What the float run's value may differ by, before any rounding. */
  statedError!: Interval;
  /** What a cut of it promises. */
  score!: f64;
  /** The grid of the float run's value. */
  grid!: i32;
  isWhole!: bool;
  isRounded!: bool;
}

@unmanaged
@final
class Tape {
  nodes!: Table<Node>;
  linears!: Table<Linear>;
  symbolics!: Table<Symbolic>;
  relations!: Table<Relations>;
  wraps!: Table<Wraps>;
  notes!: Table<Notes>;
  inputs!: Table<Input>;
  rounders!: Table<Rounder>;
  size!: i32;
  inputCount!: i32;
  bodyStart!: i32;
  /** Its index, or -1. */
  precondition!: i32;
  /** The radix of the function's format, in which grids are measured. */
  radix!: i32;
  hasBranches!: bool;
  hasTransformations!: bool;

  /** Only branches and preconditions make twins. */
  get hasTwins(): bool {
    return this.hasBranches || this.precondition >= 0;
  }
}

/** This and `NONE` have fixed addresses, since every step reads them. */
export const tape = changetype<Tape>(memory.data(offsetof<Tape>(), 16));

/** Stands for a missing operand. Its values are zero. */
export const NONE = changetype<Node>(memory.data(offsetof<Node>(), 16));

export function nodeAt(index: i32): Node {
  return tape.nodes.at(index);
}

export function valuesIn(run: Run, node: Node): Interval {
  return run === Run.Real ? node.r : node.f;
}
