/** Sums and products of Taylor models. Each holds the result of any numbers that its operands hold. */

import * as wide from '../../fp754/interval.js';
import { Rational } from '../../fp754/rational.js';
import { powerOfTwo } from '../../fp754/round.js';
import { addUp, binade, shiftUp } from '../kernel/directed.js';
import { type Interval, isPoint, middle } from '../kernel/interval.js';
import { type Model, NOUGHT, negated, orderOf, shifted, type Term, UP } from './model.js';
import type { Monomial, Monomials } from './monomial.js';

/** Coefficients have this many more binary digits than a model is meant to be accurate to, for what cancels later. */
const GUARD_DIGITS = 48;
/** A sum may have this many more again, so that adding a larger number seldom shifts every coefficient. */
const SPARE_DIGITS = 40;
/** With more, the product of two coefficients would be beyond the doubles. */
export const MOST_BITS = 400;
const MOST_DEGREE = 32;
export const MOST_TERMS = 200;

/** A sum of terms that is being collected. Only one may be, at any time. */
export class Sum {
  readonly monomials: Monomial[] = [];
  readonly coefficients: bigint[] = [];

  add(monomial: Monomial, coefficient: bigint): void {
    const { place } = monomial;
    if (place < this.monomials.length && this.monomials[place] === monomial) this.coefficients[place] += coefficient;
    else {
      monomial.place = this.monomials.push(monomial) - 1;
      this.coefficients.push(coefficient);
    }
  }
}

export const termOf = (monomial: Monomial, coefficient: bigint): Term => ({
  monomial,
  coefficient,
  value: Number(coefficient),
});

/** By insertion, since terms come nearly in order. */
function sortLargestFirst(terms: Term[]): void {
  for (let i = 1; i < terms.length; i++) {
    const term = terms[i];
    let j = i;
    for (; j > 0 && Math.abs(terms[j - 1].value) < Math.abs(term.value); j--) terms[j] = terms[j - 1];
    terms[j] = term;
  }
}

export class Arithmetic {
  /** Roughly the number of operations on coefficients so far. */
  work = 0;
  readonly digits: number;
  /** The highest that a term may have. */
  readonly degree: number;
  readonly one: Model;
  private readonly fractions = new Map<number, Model>();

  /** A term goes into the remainder if it is less than `2^-bits` of its model. */
  constructor(
    private readonly monomials: Monomials,
    readonly bits: number,
  ) {
    this.digits = bits + GUARD_DIGITS;
    this.degree = Math.min(MOST_DEGREE, Math.ceil(bits / 2));
    this.one = this.number(1);
  }

  /** Holds every number in `x`. */
  constant(x: wide.Interval): Model {
    if (x.lo === 0n && x.hi === 0n) return NOUGHT;
    const { lo, hi, scale } = wide.rescale(x, Math.max(x.scale, wide.order(x) - this.digits));
    const value = Number(lo);
    const terms = lo === 0n ? [] : [{ monomial: this.monomials.one, coefficient: lo, value }];
    return { terms, scale, slack: Number(hi - lo) * UP, norm: Math.abs(value) * UP };
  }

  rational(x: Rational): Model {
    return this.constant(wide.fromRational(x, this.digits));
  }

  /** For a finite double. */
  number(x: number): Model {
    if (x === 0) return NOUGHT;
    const scale = Number.isSafeInteger(x) ? 0 : binade(x) - 52;
    const value = shiftUp(x, -scale);
    const terms = [{ monomial: this.monomials.one, coefficient: BigInt(value), value }];
    return { terms, scale, slack: 0, norm: Math.abs(value) };
  }

  /** Holds every number up to `size * 2^scale` in magnitude. */
  error(size: number, scale: number): Model {
    const spare = binade(size) - 32;
    return size === 0 ? NOUGHT : { terms: [], scale: scale + spare, slack: shiftUp(size, -spare), norm: 0 };
  }

  /** Holds every number in a bounded interval. */
  within(x: Interval): Model {
    if (isPoint(x)) return this.number(x.lo);
    const centre = middle(x);
    const radius = Math.max(addUp(x.hi, -centre), addUp(centre, -x.lo));
    return this.add(this.number(centre), this.error(radius, 0));
  }

  /** Holds the number in a bounded interval that gives a fresh variable its value. */
  variable(x: Interval, variable: number): Model {
    if (isPoint(x)) return this.number(x.lo);
    const [lo, hi] = [shifted(this.number(x.lo), -1), shifted(this.number(x.hi), -1)];
    const unit = { terms: [termOf(this.monomials.of([variable]), 1n)], scale: 0, slack: 0, norm: 1 };
    return this.add(this.add(lo, hi), this.mul(this.sub(hi, lo), unit));
  }

  /** The model of these terms, with the slightest moved to the remainder. */
  gather(all: Term[], scale: number, slack: number): Model {
    let total = 0;
    for (const { value } of all) total += Math.abs(value);
    const slight = Math.max(total * powerOfTwo(-this.bits), slack / 64);
    sortLargestFirst(all);
    const terms: Term[] = [];
    let lost = slack;
    for (const term of all) {
      const { degree } = term.monomial;
      const size = Math.abs(term.value);
      const isKept = degree < 2 ? size > 0 : degree <= this.degree && size > slight;
      if (isKept && terms.length < MOST_TERMS) terms.push(term);
      else lost += size;
    }
    this.work += 8 + all.length * (1 + all.length / 64);
    return { terms, scale, slack: lost * UP, norm: total * UP };
  }

  /** In units of `2^scale`, which may be the finer only by a few times the digits. A digit that is dropped costs a unit. */
  rescaled(x: Model, scale: number): Pick<Model, 'terms' | 'slack'> {
    const gap = x.scale - scale;
    if (gap === 0) return x;
    const count = BigInt(gap);
    const factor = powerOfTwo(gap);
    const terms = x.terms.map(({ monomial, coefficient, value }) =>
      gap > 0
        ? { monomial, coefficient: coefficient << count, value: value * factor }
        : termOf(monomial, coefficient << count),
    );
    return { terms, slack: shiftUp(x.slack, gap) + (gap < 0 ? terms.length + 1 : 0) };
  }

  add(x: Model, y: Model): Model {
    const first = orderOf(x);
    const second = orderOf(y);
    if (first === -Infinity || second === -Infinity) return first < second ? y : x;
    const scale = Math.max(Math.min(x.scale, y.scale), Math.max(first, second) - this.digits - SPARE_DIGITS);
    const p = this.rescaled(x, scale);
    const q = this.rescaled(y, scale);
    const terms = p.terms.slice();
    for (let i = 0; i < terms.length; i++) terms[i].monomial.place = i;
    for (const term of q.terms) {
      const { monomial } = term;
      const isShared = monomial.place < p.terms.length && terms[monomial.place].monomial === monomial;
      if (isShared) terms[monomial.place] = termOf(monomial, terms[monomial.place].coefficient + term.coefficient);
      else terms.push(term);
    }
    return this.gather(terms, scale, p.slack + q.slack);
  }

  sub(x: Model, y: Model): Model {
    return this.add(x, negated(y));
  }

  /** Products of terms that are below `2^floor` go into the remainder too. */
  mul(x: Model, y: Model, floor = -Infinity): Model {
    const most = (x.norm + x.slack) * (y.norm + y.slack);
    if (most === 0) return NOUGHT;
    const scale = x.scale + y.scale;
    const slight = Math.max(most * powerOfTwo(-this.bits - 4), powerOfTwo(Math.max(floor - scale, -1)));
    const sum = new Sum();
    let slack = x.norm * y.slack + y.norm * x.slack + x.slack * y.slack;
    // The terms fall in size, so each of `x` takes no more of `y` than the one before. `rest` sums the others.
    let taken = y.terms.length;
    let rest = 0;
    for (const { monomial, coefficient, value } of x.terms) {
      const size = Math.abs(value);
      while (taken > 0 && size * Math.abs(y.terms[taken - 1].value) < slight) rest += Math.abs(y.terms[--taken].value);
      slack += size * rest;
      for (let j = 0; j < taken; j++)
        sum.add(monomial.times(y.terms[j].monomial), coefficient * y.terms[j].coefficient);
      this.work += taken;
    }
    const cut = Math.max(0, binade(most) + 1 - this.digits);
    const count = BigInt(cut);
    const terms = sum.monomials.map((monomial, i) => termOf(monomial, sum.coefficients[i] >> count));
    return this.gather(terms, scale + cut, slack * UP * powerOfTwo(-cut) + (cut > 0 ? terms.length + 1 : 0));
  }

  /** The fraction `p / q`. Series ask for the same ones over and over. */
  fraction(p: number, q: number): Model {
    const key = p * 65_536 + q;
    const model = this.fractions.get(key) ?? this.rational(Rational.of(BigInt(p), BigInt(q)));
    this.fractions.set(key, model);
    return model;
  }
}
