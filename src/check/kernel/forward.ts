/**
 * The forward rules. Each encloses one node from its operands, and gives `false` if it finds that no execution under
 * consideration gets there. It throws a `Hazard` unless every one that does is safe.
 */

import { floatBy, realBy } from '../exactness/rule.js';
import { isNumeric, mayRound } from '../ops.js';
import { echoOf } from '../relations/echo.js';
import type { Parts } from '../relations/relations.js';
import { absolute, handOn, keepsSign, withRounding } from '../relations/relative.js';
import { exactFloatOf, relateError, relateReal, rootOfGrid } from '../relations/rules.js';
import { missesPole } from '../relations/signs.js';
import { Op } from '../statement.js';
import type { Constant } from './constants.js';
import { type Facts, Hazard, type Runs } from './facts.js';
// biome-ignore format: a line for each name would fill a page
import {
  add, contains, ENTIRE, hull, type Interval, interval, isBounded, isEmpty, isZero, max, meet, min, mul, neg, point,
  sub, width, within, ZERO,
} from './interval.js';
import { gridOfResult, isTestOfExactSum, round, roundResult } from './results.js';
import type { Rounded } from './rounding.js';

/** A node is cut, which is always sound, where its slopes give this much less than its other rules do, or its relations. */
const CUT_RATIO = 1.001;
const CUT_RATIO_FOR_RELATIONS = 16;

/** Lets a node's values narrow each other, since `f = r + e`. */
function reconcile({ r, f, e }: Facts, n: number): boolean {
  const error = e.get(n);
  if (isEmpty(error) || isEmpty(f.get(n))) return false;
  const float = meet(f.get(n), add(r.get(n), error));
  const real = meet(r.get(n), sub(float, error));
  r.set(n, real);
  f.set(n, float);
  return !(isEmpty(float) || isEmpty(real));
}

/** Records the rest of a node whose real value has been. */
function record(facts: Facts, n: number, { f, d, grid }: Rounded, e: Interval, parts: Parts | undefined): boolean {
  facts.f.set(n, f);
  facts.e.set(n, e);
  facts.d.set(n, d);
  facts.grid[n] = grid;
  if (facts.relations && !isEmpty(e)) relateError(facts.relations, n, parts ?? absolute(e));
  return reconcile(facts, n);
}

/** The same, for a node whose error is taken as a whole. */
function recordCut(facts: Facts, n: number, rounded: Rounded, e: Interval, parts?: Parts): boolean {
  facts.isCut[n] = 1;
  facts.affine?.freshError(n, e);
  return record(facts, n, rounded, e, parts);
}

/** For an input whose real value lies in `box`. */
export function encloseInput(facts: Facts, n: number, box: Interval): boolean {
  const { whole, rounded, isExact, drift, grid, floats = ENTIRE } = facts.plan.inputs[n];
  const rounder = facts.plan.rounder(n);
  facts.plan.spendOnNode(n);
  if (isEmpty(box)) return false;
  const candidates = whole ? interval(Math.ceil(box.lo), Math.floor(box.hi)) : box;
  const r = rounder && isExact ? rounder.valuesIn(candidates) : candidates;
  if (isEmpty(r)) return false;
  const x = meet(add(r, drift), floats);
  if (isEmpty(x)) return false;
  let float: Rounded;
  if (rounder && !rounded) {
    const f = meet(rounder.valuesIn(x), within(rounder.largest.hi));
    if (isEmpty(f)) return false;
    float = { f, d: ZERO, grid: Math.max(grid, rounder.gridOfValues(f)) };
  } else float = round(facts, n, x, grid, false);
  facts.publish(n);
  facts.affine?.freshReal(n, r);
  facts.r.set(n, r);
  const parts = facts.relations && withRounding(facts, n, absolute(drift), x, float.d, grid);
  return recordCut(facts, n, float, add(drift, float.d), parts);
}

const nearestIn = ({ lo, hi }: Interval, x: Interval): Interval => min(max(x, point(lo)), point(hi));

/** A test sees no error in an operand whose sign is the same in both runs. */
function seesNoError(facts: Facts, n: number): boolean {
  const { plan, relations } = facts;
  const isTest = plan.graph.op[n] === Op.NEGATIVE || plan.graph.op[n] === Op.ZERO;
  return isTestOfExactSum(facts, n) || (isTest && relations !== undefined && keepsSign(relations.partsOf(plan.a[n])));
}

/** Whether the result may depend on the sign of a zero. That of a zero `b` counts too. */
function readsSign({ plan, f, relations }: Facts, n: number): boolean {
  const a = plan.a[n];
  const b = plan.b[n];
  const hasPlus = relations?.structure.isUnsigned[a] && (b === plan.nothing || !contains(f.get(b), 0));
  return !hasPlus && plan.operator(n).readsSign(f.get(a), f.get(b));
}

/** Encloses `x - r` by the slopes, which it records, and by the operation's own rule. `linear` is what the slopes give. */
function driftOf(facts: Facts, n: number, x: Interval, isPastEdge: boolean): { drift: Interval; linear: number } {
  const { plan, r, f, e } = facts;
  const operator = plan.operator(n);
  const a = plan.a[n];
  const b = plan.b[n];
  const secant = { ra: r.get(a), rb: r.get(b), r: r.get(n), fa: f.get(a), fb: f.get(b), x };
  let ea = seesNoError(facts, n) ? ZERO : e.get(a);
  // The float operand is in the domain, so the nearest real one that is lies between the two.
  if (isPastEdge) {
    secant.ra = nearestIn(operator.edges, secant.ra);
    ea = hull(ea, ZERO);
  }
  const eb = e.get(b);
  const sa = isZero(ea) ? ZERO : operator.slopeA(secant);
  const sb = isZero(eb) ? ZERO : operator.slopeB(secant);
  const linear = add(mul(sa, ea), mul(sb, eb));
  facts.sa.set(n, sa);
  facts.sb.set(n, sb);
  const hasSlopes = isBounded(sa) && isBounded(sb) && !isPastEdge;
  return { drift: meet(linear, operator.drift(ea, eb, secant)), linear: hasSlopes ? width(linear) : Infinity };
}

/** What the real run has made of an operation: its result, that of the nearest operand in its domain, or nothing. */
type Meaning = 'defined' | 'continued' | 'unknown';

/** The float run's part of an operation: `e = drift + d`, where `drift = x - r` is what the operands hand on. */
function encloseFloat(facts: Facts, n: number, twin: number, meaning: Meaning, runs: Runs, known?: Rounded): boolean {
  const { plan, relations } = facts;
  const operator = plan.operator(n);
  const r = facts.r.get(n);
  const fa = facts.f.get(plan.a[n]);
  const fb = facts.f.get(plan.b[n]);
  if (!operator.isDefined(fa, fb)) throw new Hazard(n, 'an undefined operation in the float run');
  const isSigned = readsSign(facts, n);
  let x = facts.meetExact(operator.image(fa, fb), n, twin);
  if (isSigned) x = hull(x, neg(x));
  if (relations) x = meet(x, exactFloatOf(relations, n, x));
  if (isEmpty(x)) return false;

  const handed = meaning === 'unknown' || isSigned ? undefined : driftOf(facts, n, x, meaning === 'continued');
  const linear = handed?.linear ?? Infinity;
  let drift = meet(sub(x, r), handed?.drift ?? ENTIRE);
  if (isEmpty(drift)) return false;
  let isLinear = linear < Infinity && linear <= CUT_RATIO * width(facts.keepsSlopes && handed ? handed.drift : drift);
  let parts = relations && absolute(drift);
  if (relations && handed && meaning === 'defined') {
    ({ parts, drift } = handOn(relations, n, x, drift));
    isLinear &&= linear <= CUT_RATIO_FOR_RELATIONS * width(drift);
  }
  const identity = runs === 'both' ? facts.identity(n) : undefined;
  const recovered = identity && floatBy(facts, identity);
  if (recovered) {
    x = meet(x, recovered.x);
    drift = meet(drift, recovered.drift);
  }
  x = meet(x, add(r, drift));
  if (relations) x = meet(x, rootOfGrid(facts, n, x));
  if (isEmpty(drift) || isEmpty(x)) return false;

  const rounded = roundResult(facts, n, x, known);
  if (isEmpty(rounded.d) || isEmpty(rounded.f)) return false;
  const e = add(drift, rounded.d);
  if (parts) parts = withRounding(facts, n, parts, x, rounded.d, gridOfResult(facts, n));
  if (!isLinear) return recordCut(facts, n, rounded, e, parts);
  facts.isCut[n] = 0;
  const affine = facts.affine?.stepError(n, facts.sa.get(n), facts.sb.get(n), rounded.d, e);
  const error = meet(affine ? meet(e, affine) : e, facts.knownErrors?.get(n) ?? ENTIRE);
  return record(facts, n, rounded, error, parts);
}

/** Encloses the float value and the error of an operation of both runs again, from what is now known. */
export function encloseAgain(facts: Facts, n: number): boolean {
  const { plan, r, f, e } = facts;
  if (!isNumeric(plan.graph.op[n]) || plan.constants.has(n)) return true;
  if (![r, f].every((values) => plan.operator(n).isDefined(values.get(plan.a[n]), values.get(plan.b[n])))) return true;
  plan.spendOnNode(n);
  const [float, error] = [f.get(n), e.get(n)];
  if (!encloseFloat(facts, n, -1, 'defined', 'both')) return false;
  f.set(n, meet(f.get(n), float));
  e.set(n, meet(e.get(n), error));
  return reconcile(facts, n);
}

/** For a literal, or an operation whose values are both known exactly. */
function encloseConstant(facts: Facts, n: number, constant: Constant | undefined): boolean {
  const rounded = round(facts, n, facts.r.get(n), -Infinity, false, constant?.rounded);
  return recordCut(facts, n, rounded, constant?.e ?? rounded.d);
}

const UNKNOWN: Rounded = { f: ENTIRE, d: ENTIRE, grid: -Infinity };

/**
 * For a literal or an operation, whose first real operand less its second is assumed to lie in `order`. An input on
 * which the precondition is undefined does not meet it.
 */
export function enclose(facts: Facts, n: number, runs: Runs, order: Interval): boolean {
  const { plan, affine, relations } = facts;
  const operator = plan.operator(n);
  const constant = plan.constants.get(n);
  const isInBody = n >= plan.graph.bodyStart;
  plan.spendOnNode(n);
  const ra = facts.r.get(plan.a[n]);
  const rb = facts.r.get(plan.b[n]);
  const isInDomain = constant?.r !== undefined || operator.isDefined(ra, rb);
  const isDefined = isInDomain || (relations !== undefined && missesPole(relations, n));
  const meaning = isDefined ? 'defined' : isInBody && facts.isPastEdge(n) ? 'continued' : 'unknown';
  if (meaning === 'unknown' && runs !== 'float' && isInBody)
    throw new Hazard(n, 'an undefined operation in the real run');

  // Outside its domain, an operation of a shadow gives zero. The image of a square root holds that already.
  const hasImage = meaning !== 'unknown' || plan.graph.op[n] === Op.SQRT;
  let r = constant?.r ?? (hasImage ? operator.image(isDefined ? ra : nearestIn(operator.edges, ra), rb) : ENTIRE);
  if (relations) r = relateReal(relations, n, r, isDefined, order);
  const identity = runs === 'both' ? facts.identity(n) : undefined;
  if (identity) r = meet(r, realBy(facts, identity));
  if (facts.known) r = meet(r, facts.known.get(n) ?? ENTIRE);
  const twin = facts.twinOf(n);
  facts.publish(n);
  r = facts.meetReal(r, n, twin);
  const hasSlopes = isInDomain && !constant?.r && mayRound(plan.graph.op[n]);
  if (affine && !isEmpty(r)) r = meet(r, affine.stepReal(n, twin, r, hasSlopes));
  if (isEmpty(r)) return false;
  facts.r.set(n, r);
  if (relations) facts.r.set(n, meet(r, echoOf(relations, n)));
  if (isEmpty(facts.r.get(n))) return false;

  if (runs === 'real') return recordCut(facts, n, UNKNOWN, ENTIRE);
  const isReached =
    plan.graph.op[n] === Op.LITERAL || constant?.e
      ? encloseConstant(facts, n, constant)
      : encloseFloat(facts, n, twin, meaning, runs, constant?.rounded);
  if (runs === 'both') affine?.release(n);
  return isReached;
}
