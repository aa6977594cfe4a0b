/** Expressions that several languages write differently and mean alike. */

import { Rational } from '../fp754/rational.js';
import { SourceError } from './errors.js';
import { MAX_EXPANSION, withCommas } from './limits.js';
import type { Binding, Expr, Location, Operator, Relation } from './program.js';

export const variable = (name: string, at: Location): Expr => ({ at, kind: 'name', name });
export const number = (value: Rational, at: Location): Expr => ({ at, kind: 'number', value });
export const whole = (value: number, at: Location): Expr => number(Rational.of(BigInt(value)), at);
export const boolean = (value: boolean, at: Location): Expr => ({ at, kind: 'boolean', value });
export const unsupported = (construct: string, at: Location): Expr => ({ at, kind: 'unsupported', construct });

export function apply(operator: Operator, operands: readonly Expr[], at: Location): Expr {
  return { at, kind: 'apply', operator, operands };
}

export function compare(relation: Relation, left: Expr, right: Expr, at: Location): Expr {
  return { at, kind: 'compare', relation, left, right };
}

/** `body` after each of `bindings` in turn. */
export function letIn(bindings: readonly Binding[], body: Expr, at: Location): Expr {
  return bindings.length === 0 ? body : { at, kind: 'let', sequential: true, bindings, body };
}

/** All of the conditions, or any of them. */
export function junction(kind: 'and' | 'or', conditions: readonly Expr[], at: Location): Expr {
  if (conditions.length === 0) return boolean(kind === 'and', at);
  return conditions.reduce((left, right) => ({ at, kind, left, right }));
}

const isAtom = ({ kind }: Expr): boolean => kind === 'name' || kind === 'number' || kind === 'constant';

/** Evaluates each operand once, however often `use` mentions it. No language has names like the temporaries'. */
export function once(operands: readonly Expr[], at: Location, use: (values: Expr[]) => Expr): Expr {
  const bindings: Binding[] = [];
  const values = operands.map((value) => {
    if (isAtom(value)) return value;
    const name = `#${bindings.length}`;
    bindings.push({ name, value });
    return variable(name, value.at);
  });
  return letIn(bindings, use(values), at);
}

/** `a < b <= c` as `a < b and b <= c`. `link` compares operand `i` with the next. */
export function chain(operands: readonly Expr[], at: Location, link: (a: Expr, b: Expr, i: number) => Expr): Expr {
  const links = (values: readonly Expr[]): Expr => {
    let all = values.length < 2 ? boolean(true, at) : link(values[0], values[1], 0);
    for (let i = 1; i + 1 < values.length; i++)
      all = { at, kind: 'and', left: all, right: link(values[i], values[i + 1], i) };
    return all;
  };
  return operands.length === 2 || operands.every(isAtom) ? links(operands) : once(operands, at, links);
}

/** A positive whole literal as the exponent stands for products, `(x * x) * x`; any other exponent calls `pow`. */
export function power(base: Expr, exponent: Expr, at: Location): Expr {
  if (exponent.kind !== 'number' || !exponent.value.isInteger || exponent.value.sign <= 0) {
    return apply('pow', [base, exponent], at);
  }
  const factors = exponent.value.num;
  if (factors > MAX_EXPANSION) {
    throw new SourceError(`'^' multiplies out at most ${withCommas(MAX_EXPANSION)} factors; use pow(x, n)`, at);
  }
  return once([base], at, ([x]) => {
    let product = x;
    for (let i = 1; i < factors; i++) product = apply('mul', [product, x], at);
    return product;
  });
}
