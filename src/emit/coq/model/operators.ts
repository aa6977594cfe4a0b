/** The model of `Operators.v`. */

import type { ComputeNode, Run } from '../program.js';
import { DERIVATIVES, integer, isDefinedOn, PI, VALUES } from './elementary.js';
import {
  absolute,
  add,
  allLe,
  around,
  div,
  ENTIRE,
  type Enclosure,
  hull,
  MINUS_ONE,
  maximum,
  minimum,
  mul,
  neg,
  ONE,
  root,
  square,
  sub,
  symmetric,
  ZERO,
} from './enclosure.js';
import { type Bounds, cut, EITHER, FAILS, type Form, HOLDS, type Store, UNKNOWN } from './facts.js';
import { either, INTEGRAL, product, reciprocal, SHAPELESS, type Shape, sum } from './shape.js';

export function image(store: Store, run: Run, { operation, operands: [a, b, c] }: ComputeNode): Enclosure {
  const x = (k: number): Enclosure => store[k].bounds[run];
  switch (operation.name) {
    case 'Literal':
      return around(operation.value);
    case 'Pi':
      return PI;
    case 'Cast':
      return x(a);
    case 'Neg':
      return neg(x(a));
    case 'Abs':
      return absolute(x(a));
    case 'Add':
      return add(x(a), x(b));
    case 'Sub':
      return sub(x(a), x(b));
    case 'Mul':
      return a === b ? square(x(a)) : mul(x(a), x(b));
    case 'Div':
      return div(x(a), x(b));
    case 'Sqrt':
      return root(x(a));
    case 'Min':
      return minimum(x(a), x(b));
    case 'Max':
      return maximum(x(a), x(b));
    case 'Integer':
      return integer(operation.mode, x(a));
    case 'Apply':
      return VALUES[operation.function](x(a));
    case 'Select': {
      const outcomes = store[a].verdict[run];
      return outcomes === EITHER ? hull(x(b), x(c)) : x(outcomes === HOLDS ? b : c);
    }
    case 'Unreachable':
      return ZERO;
  }
}

const linear = (...terms: Form['terms']): Form => ({ terms, remainder: ZERO });
const neverAbove = (p: Bounds, q: Bounds): boolean => allLe(p.real, q.real) && allLe(p.float, q.float);

function choice(store: Store, a: number, b: number, first: boolean, second: boolean): Form {
  return first || second ? linear([first ? a : b, ONE]) : cut(hull(store[a].bounds.error, store[b].bounds.error));
}

/** The exact result in the float run, which lies in `z`, less that in the real run, which lies in `y`. */
export function drift(store: Store, { operation, operands: [a, b, c] }: ComputeNode, y: Enclosure, z: Enclosure): Form {
  const p = (store[a] ?? UNKNOWN).bounds;
  const q = (store[b] ?? UNKNOWN).bounds;
  switch (operation.name) {
    case 'Literal':
    case 'Pi':
    case 'Unreachable':
      return linear();
    case 'Cast':
      return linear([a, ONE]);
    case 'Neg':
      return linear([a, MINUS_ONE]);
    case 'Abs': {
      const both = hull(p.real, p.float);
      return linear([a, both.lo >= 0 ? ONE : both.hi <= 0 ? MINUS_ONE : symmetric(ONE)]);
    }
    case 'Add':
      return linear([a, ONE], [b, ONE]);
    case 'Sub':
      return linear([a, ONE], [b, MINUS_ONE]);
    case 'Mul':
      return linear([a, q.float], [b, p.real]);
    case 'Div':
      return q.real.hasZero || q.float.hasZero
        ? cut(ENTIRE)
        : linear([a, div(ONE, q.float)], [b, neg(div(y, q.float))]);
    case 'Sqrt': {
      if (hull(p.real, p.float).lo < 0) return cut(ENTIRE);
      const roots = add(y, z);
      const nearZero = root(absolute(p.error));
      return roots.lo > 0 && allLe(nearZero, roots) ? linear([a, div(ONE, roots)]) : cut(symmetric(nearZero));
    }
    case 'Min':
      return choice(store, a, b, neverAbove(p, q), neverAbove(q, p));
    case 'Max':
      return choice(store, a, b, neverAbove(q, p), neverAbove(p, q));
    case 'Integer':
      return cut(p.error.isZero ? ZERO : symmetric(add(absolute(p.error), ONE)));
    case 'Apply': {
      if (p.error.isZero) return linear();
      const both = hull(p.real, p.float);
      return isDefinedOn(operation.function, both) ? linear([a, DERIVATIVES[operation.function](both)]) : cut(ENTIRE);
    }
    case 'Select': {
      const { real, stable } = store[a].verdict;
      return stable ? choice(store, b, c, real === HOLDS, real === FAILS) : cut(ENTIRE);
    }
  }
}

export function exactShape(store: Store, { operation, operands: [a, b, c] }: ComputeNode): Shape {
  const bits = (k: number): Shape => store[k].shape;
  switch (operation.name) {
    case 'Cast':
    case 'Neg':
    case 'Abs':
      return bits(a);
    case 'Add':
    case 'Sub':
      return sum(bits(a), bits(b));
    case 'Mul':
      return product(bits(a), bits(b));
    case 'Div':
      return product(bits(a), reciprocal(bits(b), store[b].bounds.float));
    case 'Min':
    case 'Max':
      return either(bits(a), bits(b));
    case 'Integer':
      return INTEGRAL;
    case 'Select': {
      const outcomes = store[a].verdict.float;
      return outcomes === EITHER ? either(bits(b), bits(c)) : bits(outcomes === HOLDS ? b : c);
    }
    default:
      return SHAPELESS;
  }
}
