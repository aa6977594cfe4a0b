/** The nodes for comparisons and Boolean connectives. */

import { Rational } from '../../fp754/rational.js';
import type { Location, Relation } from '../../syntax/program.js';
import { Op } from '../graph.js';
import { nodeOf, unrounded } from './operations.js';
import type { Scope, Unfolding } from './scope.js';
import { type Scalar, Test, type Truth } from './values.js';

const isKnownZero = (x: Scalar): boolean => x instanceof Rational && x.sign === 0;

const test = ({ builder }: Unfolding, op: Op, a: number, b: number, at: Location): Test =>
  new Test(builder.node(op, a, b, -1, at));

const difference = (scope: Scope, x: Scalar, y: Scalar, at: Location): Scalar =>
  isKnownZero(y) ? x : unrounded(scope, at, Op.Sub, x, y);

export function less(scope: Scope, x: Scalar, y: Scalar, at: Location): Truth {
  if (x instanceof Rational && y instanceof Rational) return x.compare(y) < 0;
  const negative = isKnownZero(x) ? unrounded(scope, at, Op.Neg, y) : difference(scope, x, y, at);
  return test(scope.unfolding, Op.Negative, nodeOf(scope, negative, at), -1, at);
}

function equal(scope: Scope, x: Scalar, y: Scalar, at: Location): Truth {
  if (x instanceof Rational && y instanceof Rational) return x.equals(y);
  return test(scope.unfolding, Op.Zero, nodeOf(scope, isKnownZero(x) ? y : difference(scope, x, y, at), at), -1, at);
}

/** `x <= y` is the negation of `y < x` except at a NaN, which no run with a bound meets. */
function atMost(scope: Scope, x: Scalar, y: Scalar, at: Location): Truth {
  const { unfolding } = scope;
  if (unfolding.inPrecondition || !unfolding.forEvaluation) return not(unfolding, less(scope, y, x, at), at);
  return connect(unfolding, Op.Or, less(scope, x, y, at), equal(scope, x, y, at), at);
}

export function compare(scope: Scope, relation: Relation, x: Scalar, y: Scalar, at: Location): Truth {
  switch (relation) {
    case '<':
      return less(scope, x, y, at);
    case '>':
      return less(scope, y, x, at);
    case '<=':
      return atMost(scope, x, y, at);
    case '>=':
      return atMost(scope, y, x, at);
    case '==':
      return equal(scope, x, y, at);
    case '!=':
      return not(scope.unfolding, equal(scope, x, y, at), at);
  }
}

export function not(unfolding: Unfolding, p: Truth, at: Location): Truth {
  if (typeof p === 'boolean') return !p;
  const { op, a } = unfolding.builder;
  return op[p.node] === Op.Not ? new Test(a[p.node]) : test(unfolding, Op.Not, p.node, -1, at);
}

/** Joins two conditions that have both been executed. */
export function connect(unfolding: Unfolding, op: Op.And | Op.Or, p: Truth, q: Truth, at: Location): Truth {
  const decisive = op === Op.Or;
  if (typeof p === 'boolean') return p === decisive ? p : q;
  if (typeof q === 'boolean') return q === decisive ? q : p;
  return p.node === q.node ? p : test(unfolding, op, p.node, q.node, at);
}

export function equivalent(unfolding: Unfolding, p: Truth, q: Truth, at: Location): Truth {
  const neither = not(unfolding, connect(unfolding, Op.Or, p, q, at), at);
  return connect(unfolding, Op.Or, connect(unfolding, Op.And, p, q, at), neither, at);
}
