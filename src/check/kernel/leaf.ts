/** The rule for a leaf: from what it assumes to a bound on each result. */

import { type Format, isNearest, isSubformat } from '../../fp754/format.js';
import { factorOf } from '../exactness/rule.js';
import { extentOf } from '../polynomials/bernstein.js';
import { Relations } from '../relations/relations.js';
import { ratioOf } from '../relations/relative.js';
import { errorModulo } from '../relations/wraps.js';
import { type Goal, type Graph, type Leaf, type Measure, Op } from '../statement.js';
import { Affine } from './affine.js';
import { type Premises, sweep } from './branches.js';
import { type Cuts, lastCut } from './cuts.js';
import { addUp, divUp, mulUp } from './directed.js';
import { Facts, Hazard, type Runs } from './facts.js';
import { encloseInput } from './forward.js';
// biome-ignore format: a line for each name would fill a page
import {
  add, ENTIRE, type Interval, Intervals, isBounded, isEmpty, isZero, mag, meet, middle, mig, mul, ONE, point, sub, width, ZERO,
} from './interval.js';
import { decide } from './narrow.js';
import type { Plan } from './plan.js';
import { idleNodes, type Method, Reuse } from './reuse.js';
import { power, quantumAt } from './rounding.js';

/** Each result gets a reverse sweep if there are this few, or if all those sweeps visit this few nodes. */
const FEW_RESULTS = 8;
const FEW_VISITS = 4e6;
/** An adjoint whose width is at most this share of its size counts as a number. */
const THIN = 1e-9;

export class Evaluator {
  /** After `bound`, unless it found the leaf empty: what it learned outside conditionals holds all over the leaf. */
  readonly facts: Facts;
  isEmpty = false;
  private readonly box: Intervals;
  private readonly adjoints: Intervals;
  private readonly reuse: Reuse;
  private readonly isIdle: Uint8Array | undefined;
  private affine: Affine | undefined;
  private relations: Relations | undefined;

  constructor(private readonly plan: Plan) {
    this.facts = new Facts(plan);
    this.box = new Intervals(plan.graph.inputCount);
    this.reuse = new Reuse(plan);
    this.isIdle = idleNodes(plan);
    this.adjoints = new Intervals(plan.nothing + 1);
  }

  /**
   * Bounds each result's error within the cuts, where the real values of some nodes outside conditionals are within
   * `known`, or throws a `Hazard`.
   */
  bound(
    goal: Goal,
    cuts: Cuts,
    { symbols, bernstein, relations, keepsSlopes }: Leaf,
    known?: Facts['known'],
  ): number[] {
    const { graph, inputs, meter } = this.plan;
    const premises = { cuts, isStable: goal.assumeStability };
    meter.spend(graph.results.length + cuts.real.size);
    for (let n = 0; n < inputs.length; n++) this.box.set(n, meet(inputs[n].range, cuts.real.get(n) ?? ENTIRE));
    if (relations) this.relations ??= new Relations(this.facts);
    this.facts.relations = relations ? this.relations : undefined;
    if (this.relations) this.relations.wraps = goal.period && new Map();
    this.facts.isContinued = goal.continuesReal === true;
    this.facts.keepsSlopes = keepsSlopes === true;
    this.facts.known = known;
    const last = lastCut(cuts);
    const mayBeInhabited = this.contract(premises, last);
    if (bernstein) this.facts.known = this.plan.polynomials(inputs.map((_, n) => extentOf(this.box.get(n))));
    const { isPlain, keepsForms } = this.plan;
    const hasOnlyBox =
      isPlain && last < graph.inputCount && !this.facts.known && !this.facts.knownErrors && !goal.period;
    const spared = hasOnlyBox && !keepsForms && (symbols > 0 || relations) ? this.spare(premises) : undefined;
    const isReusable = hasOnlyBox && !spared && (symbols === 0 || keepsForms);
    const method = isReusable ? [goal, inputs, symbols, relations, keepsSlopes] : undefined;
    const isInhabited = mayBeInhabited && this.forward(premises, symbols, graph.size, 'both', method, spared);
    const bounds = isInhabited ? this.measureAll(goal) : undefined;
    this.isEmpty = !bounds;
    return bounds ?? Array.from(graph.results, () => 0);
  }

  /** Missing if the two sweeps contradict each other, which shows that the leaf is empty. */
  private measureAll({ measure, period }: Goal): number[] | undefined {
    const bounds: number[] = [];
    for (const result of this.plan.graph.results) {
      const error = this.errorOf(result.node);
      if (isEmpty(error)) return undefined;
      const size =
        period && !isZero(error) ? errorModulo(this.facts.relations, result.node, error, period) : mag(error);
      bounds.push(this.measure(result, size, measure));
    }
    return bounds;
  }

  /** Evaluates the inputs, the precondition, and the body up to `to`, but for the nodes that are `spared` or reused. */
  private forward(
    premises: Premises,
    symbols: number,
    to: number,
    runs: Runs,
    method?: Method,
    spared?: Uint8Array,
  ): boolean {
    const { facts } = this;
    const { inputCount, bodyStart, precondition } = this.plan.graph;
    if (symbols > 0) this.affine ??= new Affine(facts);
    facts.affine = symbols > 0 ? this.affine : undefined;
    if (!this.reuse.start(facts.isKept, this.box, method)) facts.affine?.start(symbols);
    if (spared) facts.isKept.set(spared);
    facts.close();
    for (let n = 0; n < inputCount; n++) if (!facts.isKept[n] && !encloseInput(facts, n, this.box.get(n))) return false;
    const isMet = (): boolean =>
      sweep(facts, premises, inputCount, bodyStart, 'real') && decide(facts, precondition, 'real', true);
    const isInhabited = (precondition < 0 || isMet()) && sweep(facts, premises, bodyStart, to, runs);
    if (isInhabited) this.reuse.last = method;
    return isInhabited;
  }

  /** A first pass narrows the inputs by what is assumed of nodes up to `last`. If it meets a hazard, it shows nothing. */
  private contract(premises: Premises, last: number): boolean {
    const { inputCount, bodyStart, precondition } = this.plan.graph;
    if (precondition < 0 && last < inputCount) return true;
    // With relations the float run is most of the cost, and adds next to nothing.
    const { relations } = this.facts;
    const runs = relations ? 'real' : 'both';
    // Nor do they themselves, to a precondition alone.
    if (last < inputCount) this.facts.relations = undefined;
    try {
      if (!this.forward(premises, 0, Math.max(bodyStart, last + 1), runs)) return false;
      for (let n = 0; n < inputCount; n++) this.box.set(n, this.facts.r.get(n));
    } catch (error) {
      if (!(error instanceof Hazard)) throw error;
      this.plan.meter.spend(10);
    } finally {
      this.facts.relations = relations;
    }
    return true;
  }

  /** Idle nodes only have to be safe. If intervals alone show that, they are spared the leaf's dearer methods. */
  private spare(premises: Premises): Uint8Array | undefined {
    const { facts, plan, isIdle } = this;
    const { relations } = facts;
    facts.relations = undefined;
    try {
      return isIdle && this.forward(premises, 0, plan.graph.size, 'both') ? isIdle : undefined;
    } catch (error) {
      if (!(error instanceof Hazard)) throw error;
      return undefined;
    } finally {
      facts.relations = relations;
    }
  }

  /**
   * The reverse sweep. The result's error is at all times `error` plus the sum of `adjoint * e` over the nodes not yet
   * visited, and of `credit * d`. A visit substitutes `e = sa ea + sb eb + d`, or else the node's identity plus `d`,
   * or its expansion as a product.
   */
  private reverse(result: number): Interval {
    const { plan, facts, adjoints } = this;
    plan.meter.spend(result / 4);
    adjoints.clear(result);
    adjoints.set(result, ONE);
    const credits = new Map<number, Interval>();
    let error = ZERO;
    for (let n = result; n >= 0; n--) {
      let adjoint = adjoints.get(n);
      const credit = credits.size > 0 ? credits.get(n) : undefined;
      if (isZero(adjoint) && !credit) continue;
      if (facts.relations && !facts.isCut[n] && isBounded(adjoint) && width(adjoint) <= THIN * mig(adjoint)) {
        // The widths of adjoints never cancel, so even those from rounding would swamp a long linear recurrence.
        const centre = point(middle(adjoint));
        error = add(error, mul(sub(adjoint, centre), facts.e.get(n)));
        adjoint = centre;
      }
      const identity = facts.identity(n);
      const expansion = facts.relations?.expansions.get(n);
      const isCut = expansion || (facts.isCut[n] && !identity);
      if (isCut) error = add(error, mul(adjoint, expansion?.rest ?? facts.e.get(n)));
      error = add(error, mul(add(isCut ? ZERO : adjoint, credit ?? ZERO), facts.d.get(n)));
      if (expansion) for (const [factor, slope] of expansion.terms) this.handOn(factor, adjoint, slope);
      else if (identity) {
        for (const { node, weight } of identity.values) this.handOn(node, adjoint, point(weight));
        for (const slip of identity.slips)
          credits.set(slip.node, add(credits.get(slip.node) ?? ZERO, mul(adjoint, factorOf(facts, slip))));
      } else if (!isCut) {
        this.handOn(plan.a[n], adjoint, facts.sa.get(n));
        this.handOn(plan.b[n], adjoint, facts.sb.get(n));
      }
    }
    return error;
  }

  private handOn(operand: number, adjoint: Interval, slope: Interval): void {
    const { facts, adjoints } = this;
    if (!isZero(facts.e.get(operand))) adjoints.set(operand, add(adjoints.get(operand), mul(adjoint, slope)));
  }

  private errorOf(result: number): Interval {
    const { results, size } = this.plan.graph;
    if (this.facts.isAbsent(result)) return ZERO;
    const isAffordable = results.length <= FEW_RESULTS || results.length * size <= FEW_VISITS;
    return meet(this.facts.e.get(result), isAffordable ? this.reverse(result) : ENTIRE);
  }

  /**
   * The value nearest to a cast's operand is no further from it than the one nearest to the real result is. So the error
   * is at most half an ulp of the real result plus twice the operand's error, even where they lie in different binades.
   */
  private castUlps(node: number, format: Format, ulp: number): number {
    const { plan, facts } = this;
    const rounding = plan.graph.op[node] === Op.CAST ? plan.rounder(node)?.rounding : undefined;
    if (rounding?.kind !== 'correct' || !isNearest(rounding.mode) || !isSubformat(format, rounding.format))
      return Infinity;
    return addUp(0.5, divUp(mulUp(2, mag(facts.e.get(plan.a[node]))), ulp));
  }

  /** Neither a number's magnitude nor its ulp is less than at the smallest that it can be. */
  private measure({ node, format }: Graph['results'][number], error: number, measure: Measure): number {
    if (measure === 'absolute' || error === 0) return Math.abs(error);
    const least = mig(this.facts.r.get(node));
    const ulp = power(format.radix, quantumAt(least, format)).lo;
    const direct =
      measure === 'relative' ? divUp(error, least) : Math.min(divUp(error, ulp), this.castUlps(node, format, ulp));
    const { relations } = this.facts;
    // A number is less than radix^precision of its ulps.
    const unit = measure === 'relative' ? 1 : power(format.radix, format.precision).hi;
    return relations && least > 0 ? Math.min(direct, mulUp(mag(ratioOf(relations, node)), unit)) : direct;
  }
}
