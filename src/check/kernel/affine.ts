/** The rules that carry each node's real value and error as affine forms, beside the intervals. */

import { LIMITS } from '../limits.js';
import { mayRound } from '../ops.js';
import { CertificateError, Op } from '../statement.js';
import type { Facts, Run } from './facts.js';
import { type Form, Forms, rangeOfForm, ZERO_FORM } from './forms.js';
// biome-ignore format: a line for each name would fill a page
import {
  add, hull, type Interval, isBounded, isPoint, isZero, middle, mul, point, square, sub, width, ZERO,
} from './interval.js';
import { SQUARE } from './operators.js';

/** Only the latest constraints are kept, so that the cost of a node is bounded. */
const MOST_CONSTRAINTS = 12;

/** Any number will do for the part of a slope that goes into a form. */
const pivot = (slope: Interval, change: Interval): number => (isBounded(slope) && !isZero(change) ? middle(slope) : 0);

/** `slope change = pivot change + leftOver` */
const leftOver = (slope: Interval, change: Interval): Interval =>
  isPoint(slope) ? ZERO : mul(sub(slope, point(pivot(slope, change))), change);

/** A form takes about as much memory as this many terms more than it has. */
const OVERHEAD = 10;
const termsOf = (form: Form | undefined): number => (form ? form.symbols.length + OVERHEAD : 0);

export class Affine {
  private forms: Forms;
  private readonly real: (Form | undefined)[];
  private readonly error: (Form | undefined)[];
  /** After this node, nothing reads a node's forms. Forgetting a form is always sound. */
  private readonly lastUse: Int32Array;
  private terms = 0;

  constructor(private readonly facts: Facts) {
    const { graph, a, b, nothing, meter } = facts.plan;
    this.forms = new Forms(0, meter);
    this.real = new Array(nothing + 1).fill(undefined).fill(ZERO_FORM, nothing);
    this.error = this.real.slice();
    this.lastUse = new Int32Array(nothing + 1).fill(nothing, 0, graph.bodyStart).fill(nothing, nothing);
    for (let n = graph.bodyStart; n < graph.size; n++) {
      const until = mayRound(graph.op[n]) && !facts.plan.keepsForms ? n : nothing;
      this.lastUse[a[n]] = Math.max(this.lastUse[a[n]], until);
      this.lastUse[b[n]] = Math.max(this.lastUse[b[n]], until);
    }
  }

  /** For a sweep that sets each node's forms before any rule reads them, so those of an earlier leaf are never seen. */
  start(symbols: number): this {
    this.forms = new Forms(symbols, this.facts.plan.meter);
    return this;
  }

  formsOf(n: number): { readonly real: Form | undefined; readonly error: Form | undefined } {
    return { real: this.real[n], error: this.error[n] };
  }

  freshReal(n: number, r: Interval): void {
    this.set(this.real, n, this.forms.fresh(r));
  }

  freshError(n: number, e: Interval): void {
    this.set(this.error, n, this.forms.fresh(e));
  }

  /** For an `n` that equals `source` in every execution under consideration. */
  copy(n: number, source: number): void {
    this.set(this.real, n, this.real[source]);
    this.set(this.error, n, this.error[source]);
  }

  /** Makes the form of a real value in `r`, and encloses it again. `hasSlopes`: its operands are in the domain. */
  stepReal(n: number, twin: number, r: Interval, hasSlopes: boolean): Interval {
    const { facts, forms } = this;
    const same = twin < 0 ? undefined : this.real[twin];
    const known = same && facts.areOpposite(n, twin) ? forms.combine(-1, same, 0, ZERO_FORM, ZERO) : same;
    const form = known ?? (hasSlopes ? this.linearise(n, r) : undefined);
    this.set(this.real, n, form ?? forms.fresh(r));
    return forms.rangeWhere(form, facts.constraints);
  }

  /** Makes the form of an error in `e` that is `sa ea + sb eb + d`, and encloses it again. */
  stepError(n: number, sa: Interval, sb: Interval, d: Interval, e: Interval): Interval {
    const a = this.facts.plan.a[n];
    const b = this.facts.plan.b[n];
    const ea = this.facts.e.get(a);
    const eb = this.facts.e.get(b);
    const offset = add(add(d, leftOver(sa, ea)), leftOver(sb, eb));
    const form = this.forms.combine(pivot(sa, ea), this.error[a], pivot(sb, eb), this.error[b], offset);
    this.set(this.error, n, form ?? this.forms.fresh(e));
    return rangeOfForm(form);
  }

  release(n: number): void {
    const { a, b } = this.facts.plan;
    if (this.lastUse[a[n]] === n) this.forget(a[n]);
    if (this.lastUse[b[n]] === n) this.forget(b[n]);
  }

  /** Records that a run's value of `n` lies in `values`, on each side where its form does not show that. */
  constrain(n: number, run: Run, values: Interval): void {
    const { facts, forms } = this;
    const form = run === 'real' ? this.real[n] : forms.combine(1, this.real[n], 1, this.error[n], ZERO);
    const { lo, hi } = rangeOfForm(form);
    const above = lo < values.lo ? forms.combine(1, form, 0, ZERO_FORM, point(-values.lo)) : undefined;
    const below = hi > values.hi ? forms.combine(-1, form, 0, ZERO_FORM, point(values.hi)) : undefined;
    facts.constraints = [...facts.constraints, above, below].filter((c) => c !== undefined).slice(-MOST_CONSTRAINTS);
  }

  /** Encloses a real value under the present constraints. */
  value(n: number): Interval {
    return this.forms.rangeWhere(this.real[n], this.facts.constraints);
  }

  /** Encloses a run's value of `p` less the real value of `q`. */
  gap(run: Run, p: number, q: number): Interval {
    const { forms } = this;
    const real = forms.combine(1, this.real[p], -1, this.real[q], ZERO);
    return forms.rangeWhere(
      run === 'real' ? real : forms.combine(1, real, 1, this.error[p], ZERO),
      this.facts.constraints,
    );
  }

  /** `g(a, b) = g(p, q) + sa (a - p) + sb (b - q)`, by the slopes from the middle `(p, q)` of the operands. */
  private linearise(n: number, r: Interval): Form | undefined {
    const { plan } = this.facts;
    const op = plan.graph.op[n];
    const operator = plan.operator(n);
    const formA = this.real[plan.a[n]];
    const formB = this.real[plan.b[n]];
    const a = this.facts.r.get(plan.a[n]);
    const b = this.facts.r.get(plan.b[n]);
    if (!formA || !formB || !isBounded(a) || !isBounded(b)) return undefined;
    if (op === Op.ADD || op === Op.SUB) return this.forms.combine(1, formA, op === Op.ADD ? 1 : -1, formB, ZERO);

    const p = point(middle(a));
    const q = point(middle(b));
    const da = sub(a, p);
    const db = sub(b, q);
    const centre = operator.image(p, q);
    const secant = { ra: p, rb: q, r: centre, fa: a, fb: b, x: hull(r, centre) };
    const sa = operator.slopeA(secant);
    const sb = operator.slopeB(secant);
    // a^2 = p^2 + 2 p (a - p) + (a - p)^2
    const alpha = operator === SQUARE ? 2 * p.lo : pivot(sa, da);
    const beta = pivot(sb, db);
    const rest = operator === SQUARE ? square(da) : add(leftOver(sa, da), leftOver(sb, db));
    if (!(width(rest) < width(r))) return undefined;
    const offset = add(rest, sub(centre, add(mul(point(alpha), p), mul(point(beta), q))));
    return this.forms.combine(alpha, formA, beta, formB, offset);
  }

  private forget(n: number): void {
    this.set(this.real, n, undefined);
    this.set(this.error, n, undefined);
  }

  private set(column: (Form | undefined)[], n: number, form: Form | undefined): void {
    this.terms += termsOf(form) - termsOf(column[n]);
    if (this.terms > LIMITS.terms) throw new CertificateError('replaying it would take too much memory');
    column[n] = form;
  }
}
