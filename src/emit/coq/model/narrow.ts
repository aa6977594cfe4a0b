/** The model of `Narrow.v`. */

import type { ComputeNode, Node, Run, TestNode } from '../program.js';
import { add, atLeast, atMost, type Enclosure, lessThan, meet, moreThan, neg, sub, symmetric } from './enclosure.js';
import { assume, EITHER, FAILS, only, restrict, type Store } from './facts.js';

export function narrow(store: Store, k: number, node: Node): void {
  if (node.kind === 'compute') narrowOperands(store, k, node);
  if (node.kind !== 'test') return;
  for (const run of ['real', 'float'] as const) {
    const outcomes = store[k].verdict[run];
    if (outcomes !== EITHER) narrowCondition(store, run, node, outcomes !== FAILS);
  }
}

function narrowCondition(store: Store, run: Run, { condition, operands: [a, b] }: TestNode, outcome: boolean): void {
  const order = (strict: boolean, low: number, high: number): void => {
    const [i, j] = [store[low].bounds[run], store[high].bounds[run]];
    restrict(store, run, high, (doubles, x) => (strict ? moreThan(doubles, i, x) : atLeast(i, x)));
    restrict(store, run, low, (doubles, x) => (strict ? lessThan(doubles, j, x) : atMost(j, x)));
  };
  const cannot = (k: number): boolean => !(store[k].verdict[run] & only(outcome));

  if (condition === 'Less' || condition === 'LessEq') {
    order((condition === 'Less') === outcome, outcome ? a : b, outcome ? b : a);
  } else if (condition === (outcome ? 'Equal' : 'Differ')) {
    order(false, b, a);
    order(false, a, b);
  } else if (condition === (outcome ? 'And' : 'Or')) {
    assume(store, run, b, outcome);
    assume(store, run, a, outcome);
  } else if (condition === 'And' || condition === 'Or') {
    if (cannot(a)) assume(store, run, b, outcome);
    else if (cannot(b)) assume(store, run, a, outcome);
  }
}

function narrowOperands(store: Store, k: number, { operation: { name }, operands }: ComputeNode): void {
  const [a, b] = operands;
  const [z, x, y] = [k, ...operands].map((node) => store[node].bounds.real);
  const confine = (node: number, i: Enclosure): void => restrict(store, 'real', node, (_, j) => meet(j, i));
  if (name === 'Cast') confine(a, z);
  else if (name === 'Neg') confine(a, neg(z));
  else if (name === 'Abs') confine(a, symmetric(z));
  else if (name === 'Add' || name === 'Sub') {
    confine(b, name === 'Add' ? sub(z, x) : sub(x, z));
    confine(a, name === 'Add' ? sub(z, y) : add(z, y));
  }
}
