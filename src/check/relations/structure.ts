/** What the relations read off the shape of a graph, whatever the leaf. */

import { findProducts, type Part } from '../../fp754/products.js';
import { SQUARE } from '../kernel/operators.js';
import type { Plan } from '../kernel/plan.js';
import { Op } from '../statement.js';
import { type Kin, kinOf } from './kin.js';
import { denominatorsOf } from './lattice.js';

const KEEPS_PLUS: readonly Op[] = [Op.ADD, Op.MUL, Op.DIV, Op.SQRT, Op.CAST];
const AROUND_WATCHED: readonly Op[] = [Op.NOT, Op.NEGATIVE, Op.NEG, Op.ABS, Op.DIV];
const LINEAR: readonly Op[] = [Op.ADD, Op.SUB, Op.NEG, Op.MUL, Op.DIV];

export class Structure {
  readonly denominators: Float64Array;
  /** The float value has no minus sign, even if it is zero. */
  readonly isUnsigned: Uint8Array;
  readonly kin: ReadonlyMap<number, Kin>;
  /** For a number that a conditional tests: an earlier one that every run has computed on its way there. */
  readonly echo = new Map<number, number>();
  /** These two only say where to look. The node is linear and so is its only user; a subtraction that has the node. */
  readonly isInner: Uint8Array;
  readonly difference = new Map<number, number>();
  readonly products: ReadonlyMap<number, readonly Part[]>;
  /** The parts of those that are not taken apart. */
  readonly factors = new Set<number>();

  constructor(private readonly plan: Plan) {
    const { graph, a, b, nothing, constants } = plan;
    [this.isUnsigned, this.isInner] = [0, 1].map(() => new Uint8Array(nothing + 1));
    this.isUnsigned[nothing] = 1;
    this.denominators = denominatorsOf(plan);
    this.kin = kinOf(plan);
    this.products = findProducts(graph, {
      names: Op,
      hasOperands: (n) => a[n] !== nothing,
      isConstant: (n) => constants.has(n),
    });
    for (const parts of this.products.values()) {
      plan.meter.spend(parts.length ** 2);
      for (const { node, role } of parts) if (role !== 'step') this.factors.add(node);
    }
    const isUsed = new Uint8Array(nothing + 1);
    const open: number[] = [];
    for (let n = 0; n < graph.size; n++) {
      this.isUnsigned[n] = Number(this.findsUnsigned(n));
      for (const operand of [a[n], b[n]]) {
        const isInner = !isUsed[operand] && this.isLinear(operand) && this.isLinear(n) && !constants.has(operand);
        [this.isInner[operand], isUsed[operand]] = [Number(isInner), 1];
      }
      const later = Math.max(a[n], b[n]);
      const varies = graph.op[n] === Op.SUB && !constants.has(a[n]) && !constants.has(b[n]);
      if (varies && !this.difference.has(later)) this.difference.set(later, n);
      if (graph.op[n] === Op.END) open.pop();
      if (graph.op[n] === Op.IF && open.push(n) > 1) this.noteEcho(n, open[open.length - 2]);
    }
  }

  /** If a select yields the lesser or the greater of the two numbers that its condition compares: `MIN` or `MAX`. */
  choiceOf(select: number, condition: number): Op {
    const { op, a, b, rounding } = this.plan.graph;
    const isNegated = op[condition] === Op.NOT;
    const test = isNegated ? a[condition] : condition;
    const difference = a[test];
    if (op[test] !== Op.NEGATIVE || op[difference] !== Op.SUB || rounding[difference] >= 0) return Op.SELECT;
    const [ifLess, otherwise] = isNegated ? [b[select], a[select]] : [a[select], b[select]];
    if (ifLess === a[difference] && otherwise === b[difference]) return Op.MIN;
    return ifLess === b[difference] && otherwise === a[difference] ? Op.MAX : Op.SELECT;
  }

  /** No rounding gives a number a minus sign, nor does a library function that keeps signs. */
  private findsUnsigned(n: number): boolean {
    const { graph, a, b, constants } = this.plan;
    const op = graph.op[n];
    const rounding = this.plan.rounder(n)?.rounding;
    if (rounding?.kind === 'library' && !rounding.floors.includes(0)) return false;
    if (op === Op.ABS || this.plan.operator(n) === SQUARE) return true;
    if (op === Op.LITERAL) return (constants.get(n)?.r?.lo ?? 0) > 0;
    return KEEPS_PLUS.includes(op) && this.isUnsigned[a[n]] === 1 && this.isUnsigned[b[n]] === 1;
  }

  isLinear(n: number): boolean {
    return LINEAR.includes(this.plan.graph.op[n]) && this.plan.operator(n) !== SQUARE;
  }

  /** The last step of a counted loop has no test. Its number lies as far on from this one as this one from the last. */
  private noteEcho(inner: number, outer: number): void {
    const { plan, echo } = this;
    const { a, b } = plan.graph;
    const [watched, earlier] = [inner, outer].map((start) => this.watchedBy(a[start]));
    if (watched <= outer || plan.operator(watched) !== plan.operator(earlier)) return;
    echo.set(watched, earlier);
    const next = 2 * watched - earlier;
    if (next > inner && next < b[b[inner]] && plan.operator(next) === plan.operator(watched)) echo.set(next, watched);
  }

  /** The number whose size a condition tests, as `d` in `|d| < 1e-12`. It is an operand's operand, and so on. */
  private watchedBy(condition: number): number {
    const { graph, constants, meter } = this.plan;
    const { op, a, b, rounding } = graph;
    const isTolerance = (n: number): boolean =>
      constants.has(n) || op[n] === Op.ADD || (op[n] === Op.MUL && (constants.has(a[n]) || constants.has(b[n])));
    for (let n = condition; ; meter.spend(1)) {
      if (op[n] === Op.AND || op[n] === Op.OR) n = constants.has(b[n]) ? a[n] : b[n];
      else if (op[n] === Op.SUB && rounding[n] < 0) n = isTolerance(a[n]) ? b[n] : a[n];
      else if (AROUND_WATCHED.includes(op[n])) n = a[n];
      else return n;
    }
  }
}
