/** Shorthand for the expressions that statements are lowered to. Names that start with `%` are never the user's. */

import { Rational } from '../../fp754/rational.js';
import { apply, letIn, number, variable } from '../build.js';
import type { Binding, Expr, Location, Operator, Precision } from '../program.js';
import { asSubject } from './unsupported.js';

/** The value of a variable. */
export const name = variable;
export const list = (elements: readonly Expr[], at: Location): Expr => ({ kind: 'array', elements, at });
export const not = (operand: Expr, at: Location): Expr => ({ kind: 'not', operand, at });

export function conditional(condition: Expr, whenTrue: Expr, whenFalse: Expr, at: Location): Expr {
  return { kind: 'if', condition, whenTrue, whenFalse, at };
}

export function index(array: Expr, indices: readonly Expr[], at: Location): Expr {
  return indices.length === 0 ? array : { kind: 'index', array, indices, at };
}

export function annotate(precision: Precision, body: Expr): Expr {
  return { kind: 'annotate', context: { precision }, body, at: body.at };
}

/** A number that no format rounds. */
export function exact(value: Rational | bigint | number, at: Location): Expr {
  return annotate('real', number(value instanceof Rational ? value : Rational.of(BigInt(value)), at));
}

/**
 * One operation in `precision`. An annotation would reach into the operands too, and from there nothing leads back to
 * the function's own format, so operands that depend on it are evaluated outside.
 */
export function applyIn(precision: Precision, operator: Operator, operands: readonly Expr[], at: Location): Expr {
  const bindings: Binding[] = [];
  const closed = operands.map((value, i) => {
    if (value.kind === 'name' || (value.kind === 'annotate' && value.context.precision)) return value;
    bindings.push({ name: `%${i}`, value });
    return name(`%${i}`, value.at);
  });
  return letIn(bindings, annotate(precision, apply(operator, closed, at)), at);
}

/** An invalid operation in place of `what`, so that a bound proves that neither run gets there. */
export function failure(what: string, at: Location): Expr {
  return apply('sqrt', [exact(-1, at)], { ...at, standsFor: what });
}

/** A value that may be copied and overwritten, but not used. */
export function unset(construct: string, at: Location): Expr {
  return { kind: 'unsupported', construct: asSubject(construct), lazy: true, at };
}

/** An array of `length` copies of `element`. */
export function repeat(element: Expr, length: Expr, at: Location): Expr {
  return {
    kind: 'tensor',
    sequential: false,
    counters: [{ name: '%i', to: length }],
    accumulators: [],
    body: element,
    at,
  };
}

export function lengthOf(array: Expr, at: Location): Expr {
  return { kind: 'size', array, dimension: exact(0, at), at };
}

/** The array of `change` applied to each element. */
export function mapElements(array: Expr, change: (element: Expr) => Expr, at: Location): Expr {
  const source = name('%array', at);
  const body = repeat(change(index(source, [name('%i', at)], at)), lengthOf(source, at), at);
  return letIn([{ name: '%array', value: array }], body, at);
}

/** A subexpression, or the point at which names come into scope for the parts that follow. */
type Part = Expr | { readonly kind: 'binder'; readonly names: readonly string[] };

const binder = (names: string | readonly string[]): Part => ({ kind: 'binder', names: [names].flat() });

/** The parts of an expression built here, in order of scope. */
export function partsOf(expr: Expr): readonly Part[] {
  switch (expr.kind) {
    case 'apply':
    case 'call':
      return expr.operands;
    case 'compare':
    case 'and':
    case 'or':
      return [expr.left, expr.right];
    case 'not':
      return [expr.operand];
    case 'if':
      return [expr.condition, expr.whenTrue, expr.whenFalse];
    case 'let':
      return [...expr.bindings.flatMap((binding) => [binding.value, binder(binding.name)]), expr.body];
    case 'annotate':
      return [expr.body];
    case 'array':
      return expr.elements;
    case 'index':
      return [expr.array, ...expr.indices];
    case 'store':
      return [expr.array, ...expr.indices, expr.value];
    case 'size':
      return [expr.array];
    case 'tensor':
      return [expr.counters[0].to, binder(expr.counters[0].name), expr.body];
    case 'while': {
      const [state] = expr.accumulators;
      return [state.initial, binder(state.name), expr.condition, state.update, expr.body];
    }
    default:
      return [];
  }
}

export function freeNames(expr: Expr): Set<string> {
  const free = new Set<string>();
  const binders = new Map<string, number>();
  const pending: (Part | { readonly kind: 'release'; readonly names: readonly string[] })[] = [expr];
  for (let part = pending.pop(); part; part = pending.pop()) {
    if (part.kind === 'binder' || part.kind === 'release') {
      for (const bound of part.names) binders.set(bound, (binders.get(bound) ?? 0) + (part.kind === 'binder' ? 1 : -1));
    } else if (part.kind === 'name') {
      if (!binders.get(part.name)) free.add(part.name);
    } else {
      const parts = partsOf(part);
      pending.push({ kind: 'release', names: parts.flatMap((inner) => (inner.kind === 'binder' ? inner.names : [])) });
      for (const inner of parts.toReversed()) pending.push(inner);
    }
  }
  return free;
}
