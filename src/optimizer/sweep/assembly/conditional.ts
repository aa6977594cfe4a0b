/** One conditional: the cases that it has been through, and their results, which are joined at its selects. */

import { Op } from '../../../semantics/graph';
import { Branch, Run } from '../codes';
import * as affine from './affine';
import { gapBetween, jumpBetween } from './gap';
import { onFlip } from './host';
import { Table } from './memory';
import { Node, nodeAt } from './node';
import { greater, hull, Interval, isEmpty, lesser, magnitude, meet, ONE, ZERO } from './numbers/interval';
import { Kind } from './operators/operator';
import { pass, Runs } from './pass';
import { setParts } from './relations/relative';
import { isNonZero } from './relations/signs';
import { choiceOf } from './relations/structure';
import { gatherWraps } from './relations/wraps';
import { Scope } from './scope';

/** See `Atom` in the tape. */
@unmanaged
@final
export class Atom {
  node!: Node;
  isPositive!: bool;
}

@unmanaged
@final
export class Conditional {
  /** The indices of its `If`, `Else` and `End`, and of the node after its selects. */
  start!: i32;
  middle!: i32;
  end!: i32;
  after!: i32;
  condition!: Node;
  atoms!: Table<Atom>;
  atomCount!: i32;
  /** See `Tape.guardedFactor`. */
  guardedFactor!: Node | null;
  scope!: Scope;

  /** The rest is set while it is being evaluated. This is the conditional around it, if that is too. */
  outer!: Conditional | null;
  /** If so it has no scope, and what is learned in its branch holds after it too. */
  isDecided!: bool;
  /** Every case is tried once on each side of zero for the guarded factor if this is 2, and otherwise once. */
  sides!: i32;
  /** How many conditionals around its branches, this one included, have two sides. */
  nesting!: i32;
  /** The runs agree in the cases still to try: `untried` sides of the branch `taken`, and then any `Else`. */
  taken!: Branch;
  untried!: i32;
  /** How many cases were feasible. */
  cases!: i32;
  /** The branch of the only one, if the runs agree in it. */
  sole!: Branch;
  /** The branch that each run takes in all of them, and how often each branch has been swept. */
  realBranch!: Branch;
  floatBranch!: Branch;
  thenSweeps!: i32;
  elseSweeps!: i32;

  countSweep(branch: Branch): void {
    if (branch === Branch.Then) this.thenSweeps++;
    else this.elseSweeps++;
  }

  firstOf(branch: Branch): i32 {
    return (branch === Branch.Then ? this.start : this.middle) + 1;
  }

  endOf(branch: Branch): i32 {
    return branch === Branch.Then ? this.middle : this.end;
  }

  /** At the end of the branch that both runs took. */
  gatherAgreement(): void {
    for (let index = this.end + 1; index < this.after; index++) {
      const select = nodeAt(index);
      const value = operandOf(select, this.taken);
      if (this.cases === 0) select.clear();
      if (pass.hasRelations && !value.isAbsent)
        gatherRelations(select, value, value.relations.relative, value.relations.offset);
      if (pass.hasRelations && pass.hasWraps && !value.isAbsent) gatherWraps(select, value, ZERO);
      gather(select, value.r, value.f, value.e, value.grid);
    }
    this.gatherBranches(this.taken, this.taken);
    // A second side that comes to nothing may still have overwritten what the first found inside the branch.
    this.sole = this.cases++ === 0 && this.sides === 1 ? this.taken : Branch.Neither;
  }

  /** The float run took the branch `float`, and the real run the other, because they disagree on `test`. */
  gatherDisagreement(test: Node, float: Branch): void {
    let largest = 0.0;
    for (let index = this.end + 1; index < this.after; index++) {
      const select = nodeAt(index);
      const taken = operandOf(select, float);
      const other = operandOf(select, opposite(float));
      if (this.cases === 0) select.clear();
      if (taken.isAbsent || other.isAbsent) continue;
      const jump = jumpBetween(taken, other);
      if (!select.hasIdentity) largest = max(largest, magnitude(jump));
      if (pass.hasRelations) gatherRelations(select, other, ZERO, jump);
      if (pass.hasRelations && pass.hasWraps) gatherWraps(select, taken, gapBetween(taken, other, Run.Real));
      gather(select, other.r, taken.f, jump, taken.grid);
    }
    this.gatherBranches(opposite(float), float);
    onFlip(test.index, test.operator.kind === Kind.Comparison ? magnitude(test.a.e) : Infinity, largest);
    this.cases++;
    this.sole = Branch.Neither;
  }

  /** With one case, a select is its operand. With more, it starts afresh from its enclosures. */
  join(select: Node): void {
    const linear = select.linear;
    linear.d = ZERO;
    linear.sa = this.sole === Branch.Then ? ONE : ZERO;
    linear.sb = this.sole === Branch.Else ? ONE : ZERO;
    select.isCut = this.sole === Branch.Neither;
    if (select.isCut) {
      affine.startReal(select);
      affine.startError(select);
    } else affine.copy(select, operandOf(select, this.sole));
  }

  /** After `join`, in a pass with relations. Gives `false` if the select has no value. */
  relate(select: Node, runs: Runs): bool {
    const relations = select.relations;
    relations.source = this.sourceOf(select, this.realBranch);
    relations.floatSource = this.sourceOf(select, this.floatBranch);
    relations.isDefined = true;
    // A shadow takes the float run's branch, which need not be the one that has the lesser real value.
    relations.choice = runs === Runs.Float ? Op.Select : choiceOf(select);
    if (relations.choice === Op.Select) return true;
    const a = select.a;
    const b = select.b;
    const isMin = relations.choice === Op.Min;
    select.r = meet(select.r, isMin ? lesser(a.r, b.r) : greater(a.r, b.r));
    if (runs === Runs.Both) select.e = meet(select.e, hull(a.e, b.e));
    return !isEmpty(select.r) && !isEmpty(select.e);
  }

  /** The facts of a branch that was swept once are about all the executions that take it. */
  private sourceOf(select: Node, branch: Branch): Node | null {
    const source = operandOf(select, branch);
    const sweeps = branch === Branch.Then ? this.thenSweeps : this.elseSweeps;
    const isKnown = source.index < this.start || sweeps === 1 || this.sole !== Branch.Neither;
    return branch !== Branch.Neither && isKnown ? source : null;
  }

  private gatherBranches(real: Branch, float: Branch): void {
    this.realBranch = this.cases === 0 || this.realBranch === real ? real : Branch.Neither;
    this.floatBranch = this.cases === 0 || this.floatBranch === float ? float : Branch.Neither;
  }
}

/** Before the case's values are gathered. */
function gatherRelations(select: Node, real: Node, relative: Interval, offset: Interval): void {
  const relations = select.relations;
  relations.isNeverZero = (select.isAbsent || relations.isNeverZero) && isNonZero(real);
  if (select.isAbsent) setParts(select, relative, offset);
  else setParts(select, hull(relations.relative, relative), hull(relations.offset, offset));
}

function gather(select: Node, r: Interval, f: Interval, e: Interval, grid: i32): void {
  select.set(hull(select.r, r), hull(select.f, f), hull(select.e, e));
  select.grid = min(select.grid, grid);
}

export function opposite(branch: Branch): Branch {
  return branch === Branch.Then ? Branch.Else : Branch.Then;
}

export function operandOf(select: Node, branch: Branch): Node {
  return branch === Branch.Then ? select.a : select.b;
}
