/** Drives the kernel's rules along a proof tree. Nothing here is trusted but the last line. */

import { doubleBelow } from '../fp754/round.js';
import { type Premise, type Subject, Theorem } from './kernel/theorem.js';
import { LIMITS } from './limits.js';
import {
  CertificateError,
  type Claim,
  type FormulaClaim,
  type Goal,
  type Inequality,
  insist,
  type Leaf,
  type Proof,
  type Split,
} from './statement.js';

type Side = 'below' | 'above';

/** A proof as a tree. Its sides may be made only as they are asked for. */
type Tree = { readonly step: Leaf } | { readonly step: Split; readonly side: (side: Side) => Tree };

function treeOf(proof: Proof, expand: (leaf: Leaf) => Tree): Tree {
  const trees: Tree[] = [];
  for (const step of proof.toReversed()) {
    if (step.kind === 'leaf') trees.push(expand(step));
    else {
      const below = trees.pop();
      const above = trees.pop();
      insist(below && above, 'a proof leaves a case unproved');
      trees.push({ step, side: (side) => (side === 'below' ? below : above) });
    }
  }
  insist(trees.length === 1, 'a proof is not one tree');
  return trees[0];
}

/** The tree that parts the values of the whole inputs, from input `node` on, whose own values there are `lo` to `hi`. */
function points(subject: Subject, leaf: Leaf, node: number, lo: number, hi: number): Tree {
  const { inputs } = subject.plan;
  if (lo < hi) {
    const last = Math.floor(lo / 2 + hi / 2);
    return {
      step: { kind: 'split', node, at: last + 0.5 },
      side: (side) =>
        side === 'below' ? points(subject, leaf, node, lo, last) : points(subject, leaf, node, last + 1, hi),
    };
  }
  const next = inputs.findIndex(({ whole, range }, i) => i > node && whole && range.lo < range.hi);
  subject.plan.meter.spend(8 + inputs.length);
  if (next < 0) return { step: leaf };
  const { range } = inputs[next];
  return points(subject, leaf, next, Math.ceil(range.lo), Math.floor(range.hi));
}

/** For a leaf that stands for one at each point. */
function everyPoint(subject: Subject, leaf: Leaf): Tree {
  const sizes = subject.plan.inputs.map(({ whole, range }) => (whole ? range.hi - range.lo + 1 : 1));
  const isExact = subject.plan.inputs.every(({ whole, range }) => !whole || Math.max(-range.lo, range.hi) < 2 ** 52);
  const areFew = isExact && sizes.reduce((p, q) => p * Math.max(q, 1), 1) <= LIMITS.points;
  insist(areFew, `a proof visits more than ${LIMITS.points} points`);
  return points(subject, leaf, -1, 0, 0);
}

const half = ({ node, at, exact, quantity }: Split, side: Side, rest: Premise): Premise => ({
  node,
  at,
  exact,
  quantity,
  side,
  rest,
});

/** The side that is nearer to the latest case of the same node goes first, so that each leaf can reuse more of the last. */
const startsAbove = ({ at }: Split, latest: Premise): boolean =>
  latest !== undefined && (latest.at === at ? latest.side === 'above' : latest.at > at);

/**
 * The kernel's library functions are tighter than the search's. On a sliver, that can make it cut a node which the search
 * did not, and lose what cancels there. So a leaf that misses its claim gets a second try.
 */
function leafWithin(subject: Subject, goal: Goal, premise: Premise, hint: Leaf, claimed: readonly number[]): Theorem {
  const misses = ({ bounds }: Theorem): boolean => claimed.some((most, i) => bounds[i] > most);
  const first = Theorem.leaf(subject, goal, premise, hint);
  if (!misses(first)) return first;
  try {
    const second = Theorem.leaf(subject, goal, premise, { ...hint, keepsSlopes: true });
    return misses(second) ? first : second;
  } catch (error) {
    if (error instanceof CertificateError) return first;
    throw error;
  }
}

/**
 * The bounds that a claim's proof establishes for all inputs. `inspect` sees those of each leaf as it is proved, and
 * may throw to spare the rest.
 */
export function replay(
  subject: Subject,
  claim: Claim | FormulaClaim | Inequality,
  inspect?: (bounds: readonly number[]) => void,
): readonly number[] {
  const expand = (step: Leaf): Tree =>
    step.pointwise && claim.kind === 'error' ? everyPoint(subject, step) : { step };
  /** The cases that await a proof, and the halves that await their other ones. */
  const pending: { tree: Tree; premise: Premise }[] = [{ tree: treeOf(claim.proof, expand), premise: undefined }];
  const proved: Theorem[] = [];
  const claimed = claim.kind === 'error' ? claim.bounds.map(({ value }) => doubleBelow(value)) : [];
  const latest = new Map<number, Premise>();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { tree, premise } = next;
    if (premise) latest.set(premise.node, premise);
    if ('side' in tree) {
      const sides: Side[] = startsAbove(tree.step, latest.get(tree.step.node))
        ? ['below', 'above']
        : ['above', 'below'];
      for (const side of sides) pending.push({ tree: tree.side(side), premise: half(tree.step, side, premise) });
      continue;
    }
    let theorem =
      claim.kind === 'error'
        ? leafWithin(subject, claim, premise, tree.step, claimed)
        : claim.kind === 'formula'
          ? Theorem.formula(subject, claim, premise, tree.step)
          : Theorem.inequality(subject, claim, premise, tree.step);
    inspect?.(theorem.bounds);
    while (proved.length > 0 && proved[proved.length - 1].premise?.rest === theorem.premise?.rest) {
      const other = proved.pop() as Theorem;
      theorem = other.premise?.side === 'below' ? Theorem.split(other, theorem) : Theorem.split(theorem, other);
    }
    proved.push(theorem);
  }
  insist(proved.length === 1 && proved[0].premise === undefined, 'a proof leaves a case unproved');
  return proved[0].bounds;
}
