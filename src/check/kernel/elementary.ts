/**
 * The elementary functions, from series with their remainders. ECMAScript promises no accuracy for its own, so none is
 * used. Each takes an interval within the closure of its domain, and contains its values there.
 */

import { type ConstantName, encloseConstant } from '../../fp754/constants.js';
import * as errorFunction from '../../fp754/error-function.js';
import { fromRational, toBracket } from '../../fp754/interval.js';
import { Rational } from '../../fp754/rational.js';
import { powerOfTwo } from '../../fp754/round.js';
import { binade, divDown, divUp, mulDown, mulUp, nextDown, nextUp, shiftDown, shiftUp } from './directed.js';
// biome-ignore format: a line for each name would fill a page
import {
  abs, add, between, contains, div, EMPTY, ENTIRE, HALF, hull, type Interval, interval, isZero, mag, meet, mul, 
  NON_NEGATIVE, neg,ONE, point, sqrt, square, sub, TWO, within, ZERO,
} from './interval.js';

type Enclosure = (x: Interval) => Interval;

const constant = (name: ConstantName): Interval => between(...encloseConstant(name, 64));

const PI = constant('PI');
export const LN2 = constant('LN2');
const HALF_PI = mul(PI, HALF);

/** Stands for a function's limit where that is infinite. */
const BEYOND = interval(Number.MAX_VALUE, Infinity);

/** `x - k c` for a constant below 2. It is cut into pieces of 22 bits, whose products with `|k| < 2^31` are exact. */
function reducer(name: ConstantName): (x: number, k: number) => Interval {
  let [lo, hi] = encloseConstant(name, 128);
  const [first, second, third] = [21, 43, 65].map((bits) => {
    const piece = Number(lo.mul(Rational.power(2, bits)).floor()) * powerOfTwo(-bits);
    [lo, hi] = [lo, hi].map((end) => end.sub(Rational.fromDouble(piece)));
    return piece;
  });
  const last = between(lo, hi);
  return (x, k) =>
    sub(sub(sub(sub(point(x), point(k * first)), point(k * second)), point(k * third)), mul(point(k), last));
}

const lessLn2s = reducer('LN2');
const lessRightAngles = reducer('PI_2');

/**
 * The series `1 + z c(1) (1 + z c(2) (1 + ...))`, where `c <= 1` and `|z c| <= 1/2`, so that each bracket is within 1
 * of 1. The inner brackets are summed in doubles at one end of `z`. A step shrinks the error before it by `|z c|`, and
 * adds at most `2^-51` by rounding and twice the width of `z`. `slack` is double that, to cover its own rounding too.
 */
function series(terms: number, c: (k: number) => readonly [numerator: number, denominator: number]): Enclosure {
  const first = div(point(c(1)[0]), point(c(1)[1]));
  const ratios = Array.from({ length: terms - 1 }, (_, i) => c(terms - i)).map(([p, q]) => p / q);
  return (z) => {
    const slack = powerOfTwo(-50) + 4 * (z.hi - z.lo);
    let inner = 1;
    let error = 1;
    for (let i = 0; i < ratios.length; i++) {
      inner = 1 + z.lo * ratios[i] * inner;
      error = mag(z) * ratios[i] * error + slack;
    }
    return add(ONE, mul(mul(z, first), add(point(inner), within(error))));
  };
}

const expm1OverX = series(13, (k) => [1, k + 1]);
const sinOverX = series(9, (k) => [1, 2 * k * (2 * k + 1)]);
const cosSeries = series(9, (k) => [1, 2 * k * (2 * k - 1)]);
const atanhOverX = series(12, (k) => [2 * k - 1, 2 * k + 1]);

const expm1NearZero = (x: Interval): Interval => mul(x, expm1OverX(x));
const atanhNearZero = (x: Interval): Interval => mul(x, atanhOverX(square(x)));

/** A function that increases takes its extremes at the ends. */
function increasing(at: (x: number) => Interval): Enclosure {
  return (x) => (x.lo === x.hi ? at(x.lo) : interval(at(x.lo).lo, at(x.hi).hi));
}

/** An odd increasing function, from its values at `x >= 0`. */
const odd = (at: (x: number) => Interval): Enclosure => increasing((x) => (x < 0 ? neg(at(-x)) : at(x)));

/** `2^k e^r` */
function scaledExp(k: number, r: Interval): Interval {
  const { lo, hi } = add(ONE, expm1NearZero(r));
  return interval(shiftDown(lo, k), shiftUp(hi, k));
}

/** Past this, an exponential is beyond the doubles either way: its enclosure there ends in 0 or infinity already. */
const saturate = (x: number): number => Math.max(-1100, Math.min(x, 1100));

/** `2^shift e^x` */
function expAt(x: number, shift: number): Interval {
  const k = Math.round(saturate(x) / LN2.lo) | 0;
  return scaledExp(k + shift, lessLn2s(saturate(x), k));
}

export const exp = increasing((x) => expAt(x, 0));

export const exp2 = increasing((x) => {
  const k = Math.round(saturate(x));
  return scaledExp(k, mul(sub(point(saturate(x)), point(k)), LN2));
});

export const expm1 = increasing((x) => (Math.abs(x) < 0.35 ? expm1NearZero(point(x)) : sub(expAt(x, 0), ONE)));

/** `log(1 + x) = 2 atanh(x / (2 + x))` */
const log1pNearZero = (x: Interval): Interval => mul(TWO, atanhNearZero(div(x, add(TWO, x))));

/** A logarithm, from its value at `2^k m` in terms of `k` and `log m`, where `m` is within a factor 1.42 of 1. */
function logarithm(combine: (k: Interval, logM: Interval) => Interval): (x: number) => Interval {
  return (x) => {
    if (x <= 0) return neg(BEYOND);
    if (x === Infinity) return BEYOND;
    const e = binade(x);
    const m = x / powerOfTwo(e);
    return m > Math.SQRT2
      ? combine(point(e + 1), log1pNearZero(sub(point(m / 2), ONE)))
      : combine(point(e), log1pNearZero(sub(point(m), ONE)));
  };
}

const logAt = logarithm((k, logM) => add(mul(k, LN2), logM));

export const log = increasing(logAt);
export const log2 = increasing(logarithm((k, logM) => add(k, div(logM, LN2))));
export const LN10 = logAt(10);

/** The powers of ten that are doubles. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, k) => Number(Rational.power(10, k).num));

export const log10 = increasing((x) =>
  POWERS_OF_TEN.includes(x) ? point(POWERS_OF_TEN.indexOf(x)) : div(logAt(x), LN10),
);

const onePlus = (x: number): Interval => add(ONE, point(x));

const HUGE = powerOfTwo(60);

/** From `HUGE` on, `log(1 + x)` is within `1 / x` of `log x`, as `asinh x` and `acosh x` are of `log 2x`. */
const logOfHuge = (x: number): Interval => add(logAt(x), within(1 / HUGE));

export const log1p = increasing((x) => {
  if (x > HUGE) return logOfHuge(x);
  return x > -0.29 && x < 0.41 ? log1pNearZero(point(x)) : log(onePlus(x));
});

/** `x^y = 2^(y log2 x)`, which at `x = 0` is the limit. */
export const pow = (x: Interval, y: Interval): Interval => (x.hi <= 0 && y.lo > 0 ? ZERO : exp2(mul(y, log2(x))));

/** Any guess will do, since each end is checked: `c^3 <= x` if `c^2 <= x / c`. */
export const cbrt = odd((x) => {
  if (x === 0) return ZERO;
  if (x === Infinity) return BEYOND;
  const guess = exp(div(logAt(x), point(3))).lo;
  const above = (c: number): number => (mulDown(c, c) >= divUp(x, c) ? c : above(nextUp(c)));
  const below = (c: number): number => (mulUp(c, c) <= divDown(x, c) ? c : below(nextDown(c)));
  const lo = below(above(guess + (x / (guess * guess) - guess) / 3));
  return interval(lo, above(lo));
});

/** `x = k pi/2 + r`, with `|r| < 0.79`. */
interface Angle {
  readonly k: number;
  readonly r: Interval;
}

const LARGEST_ANGLE = powerOfTwo(31);

function angleOf(x: number): Angle {
  const k = Math.round(x / HALF_PI.lo) | 0;
  return { k, r: lessRightAngles(x, k) };
}

/** `sin(x + turn pi/2)` */
function sinAt({ k, r }: Angle, turn: number): Interval {
  const z = neg(square(r));
  const value = (k + turn) & 1 ? cosSeries(z) : mul(r, sinOverX(z));
  return (k + turn) & 2 ? neg(value) : value;
}

/** Whether `j pi/2` may lie between two angles, for some `j` that is `residue` modulo 4. */
function passes(from: Angle, to: Angle, residue: number): boolean {
  const first = from.r.lo > 0 ? from.k + 1 : from.k;
  const last = to.r.hi < 0 ? to.k - 1 : to.k;
  return first + ((residue - first) & 3) <= last;
}

/** A sine is monotonic between its peaks and troughs. */
function wave(x: Interval, turn: number): Interval {
  if (mag(x) > LARGEST_ANGLE) return within(1);
  const from = angleOf(x.lo);
  const to = angleOf(x.hi);
  const ends = hull(sinAt(from, turn), sinAt(to, turn));
  return interval(passes(from, to, 3 - turn) ? -1 : ends.lo, passes(from, to, 1 - turn) ? 1 : ends.hi);
}

export const sin = (x: Interval): Interval => wave(x, 0);
export const cos = (x: Interval): Interval => wave(x, 1);

/** Unbounded unless `x` is free of poles, between which it increases. */
export function tan(x: Interval): Interval {
  if (mag(x) > LARGEST_ANGLE) return ENTIRE;
  const [from, to] = [angleOf(x.lo), angleOf(x.hi)];
  if (passes(from, to, 1) || passes(from, to, 3)) return ENTIRE;
  return hull(div(sinAt(from, 0), sinAt(from, 1)), div(sinAt(to, 0), sinAt(to, 1)));
}

/** Halves the angle until the series is quick: `tan(t/2) = tan t / (1 + sqrt(1 + tan^2 t))`. */
function atanUpToOne(x: Interval): Interval {
  if (x.hi < 0.2) return mul(x, atanhOverX(neg(square(x))));
  return mul(TWO, atanUpToOne(div(x, add(ONE, sqrt(add(ONE, square(x)))))));
}

export const atan = odd((x) => (x > 1 ? sub(HALF_PI, atanUpToOne(div(ONE, point(x)))) : atanUpToOne(point(x))));

/** `tan(t/2) = sin t / (1 + cos t)` */
export const asin = odd((x) => mul(TWO, atanUpToOne(div(point(x), add(ONE, sqrt(mul(onePlus(x), onePlus(-x))))))));

/** `tan^2(t/2) = (1 - cos t) / (1 + cos t)` */
const acosOfNegated = increasing((x) => (x === 1 ? PI : mul(TWO, atan(sqrt(div(onePlus(x), onePlus(-x)))))));

export const acos = (x: Interval): Interval => acosOfNegated(neg(x));

/** The angle of `(x, y)`, which is pi on the negative axis and jumps there. */
export function atan2(y: Interval, x: Interval): Interval {
  if (contains(y, 0) && x.lo <= 0 && (x.hi >= 0 || y.lo < 0)) return within(PI.hi);
  if (y.hi < 0) return neg(atan2(neg(y), x));
  if (isZero(x)) return HALF_PI;
  const toTheRight = (side: Interval): Interval => atan(div(y, meet(side, NON_NEGATIVE)));
  return hull(x.hi > 0 ? toTheRight(x) : EMPTY, x.lo < 0 ? sub(PI, toTheRight(neg(x))) : EMPTY);
}

export const sinh = odd((x) => (x < 1 ? mul(point(x), sinOverX(square(point(x)))) : sub(expAt(x, -1), expAt(-x, -1))));

const coshOfMagnitude = increasing((x) => meet(add(expAt(x, -1), expAt(-x, -1)), interval(1, Infinity)));

export const cosh = (x: Interval): Interval => coshOfMagnitude(abs(x));

export const tanh = odd((x) => {
  const e = expm1(mul(point(x), point(-2)));
  return div(neg(e), add(TWO, e));
});

/** `x + sqrt(x^2 + 1) = 1 + x + x^2 / (1 + sqrt(x^2 + 1))` */
export const asinh = odd((x) => {
  if (x > HUGE) return add(logOfHuge(x), LN2);
  const squared = square(point(x));
  return log1p(add(point(x), div(squared, add(ONE, sqrt(add(squared, ONE))))));
});

/** With `d = x - 1`, `x + sqrt(x^2 - 1) = 1 + d + sqrt(d (d + 2))`. */
export const acosh = increasing((x) => {
  if (x > HUGE) return add(logOfHuge(x), LN2);
  const d = sub(point(x), ONE);
  return log1p(add(d, sqrt(mul(d, add(d, TWO)))));
});

/** `(1 + x) / (1 - x) = 1 + 2x / (1 - x)` */
export const atanh = odd((x) => (x >= 1 ? BEYOND : mul(HALF, log1p(div(point(2 * x), onePlus(-x))))));

/** In big integers. Past 28, either function is nearer to its limit than any double is. */
const exactly = (g: typeof errorFunction.erf, x: number): Interval =>
  between(...toBracket(g(fromRational(Rational.fromDouble(Math.max(-28, Math.min(x, 28))), 64), 40)));

export const erf = increasing((x) => meet(exactly(errorFunction.erf, x), within(1)));
const erfcOfNegated = increasing((x) => meet(exactly(errorFunction.erfc, -x), interval(0, 2)));
export const erfc = (x: Interval): Interval => erfcOfNegated(neg(x));

const TWO_OVER_ROOT_PI = constant('M_2_SQRTPI');
export const slopeOfErf = (x: Interval): Interval => mul(TWO_OVER_ROOT_PI, exp(neg(square(x))));
