/** Drives the kernel's rules along a proof tree. Nothing here is trusted but the last line. */

import { type Premise, type Subject, Theorem } from './kernel/theorem.js';
import { LIMITS } from './limits.js';
import {
  type Claim,
  type FormulaClaim,
  type Inequality,
  insist,
  type Leaf,
  type Proof,
  type Split,
} from './statement.js';

/** The tree that parts the values of the whole inputs, from input `node` on, whose own values there are `lo` to `hi`. */
function* points(subject: Subject, leaf: Leaf, node: number, lo: number, hi: number): Generator<Leaf | Split> {
  const { inputs } = subject.plan;
  if (lo < hi) {
    const last = Math.floor(lo / 2 + hi / 2);
    yield { kind: 'split', node, at: last + 0.5 };
    yield* points(subject, leaf, node, lo, last);
    return yield* points(subject, leaf, node, last + 1, hi);
  }
  const next = inputs.findIndex(({ whole, range }, i) => i > node && whole && range.lo < range.hi);
  subject.plan.meter.spend(8 + inputs.length);
  if (next < 0) return yield leaf;
  const { range } = inputs[next];
  yield* points(subject, leaf, next, Math.ceil(range.lo), Math.floor(range.hi));
}

/** Writes out the leaves that stand for one at each point. */
function* inFull(subject: Subject, proof: Proof): Generator<Leaf | Split> {
  const sizes = subject.plan.inputs.map(({ whole, range }) => (whole ? range.hi - range.lo + 1 : 1));
  const isExact = subject.plan.inputs.every(({ whole, range }) => !whole || Math.max(-range.lo, range.hi) < 2 ** 52);
  const areFew = isExact && sizes.reduce((p, q) => p * Math.max(q, 1), 1) <= LIMITS.points;
  for (const step of proof) {
    if (step.kind === 'split' || !step.pointwise) yield step;
    else {
      insist(areFew, `a proof visits more than ${LIMITS.points} points`);
      yield* points(subject, step, -1, 0, 0);
    }
  }
}

const half = ({ node, at, exact, quantity }: Split, side: 'below' | 'above', rest: Premise): Premise => ({
  node,
  at,
  exact,
  quantity,
  side,
  rest,
});

/**
 * The bounds that a claim's proof establishes for all inputs. `inspect` sees those of each leaf as it is proved, and
 * may throw to spare the rest.
 */
export function replay(
  subject: Subject,
  claim: Claim | FormulaClaim | Inequality,
  inspect?: (bounds: readonly number[]) => void,
): readonly number[] {
  /** The cases that await a proof, and the lower halves that await their upper ones. */
  const pending: Premise[] = [undefined];
  const proved: Theorem[] = [];
  for (const step of claim.kind === 'error' ? inFull(subject, claim.proof) : claim.proof) {
    const rest = pending.pop();
    if (step.kind === 'split') {
      pending.push(half(step, 'above', rest), half(step, 'below', rest));
      continue;
    }
    let theorem =
      claim.kind === 'error'
        ? Theorem.leaf(subject, claim, rest, step)
        : claim.kind === 'formula'
          ? Theorem.formula(subject, claim, rest, step)
          : Theorem.inequality(subject, claim, rest, step);
    inspect?.(theorem.bounds);
    while (theorem.premise?.side === 'above') theorem = Theorem.split(proved.pop() ?? theorem, theorem);
    proved.push(theorem);
  }
  insist(proved.length === 1 && proved[0].premise === undefined, 'a proof leaves a case unproved');
  return proved[0].bounds;
}
