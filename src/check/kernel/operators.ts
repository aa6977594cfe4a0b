/** What the kernel knows about each operation `g(a, b)`. One with a single operand ignores `b`. */

import { Op } from '../statement.js';
import { addUp, binade, shiftDown, shiftUp } from './directed.js';
import * as on from './elementary.js';
// biome-ignore format: a line for each name would fill a page
import {
  abs, add, contains, div, ENTIRE, HALF, hull, type Interval, interval, isBounded, isEmpty, isInside, isPoint, isZero, mag, max,
  meet, mig, min, mul, NON_NEGATIVE, neg, ONE, point, signedRoot, sqrt, square, sub, TWO, UNIT, within, ZERO,
} from './interval.js';

/** Encloses two points of the domain and the results there: `r = g(ra, rb)` and `x = g(fa, fb)`. */
export interface Secant {
  readonly ra: Interval;
  readonly rb: Interval;
  readonly r: Interval;
  readonly fa: Interval;
  readonly fb: Interval;
  readonly x: Interval;
}

type Unary = (a: Interval) => Interval;
type Binary<Result = Interval> = (a: Interval, b: Interval) => Result;

export interface Operator {
  /** True only if all these operands are in the domain. */
  readonly isDefined: Binary<boolean>;
  /** Encloses the results, for operands that are. */
  readonly image: Binary;
  /** False only if `a` is no zero whose sign would negate the result. */
  readonly readsSign: Binary<boolean>;
  /** Slopes with `x - r = sa (fa - ra) + sb (fb - rb)`. Where they are unbounded, that is all that they say. */
  readonly slopeA: (secant: Secant) => Interval;
  readonly slopeB: (secant: Secant) => Interval;
  /** Encloses `x - r`, given `fa - ra` and `fb - rb`. */
  readonly drift: (ea: Interval, eb: Interval, secant: Secant) => Interval;
  /** Each encloses one operand, given the result `z` and both operands. */
  readonly invertA: (z: Interval, a: Interval, b: Interval) => Interval;
  readonly invertB: (z: Interval, a: Interval, b: Interval) => Interval;
  /** Encloses the results that lie in `z`, for an operation that leaves a gap among them. */
  readonly imageWithin: (z: Interval, a: Interval, b: Interval) => Interval;
  /** How the grid of the result follows from those of the operands. */
  readonly grid: 'none' | 'finest' | 'product' | 'square' | 'quotient' | 'shifted' | 'whole';
  /** The result has no more digits than the longer operand. */
  readonly keepsDigits: boolean;
  /** It is zero at zero, and within `|a|` times itself of `a` wherever `|a| <= 1/4`. */
  readonly isNearIdentity: boolean;
  /** A closed domain, at whose ends it is continuous. A real run that is continued takes the nearest operand in it. */
  readonly edges: Interval;
}

const anything = (): Interval => ENTIRE;
const MINUS_ONE = point(-1);

/** Every row has the same fields in the same order, which keeps V8's look-ups quick. */
const operator = (image: Binary, rules: Partial<Operator>): Operator => ({
  image: rules.image ?? image,
  isDefined: rules.isDefined ?? (() => true),
  readsSign: rules.readsSign ?? (() => false),
  slopeA: rules.slopeA ?? anything,
  slopeB: rules.slopeB ?? (() => ZERO),
  drift: rules.drift ?? anything,
  invertA: rules.invertA ?? anything,
  invertB: rules.invertB ?? anything,
  grid: rules.grid ?? 'none',
  imageWithin: rules.imageWithin ?? ((z) => z),
  keepsDigits: rules.keepsDigits ?? false,
  isNearIdentity: rules.isNearIdentity ?? false,
  edges: rules.edges ?? ENTIRE,
});

/** The result is one of the operands, up to sign. */
const COPIES = { grid: 'finest', keepsDigits: true } as const;

/** The members of `a` whose magnitude is in `size`. */
const withMagnitude = (a: Interval, size: Interval): Interval =>
  interval(a.lo > -size.lo ? size.lo : -size.hi, a.hi < size.lo ? -size.lo : size.hi);

/** The numbers whose product with some `b` is in `z`: any at all, if both can be zero. */
const cofactor = (z: Interval, b: Interval): Interval => (contains(z, 0) && contains(b, 0) ? ENTIRE : div(z, b));

const reciprocal: Unary = (a) => div(ONE, a);

/** Whether both points have `a <= b`, or both have `a >= b`. */
const isALeast = ({ ra, rb, fa, fb }: Secant): boolean => ra.hi <= rb.lo && fa.hi <= fb.lo;
const isBLeast = ({ ra, rb, fa, fb }: Secant): boolean => rb.hi <= ra.lo && fb.hi <= fa.lo;

/** A minimum or a maximum changes by a weighted mean of its operands' changes. */
function choice(image: Binary, picksA: typeof isALeast, picksB: typeof isALeast, invert: Binary): Operator {
  const slopeA = (secant: Secant): Interval => (picksA(secant) ? ONE : picksB(secant) ? ZERO : UNIT);
  return operator(image, {
    ...{ ...COPIES, slopeA, slopeB: (secant) => sub(ONE, slopeA(secant)), drift: hull },
    ...{ invertA: (z, _, b) => invert(z, b), invertB: (z, a) => invert(z, a) },
  });
}

const minimum = choice(min, isALeast, isBLeast, (z, other) => (other.lo > z.hi ? z : interval(z.lo, Infinity)));
const maximum = choice(max, isBLeast, isALeast, (z, other) => (other.hi < z.lo ? z : interval(-Infinity, z.hi)));

/** Rounding to a whole number is monotonic, and its steps are at least 1 apart. */
function staircase(step: (x: number) => number): Operator {
  const mostSteps = (distance: number): number => (distance > 0 ? Math.floor(addUp(distance, 1)) : 0);
  const drift: Unary = (ea) => interval(-mostSteps(-ea.lo), mostSteps(ea.hi));
  return operator((a) => interval(step(a.lo), step(a.hi)), { drift, grid: 'whole', keepsDigits: true });
}

/** `Math.round` is exact, and takes a tie upwards. */
export const roundAway = (x: number): number => (x < 0 ? -Math.round(-x) : Math.round(x));
export const roundEven = (x: number): number => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));

/** `a - n b` for `n = step(a / b)`. It is no larger than either operand, and lies on the finer of their grids. */
function residue(step: (x: number) => number, limit: Binary): Operator {
  const { image: toWhole } = staircase(step);
  const quotient: Binary = (a, b) => toWhole(div(a, b), ZERO);
  const quotients = ({ ra, rb, fa, fb }: Secant): Interval => hull(quotient(ra, rb), quotient(fa, fb));
  return operator((a, b) => meet(meet(sub(a, mul(quotient(a, b), b)), within(mag(a))), limit(a, b)), {
    ...COPIES,
    isDefined: (_, b) => b.lo > 0 || b.hi < 0,
    slopeA: (secant) => (isPoint(quotients(secant)) ? ONE : ENTIRE),
    slopeB: (secant) => (isPoint(quotients(secant)) ? neg(quotients(secant)) : ENTIRE),
    imageWithin: (z, a, b) => {
      const { lo, hi } = quotient(a, b);
      if (hi - lo !== 1) return z;
      const [before, after] = [lo, hi].map((n) => meet(z, sub(a, mul(point(n), b))));
      return isEmpty(before) ? after : isEmpty(after) ? before : z;
    },
  });
}

const truncated: Unary = (b) => interval(Math.trunc(b.lo), Math.trunc(b.hi));

/** `a 2^k`, for the whole numbers in `k`, whose ends are whole. */
const shifted: Binary = (a, k) =>
  interval(shiftDown(a.lo, a.lo < 0 ? k.hi : k.lo), shiftUp(a.hi, a.hi > 0 ? k.hi : k.lo));

const exponents: Unary = (a) => interval(binade(mig(a)), isBounded(a) ? binade(mag(a)) : Infinity);

/**
 * By the mean value theorem, the slope is the derivative somewhere between the two points. The derivative may use
 * `y`, which holds the values there if the function is monotonic.
 */
function smooth(image: Unary, derivative: (a: Interval, y: Interval) => Interval, rest?: Partial<Operator>): Operator {
  return operator(image, { slopeA: ({ ra, fa, r, x }) => derivative(hull(ra, fa), hull(r, x)), ...rest });
}

const definedOn = (domain: Interval): Partial<Operator> => ({ isDefined: (a) => isInside(a, domain), edges: domain });
const NEAR_IDENTITY = { isNearIdentity: true };
const POSITIVE: Partial<Operator> = { isDefined: (a) => a.lo > 0 };
const onePlusSquare: Unary = (a) => add(ONE, square(a));
const oneMinusSquare: Unary = (a) => meet(sub(ONE, square(a)), UNIT);
const asinSlope: Unary = (a) => reciprocal(sqrt(oneMinusSquare(a)));
/** asin changes most at an end, by `acos(1 - e)`, which is at most `sqrt(2 e + 2 e^2)`. */
const asinDrift: Unary = (e) => signedRoot(mul(mul(TWO, e), add(ONE, abs(e))));
const hasNoPole = (a: Interval): boolean => isBounded(on.tan(a));
const touchesCut: Binary<boolean> = (y, x) => contains(y, 0) && x.lo <= 0;

/** A partial derivative, anywhere on the segment between the two points. */
const partial =
  (derivative: Binary) =>
  ({ ra, rb, fa, fb }: Secant): Interval =>
    derivative(hull(ra, fa), hull(rb, fb));

/** Below -1 / e, which is the least value of `x exp x`. */
export const LEAST_X_EXP_X = -0.36788;

/** For `b > 0`, `a^b log a` is `x exp x` over `b`. */
const powSlopeB = partial((a, b) =>
  meet(mul(on.pow(a, b), on.log(a)), interval(b.lo > 0 ? div(point(LEAST_X_EXP_X), b).lo : -Infinity, Infinity)),
);

/** A power between 0 and 1 changes most from a base of zero. The exponent changes after the base has. */
function powDrift(ea: Interval, eb: Interval, secant: Secant): Interval {
  if (secant.rb.lo <= 0 || secant.rb.hi > 1 || !isBounded(ea)) return ENTIRE;
  const most = (change: number): number => (change > 0 ? on.pow(point(change), secant.rb).hi : 0);
  return add(interval(-most(-ea.lo), most(ea.hi)), isZero(eb) ? ZERO : mul(powSlopeB(secant), eb));
}

/** The angle is smooth on the upper half of the plane, its edge included, but for the origin. */
const overNorm = (y: Interval, x: Interval, top: Interval): Interval =>
  touchesCut(y, x) && (y.lo < 0 || x.hi >= 0) ? ENTIRE : div(top, add(square(x), square(y)));

const identity = operator((a) => a, { ...COPIES, slopeA: () => ONE, invertA: (z) => z });

/** A node times itself: `f^2 - r^2 = (f + r) (f - r)`. */
export const SQUARE = operator(square, {
  slopeA: ({ ra, fa }) => add(ra, fa),
  invertA: (z, a) => withMagnitude(a, sqrt(z)),
  grid: 'square',
});

export const OPERATORS: Readonly<Record<number, Operator>> = {
  [Op.LITERAL]: identity,
  [Op.CAST]: identity,
  [Op.NEG]: operator(neg, { ...COPIES, slopeA: () => MINUS_ONE, invertA: neg }),
  [Op.ABS]: operator(abs, {
    ...COPIES,
    slopeA: partial((a) => (a.lo >= 0 ? ONE : a.hi <= 0 ? MINUS_ONE : within(1))),
    invertA: (z, a) => withMagnitude(a, z),
  }),
  [Op.ADD]: operator(add, {
    ...{ slopeA: () => ONE, slopeB: () => ONE, grid: 'finest' },
    ...{ invertA: (z, _, b) => sub(z, b), invertB: (z, a) => sub(z, a) },
  }),
  [Op.SUB]: operator(sub, {
    ...{ slopeA: () => ONE, slopeB: () => MINUS_ONE, grid: 'finest' },
    ...{ invertA: (z, _, b) => add(z, b), invertB: (z, a) => sub(a, z) },
  }),
  // fa fb - ra rb = fb (fa - ra) + ra (fb - rb)
  [Op.MUL]: operator(mul, {
    ...{ slopeA: ({ fb }) => fb, slopeB: ({ ra }) => ra, grid: 'product' },
    ...{ invertA: (z, _, b) => cofactor(z, b), invertB: (z, a) => cofactor(z, a) },
  }),
  // fa / fb - r = ((fa - ra) - r (fb - rb)) / fb
  [Op.DIV]: operator(div, {
    isDefined: (_, b) => b.lo > 0 || b.hi < 0,
    ...{ slopeA: ({ fb }) => reciprocal(fb), slopeB: ({ r, fb }) => neg(div(r, fb)), grid: 'quotient' },
    ...{ invertA: (z, _, b) => mul(z, b), invertB: (z, a) => cofactor(a, z) },
  }),
  // sqrt f - sqrt r = (f - r) / (sqrt f + sqrt r), which is at most sqrt |f - r| in size.
  [Op.SQRT]: operator(sqrt, {
    ...definedOn(NON_NEGATIVE),
    invertA: square,
    slopeA: ({ r, x }) => reciprocal(add(r, x)),
    drift: signedRoot,
  }),
  [Op.MIN]: minimum,
  [Op.MAX]: maximum,
  [Op.SIGN]: operator((a) => interval(a.lo < 0 ? -1 : 1, a.hi < 0 ? -1 : 1), {
    readsSign: (a) => contains(a, 0),
    grid: 'whole',
  }),
  [Op.FLOOR]: staircase(Math.floor),
  [Op.CEIL]: staircase(Math.ceil),
  [Op.TRUNC]: staircase(Math.trunc),
  [Op.ROUND_AWAY]: staircase(roundAway),
  [Op.ROUND_EVEN]: staircase(roundEven),
  [Op.FMOD]: residue(Math.trunc, (a, b) => interval(a.lo < 0 ? -mag(b) : 0, a.hi > 0 ? mag(b) : 0)),
  [Op.REMAINDER]: residue(roundEven, (_, b) => mul(within(mag(b)), HALF)),
  // fa 2^j - ra 2^k = 2^j (fa - ra) + ra (2^j - 2^k)
  [Op.LDEXP]: operator((a, b) => shifted(a, truncated(b)), {
    slopeA: ({ fb }) => shifted(ONE, truncated(fb)),
    slopeB: ({ rb, fb }) => (isPoint(truncated(hull(rb, fb))) ? ZERO : ENTIRE),
    invertA: (z, _, b) => shifted(z, neg(truncated(b))),
    grid: 'shifted',
  }),
  [Op.LOGB]: operator(exponents, {
    isDefined: (a) => a.lo > 0 || a.hi < 0,
    invertA: (z, a) => withMagnitude(a, shifted(ONE, interval(Math.ceil(z.lo), Math.floor(z.hi) + 1))),
    grid: 'whole',
  }),

  [Op.EXP]: smooth(on.exp, (_, y) => y, { invertA: on.log }),
  [Op.EXP2]: smooth(on.exp2, (_, y) => mul(y, on.LN2)),
  [Op.EXPM1]: smooth(on.expm1, on.exp, NEAR_IDENTITY),
  [Op.LOG]: smooth(on.log, reciprocal, { ...POSITIVE, invertA: on.exp }),
  [Op.LOG2]: smooth(on.log2, (a) => reciprocal(mul(a, on.LN2)), POSITIVE),
  [Op.LOG10]: smooth(on.log10, (a) => reciprocal(mul(a, on.LN10)), POSITIVE),
  [Op.LOG1P]: smooth(on.log1p, (a) => reciprocal(add(ONE, a)), { ...NEAR_IDENTITY, isDefined: (a) => a.lo > -1 }),
  [Op.POW]: operator(on.pow, {
    isDefined: (a, b) => a.lo > 0 || (a.lo === 0 && b.lo > 0),
    slopeA: partial((a, b) => mul(b, on.pow(a, sub(b, ONE)))),
    ...{ slopeB: powSlopeB, drift: powDrift },
  }),
  // It changes most across zero, by 2 cbrt(e / 2).
  [Op.CBRT]: smooth(on.cbrt, (_, y) => reciprocal(mul(point(3), square(y))), {
    drift: (e) => mul(TWO, on.cbrt(hull(mul(e, HALF), ZERO))),
  }),
  [Op.SIN]: smooth(on.sin, on.cos, NEAR_IDENTITY),
  [Op.COS]: smooth(on.cos, (a) => neg(on.sin(a))),
  [Op.TAN]: smooth(on.tan, (a, y) => (hasNoPole(a) ? onePlusSquare(y) : ENTIRE), {
    ...NEAR_IDENTITY,
    isDefined: hasNoPole,
  }),
  [Op.ASIN]: smooth(on.asin, asinSlope, { ...definedOn(within(1)), ...NEAR_IDENTITY, drift: asinDrift }),
  [Op.ACOS]: smooth(on.acos, (a) => neg(asinSlope(a)), { ...definedOn(within(1)), drift: (e) => neg(asinDrift(e)) }),
  [Op.ATAN]: smooth(on.atan, (a) => reciprocal(onePlusSquare(a)), NEAR_IDENTITY),
  [Op.ATAN2]: operator(on.atan2, {
    readsSign: touchesCut,
    slopeA: partial((y, x) => overNorm(y, x, x)),
    slopeB: partial((y, x) => overNorm(y, x, neg(y))),
  }),
  [Op.SINH]: smooth(on.sinh, on.cosh, NEAR_IDENTITY),
  [Op.COSH]: smooth(on.cosh, on.sinh),
  [Op.TANH]: smooth(on.tanh, (_, y) => oneMinusSquare(y), NEAR_IDENTITY),
  [Op.ASINH]: smooth(on.asinh, (a) => reciprocal(sqrt(onePlusSquare(a))), NEAR_IDENTITY),
  // It changes most at 1, by acosh(1 + e) <= sqrt(2 e).
  [Op.ACOSH]: smooth(on.acosh, (a) => reciprocal(sqrt(sub(square(a), ONE))), {
    ...definedOn(interval(1, Infinity)),
    drift: (e) => signedRoot(mul(TWO, e)),
  }),
  [Op.ERF]: smooth(on.erf, on.slopeOfErf),
  [Op.ERFC]: smooth(on.erfc, (a) => neg(on.slopeOfErf(a))),
  [Op.ATANH]: smooth(on.atanh, (a) => reciprocal(oneMinusSquare(a)), {
    ...NEAR_IDENTITY,
    isDefined: (a) => mag(a) < 1,
  }),

  // The test can turn true only as its operand falls, and false only as it rises.
  [Op.NEGATIVE]: operator((a) => interval(Number(a.hi < 0), Number(a.lo < 0)), {
    drift: (ea) => interval(ea.hi > 0 ? -1 : 0, ea.lo < 0 ? 1 : 0),
  }),
  [Op.ZERO]: operator((a) => interval(Number(isZero(a)), Number(contains(a, 0))), {}),
  [Op.NOT]: operator((a) => sub(ONE, a), { slopeA: () => MINUS_ONE, invertA: (z) => sub(ONE, z) }),
  [Op.AND]: minimum,
  [Op.OR]: maximum,
};
