/** The nodes for each numeric operation of a program. */

import { isSubformat, type RoundingMode } from '../../fp754/format.js';
import { Rational } from '../../fp754/rational.js';
import { roundUnbounded } from '../../fp754/round.js';
import type { Location, Operator } from '../../syntax/program.js';
import { Op } from '../graph.js';
import type { LibraryFunction } from '../libm/profiles.js';
import { type RoundingContext, UNROUNDED } from './contexts.js';
import { knownResult } from './known.js';
import type { Scope } from './scope.js';
import { MINUS_ZERO, type Scalar } from './values.js';

/** IEEE 754 requires these to be correctly rounded. */
// biome-ignore format: a table
const BASIC = {
  add: Op.Add, sub: Op.Sub, mul: Op.Mul, div: Op.Div, neg: Op.Neg, abs: Op.Abs, sqrt: Op.Sqrt, cast: Op.Cast,
  min: Op.Min, max: Op.Max, floor: Op.Floor, ceil: Op.Ceil, trunc: Op.Trunc, round: Op.RoundAway,
  fmod: Op.Fmod, remainder: Op.Remainder, ldexp: Op.Ldexp, logb: Op.Logb,
} as const;

// biome-ignore format: a table
const LIBRARY = {
  exp: Op.Exp, exp2: Op.Exp2, expm1: Op.Expm1, log: Op.Log, log2: Op.Log2, log10: Op.Log10, log1p: Op.Log1p,
  pow: Op.Pow, cbrt: Op.Cbrt, sin: Op.Sin, cos: Op.Cos, tan: Op.Tan, asin: Op.Asin, acos: Op.Acos, atan: Op.Atan,
  atan2: Op.Atan2, sinh: Op.Sinh, cosh: Op.Cosh, tanh: Op.Tanh, asinh: Op.Asinh, acosh: Op.Acosh, atanh: Op.Atanh,
  erf: Op.Erf, erfc: Op.Erfc,
} as const;

const isBasic = (operator: Operator): operator is keyof typeof BASIC => operator in BASIC;

export const TO_WHOLE: Readonly<Record<RoundingMode, Op>> = {
  nearestEven: Op.RoundEven,
  nearestAway: Op.RoundAway,
  toPositive: Op.Ceil,
  toNegative: Op.Floor,
  toZero: Op.Trunc,
};

/** Past this, the exact products of a power would be too long to evaluate, and `Pow` takes over. */
const MAX_WHOLE_POWER = 4096n;

/** The node of a number. A known one is marked with the context's format where that holds it. */
export function nodeOf({ unfolding: { builder }, context }: Scope, x: Scalar, at: Location): number {
  if (typeof x === 'number') return x;
  const constant = builder.constant(x, context.holds(x) ? context.rounding : -1, at);
  return x === MINUS_ZERO ? builder.negatedConstant(constant, at) : constant;
}

export function literal({ unfolding, context }: Scope, value: Rational, at: Location): Scalar {
  return context.holds(value) ? value : unfolding.builder.literal(value, context.rounding, at);
}

/** One operation, correctly rounded in `context`. */
function operate(scope: Scope, context: RoundingContext, at: Location, op: Op, x: Scalar, y?: Scalar): Scalar {
  const known = typeof x !== 'number' && typeof y !== 'number' ? knownResult(op, x, y ?? x, context) : undefined;
  if (known) return known;
  const a = nodeOf(scope, x, at);
  return scope.unfolding.builder.node(op, a, y === undefined ? -1 : nodeOf(scope, y, at), context.rounding, at);
}

export const unrounded = (scope: Scope, at: Location, op: Op, x: Scalar, y?: Scalar): Scalar =>
  operate(scope, UNROUNDED, at, op, x, y);

const rounded = (scope: Scope, at: Location, op: Op, x: Scalar, y?: Scalar): Scalar =>
  operate(scope, scope.context, at, op, x, y);

/** The exact result of a library function, as one operation on nodes or known numbers. */
type Exactly = readonly [op: Op, x: Scalar, y?: Scalar];

function call(
  scope: Scope,
  name: LibraryFunction,
  operands: readonly Scalar[],
  at: Location,
  [op, x, y]: Exactly,
): Scalar {
  const { unfolding, context } = scope;
  const { library } = unfolding.contexts;
  const rounding = library.rounding(context, name, operands, at);
  if (rounding === context.rounding) return rounded(scope, at, op, x, y);
  const [a, b] = [nodeOf(scope, x, at), y === undefined ? -1 : nodeOf(scope, y, at)];
  if (library.mayFold(name, operands)) {
    unfolding.contractions++;
    return unfolding.builder.fresh(op, a, b, rounding, at);
  }
  return name === 'hypot' ? library.norm(a, operands, rounding, at) : unfolding.builder.node(op, a, b, rounding, at);
}

/** Whether `x` is a node whose float value the context is certain to hold. */
function fits({ unfolding: { builder }, context: { precision } }: Scope, x: Scalar): boolean {
  if (typeof x !== 'number') return false;
  if (precision === 'real') return true;
  return builder.rounding[x] >= 0 && isSubformat(builder.roundings.items[builder.rounding[x]].format, precision);
}

/** `x` to a whole power, by squaring. */
function exactPower(scope: Scope, x: Scalar, exponent: bigint, at: Location): Scalar {
  if (exponent < 0n) return unrounded(scope, at, Op.Div, Rational.ONE, exactPower(scope, x, -exponent, at));
  if (exponent <= 1n) return exponent === 0n ? Rational.ONE : x;
  const half = exactPower(scope, x, exponent / 2n, at);
  const square = unrounded(scope, at, Op.Mul, half, half);
  return exponent % 2n === 0n ? square : unrounded(scope, at, Op.Mul, square, x);
}

function wholePower(scope: Scope, x: Scalar, exponent: Rational, at: Location): Scalar {
  const power = call(scope, 'pow', [x, exponent], at, [Op.Cast, exactPower(scope, x, exponent.num, at)]);
  if (typeof power === 'number') scope.unfolding.contexts.contraction?.notePower(power);
  return power;
}

/** An operand of a sum, as a compiler that fuses may deliver it. */
function summand({ unfolding }: Scope, x: Scalar): Scalar {
  const copy = typeof x === 'number' ? unfolding.contexts.contraction?.copyOf(x) : undefined;
  if (copy !== undefined) unfolding.contractions++;
  return copy ?? x;
}

/** An index such as `floor(i / 3)` is known if both runs agree on it, although they do not agree on the quotient. */
function wholeQuotient({ unfolding: { builder }, context }: Scope, toWhole: Op, x: Scalar): Rational | undefined {
  if (typeof x !== 'number' || builder.op[x] !== Op.Div || builder.rounding[x] < 0) return undefined;
  const [dividend, divisor] = [builder.constantAt(builder.a[x]), builder.constantAt(builder.b[x])];
  if (dividend === undefined || divisor === undefined || dividend.sign * divisor.sign <= 0) return undefined;
  const { format, mode } = builder.roundings.items[builder.rounding[x]];
  const quotient = dividend.div(divisor);
  const [real, float] = [quotient, roundUnbounded(quotient, format, mode)].map((q) =>
    knownResult(toWhole, q, q, context),
  );
  return real && float?.equals(real) ? real : undefined;
}

export function applyOperator(scope: Scope, operator: Operator, at: Location, operands: readonly Scalar[]): Scalar {
  const x = operands[0];
  const y = operands[1];
  switch (operator) {
    case 'add':
    case 'sub':
      return rounded(scope, at, BASIC[operator], summand(scope, x), summand(scope, y));
    case 'cast':
      if (!fits(scope, x)) break;
      scope.unfolding.contexts.resultFormats.widen(x as number, scope.context.precision);
      return x;
    case 'fma':
      return rounded(scope, at, Op.Add, unrounded(scope, at, Op.Mul, x, y), operands[2]);
    case 'fdim':
      return rounded(scope, at, Op.Max, unrounded(scope, at, Op.Sub, x, y), Rational.ZERO);
    case 'copysign': {
      const magnitude = (fits(scope, x) ? rounded : unrounded)(scope, at, Op.Abs, x);
      return rounded(scope, at, Op.Mul, magnitude, rounded(scope, at, Op.Sign, y));
    }
    case 'floor':
    case 'ceil':
    case 'trunc':
    case 'round':
      return wholeQuotient(scope, BASIC[operator], x) ?? rounded(scope, at, BASIC[operator], x);
    case 'nearbyint':
      return rounded(scope, at, TO_WHOLE[scope.context.mode], x);
    case 'hypot': {
      const squares = operands.map((operand) => exactPower(scope, operand, 2n, at));
      const sum = squares.reduce((total, square) => unrounded(scope, at, Op.Add, total, square));
      return call(scope, operator, operands, at, [Op.Sqrt, sum]);
    }
    case 'pow':
      if (typeof y === 'number' || !y.isInteger || y.abs().num > MAX_WHOLE_POWER) break;
      return wholePower(scope, x, y, at);
  }
  return isBasic(operator)
    ? rounded(scope, at, BASIC[operator], x, y)
    : call(scope, operator, operands, at, [LIBRARY[operator], x, y]);
}
