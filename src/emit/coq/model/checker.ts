/**
 * The model of `Checker.v`, `Reverse.v` and `Safety.v`: the least bound that Coq accepts on a leaf. Nothing here is
 * trusted. It follows the theory rule by rule so that every proof that is written is one that checks.
 */

import type { ComputeNode, Program, Run } from '../program.js';
import { isDefinedOn } from './elementary.js';
import { add, ENTIRE, type Enclosure, meet, mul, ONE, power, ZERO } from './enclosure.js';
import { isContradictory, only, type Store } from './facts.js';
import { type Step, stepOf } from './forward.js';
import { narrow } from './narrow.js';
import { prepare } from './root.js';

const REVERSE_SHARE = 0.25;
const COST_OF_A_CALL = 5;
const COST_OF_A_SPLIT = 10;

export interface Leaf {
  /** `-Infinity` if no input is in the box, and `Infinity` if the checker accepts no bound. */
  readonly bound: number;
  readonly facts: Store;
}

export class Checker {
  readonly root: Store;
  private readonly swept: readonly number[];
  private readonly steps: readonly Step[];
  private readonly hasTests: boolean;

  constructor(private readonly program: Program) {
    ({ root: this.root, swept: this.swept } = prepare(program));
    this.steps = program.nodes.map(stepOf);
    this.hasTests = program.nodes.some(({ kind }) => kind === 'test');
  }

  /** About how long Coq takes on one leaf, in sweeps of one arithmetic node. */
  get cost(): number {
    const { nodes, results } = this.program;
    const calls = nodes.filter((node) => node.kind === 'compute' && node.operation.name === 'Apply').length;
    const sweeps = this.swept.length * (1 + (results.length - 1) * REVERSE_SHARE) + calls * COST_OF_A_CALL;
    return COST_OF_A_SPLIT + sweeps * (this.hasTests ? 2 : 1);
  }

  leaf(box: Store): Leaf {
    const facts = [...box];
    const first = this.sweep(facts);
    // Without tests, narrowing has nothing to start from.
    if (!this.hasTests || first === -Infinity) return { bound: first, facts };
    for (const k of this.swept.toReversed()) narrow(facts, k, this.program.nodes[k]);
    return { bound: facts.some(isContradictory) ? -Infinity : Math.min(first, this.sweep(facts)), facts };
  }

  private sweep(store: Store): number {
    const { nodes, results } = this.program;
    for (const k of this.swept) {
      store[k] = this.steps[k](store, store[k]);
      if (isContradictory(store[k])) return -Infinity;
    }
    const isSafe = nodes.every(
      (node, k) => node.kind !== 'compute' || (isSafeIn(store, 'real', k, node) && isSafeIn(store, 'float', k, node)),
    );
    return isSafe ? results.reduce((most, k) => Math.max(most, totalError(store, k).magnitude), 0) : Infinity;
  }
}

function totalError(store: Store, result: number): Enclosure {
  const adjoints = new Array<Enclosure | undefined>(result + 1).fill(undefined);
  adjoints[result] = ONE;
  let sum = ZERO;
  for (let k = result; k >= 0; k--) {
    const adjoint = adjoints[k];
    if (!adjoint) continue;
    const { terms, remainder } = store[k].origin;
    for (let i = terms.length - 1; i >= 0; i--) {
      const [operand, slope] = terms[i];
      adjoints[operand] = add(mul(slope, adjoint), adjoints[operand] ?? ZERO);
    }
    sum = add(sum, mul(adjoint, remainder));
  }
  return meet(store[result].bounds.error, sum);
}

export function isReachable(store: Store, run: Run, { guard }: ComputeNode): boolean {
  return guard !== 'never' && guard.every(({ test, outcome }) => store[test].verdict[run] & only(outcome));
}

function isSafeIn(store: Store, run: Run, k: number, node: ComputeNode): boolean {
  if (!isReachable(store, run, node)) return true;
  if (!isDefined(store, run, node)) return false;
  if (run === 'real' || !node.rounding) return true;
  const value = store[k].bounds.float;
  const { emax } = node.rounding.format;
  return value !== ENTIRE && (emax >= 1023 || value.magnitude < power(emax + 1).lo);
}

function isDefined(store: Store, run: Run, { operation, operands: [a, b] }: ComputeNode): boolean {
  if (operation.name === 'Div') return !store[b].bounds[run].hasZero;
  if (operation.name === 'Sqrt') return store[a].bounds[run].lo >= 0;
  if (operation.name === 'Apply') return isDefinedOn(operation.function, store[a].bounds[run]);
  return operation.name !== 'Unreachable';
}
