/** The constant expressions of ranges, sizes and budgets, evaluated over the reals while reading. */

import { encloseConstant } from '../fp754/constants.js';
import { bitLength, Rational } from '../fp754/rational.js';
import { SourceError } from './errors.js';
import { MAX_CONSTANT_BITS, withCommas } from './limits.js';
import type { Expr, Location, Operator } from './program.js';
import { each, type Recursion, run } from './recursion.js';
import { quote, suggest } from './wording.js';

/** The ends are equal unless the value is irrational. */
export type Bounds = readonly [below: Rational, above: Rational];

/** Far more digits than any named format has. */
const IRRATIONAL_BITS = 192;

const bitsOf = ({ num, den }: Rational): number => Math.max(bitLength(num), bitLength(den));

function checkBits(bits: number, at: Location): void {
  if (bits <= MAX_CONSTANT_BITS) return;
  const limit = withCommas(MAX_CONSTANT_BITS);
  throw new SourceError(`this constant needs more than the limit of ${limit} binary digits; use a shorter one`, at);
}

export function wholePower(base: Rational, exponent: bigint, at: Location): Rational {
  const n = exponent < 0n ? -exponent : exponent;
  checkBits(Math.max(bitsOf(base) - 1, 1) * Number(n), at);
  return exponent < 0n ? Rational.of(base.den ** n, base.num ** n) : Rational.of(base.num ** n, base.den ** n);
}

function hull(values: Rational[]): Bounds {
  values.sort((a, b) => a.compare(b));
  return [values[0], values[values.length - 1]];
}

const holdsZero = ([below, above]: Bounds): boolean => below.sign <= 0 && above.sign >= 0;

/** Each of these operations is monotonic in each operand between the bounds, so its extremes are at the corners. */
function operate(operator: Operator, [a, b]: readonly Bounds[], at: Location): Bounds | undefined {
  const corners = (f: (x: Rational, y: Rational) => Rational): Bounds =>
    hull([...new Set(a)].flatMap((x) => [...new Set(b)].map((y) => f(x, y))));
  switch (operator) {
    case 'neg':
      return hull([...new Set(a)].map((x) => x.neg()));
    case 'add':
    case 'sub':
    case 'mul':
      return corners((x, y) => x[operator](y));
    case 'div':
      if (holdsZero(b)) throw new SourceError('this constant divides by zero; change the divisor', at);
      return corners((x, y) => x.div(y));
    case 'pow':
      if (!b[0].equals(b[1]) || !b[0].isInteger || holdsZero(a)) return undefined;
      return corners((x, n) => wholePower(x, n.num, at));
    default:
      return undefined;
  }
}

/** Evaluates expressions that may name `constants`, each of which is worked out once. */
export class ConstantEvaluator {
  private readonly values = new Map<string, Bounds | 'pending'>();

  constructor(
    private readonly constants: ReadonlyMap<string, Expr> = new Map(),
    private readonly builtins: ReadonlyMap<string, (at: Location) => Expr> = new Map(),
  ) {}

  declares(name: string): boolean {
    return this.constants.has(name);
  }

  bounds(expr: Expr): Bounds {
    return expr.kind === 'number' ? [expr.value, expr.value] : run(this.evaluate(expr, new Map()));
  }

  private *evaluate(expr: Expr, locals: ReadonlyMap<string, Bounds>): Recursion<Bounds> {
    switch (expr.kind) {
      case 'number':
        return [expr.value, expr.value];
      case 'constant':
        return encloseConstant(expr.name, IRRATIONAL_BITS);
      case 'name':
        return locals.get(expr.name) ?? (yield this.named(expr.name, expr.at));
      case 'let': {
        const inner = new Map(locals);
        for (const { name, value } of expr.bindings) {
          inner.set(String(name), yield this.evaluate(value, expr.sequential ? inner : locals));
        }
        return yield this.evaluate(expr.body, inner);
      }
      case 'apply': {
        const bounds = operate(expr.operator, yield* each(expr.operands, (e) => this.evaluate(e, locals)), expr.at);
        if (!bounds) break;
        checkBits(Math.max(...bounds.map(bitsOf)), expr.at);
        return bounds;
      }
    }
    throw new SourceError('expected a constant, made of numbers, pi, + - * / and whole powers', expr.at);
  }

  private *named(name: string, at: Location): Recursion<Bounds> {
    const known = this.values.get(name);
    if (known === 'pending') throw new SourceError(`${quote(name)} is defined by itself; give it a value`, at);
    if (known) return known;
    const definition = this.constants.get(name) ?? this.builtins.get(name)?.(at);
    if (!definition) {
      const advice = /^inf(inity)?$/i.test(name)
        ? 'ranges are finite, so write a number'
        : suggest(name, [...this.constants.keys(), ...this.builtins.keys()], 'write a number, or a named constant');
      throw new SourceError(`${quote(name)} is not a constant; ${advice}`, at);
    }
    this.values.set(name, 'pending');
    const value = yield this.evaluate(definition, new Map());
    this.values.set(name, value);
    return value;
  }
}
