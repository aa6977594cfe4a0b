/**
 * Makes a proof cheaper to replay. The search chose its cuts and methods before it knew the final bound, and many turn
 * out not to be needed for that. A sweep here costs a tenth of one in the kernel, so trying is worth it.
 */

import type { Graph } from '../semantics/graph.js';
import { type Box, halves, WHOLE_BOX } from './box.js';
import { sweeperFor } from './deepen.js';
import { Interval } from './interval.js';
import { FEW_SYMBOLS, INTERVALS } from './objective.js';
import type { Leaf, Proof, Split } from './proof.js';
import type { Bound, SearchSettings } from './results.js';

/** A proof that takes fewer steps than this to replay is left as it is, and so are the parts deeper than this. */
const FEW_STEPS = 1000;
const MOST_DEPTH = 500;
/** The sweeps that may go into dropping cuts, so that it goes on only where it pays. */
const SWEEPS = { perLeaf: 1, perLeafDropped: 16 };

const SIDES = ['below', 'above'] as const;
type Side = (typeof SIDES)[number];

/** Roughly what a leaf costs the kernel, as a multiple of one with intervals alone. */
const costOf = ({ symbols, relations, bernstein }: Leaf): number =>
  1 + Math.sqrt(symbols) / 3 + (relations ? 3 : 0) + (bernstein ? 3 : 0);

/** The methods that do without some of what `leaf` uses, the cheapest first. */
function weakerThan(leaf: Leaf): Leaf[] {
  const fewer = [0, FEW_SYMBOLS].filter((symbols) => symbols < leaf.symbols);
  return [...fewer, leaf.symbols]
    .flatMap((symbols) => [false, ...(leaf.relations ? [true] : [])].map((relations) => ({ symbols, relations })))
    .map((method): Leaf => ({ ...INTERVALS, ...method }))
    .filter((method) => costOf(method) < costOf(leaf))
    .sort((p, q) => costOf(p) - costOf(q));
}

/** With `skips`, not those on the sides of splits that it names. */
function* leavesOf(
  box: Box,
  proof: Proof,
  skips?: (split: Split, side: Side) => boolean,
): Generator<{ box: Box; leaf: Leaf }> {
  const pending = [{ box, proof }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { box, proof } = next;
    if (proof.kind === 'leaf') yield { box, leaf: proof };
    else
      for (const [i, half] of halves(box, proof).entries())
        if (!skips?.(proof, SIDES[i])) pending.push({ box: half, proof: proof[SIDES[i]] });
  }
}

/** A proof of the same bounds, by the search's arithmetic. It is the bound's own if there is little to gain. */
export function shorten(graph: Graph, bound: Bound, settings: SearchSettings): Proof {
  const leaves = Array.from(leavesOf(WHOLE_BOX, bound.proof), ({ leaf }) => leaf);
  const cost = leaves.reduce((sum, leaf) => sum + costOf(leaf), 0);
  const isSpecial = bound.induction || leaves.some(({ pointwise, formulas }) => pointwise || formulas);
  if (isSpecial || cost === 1 || cost * graph.size < FEW_STEPS) return bound.proof;

  const sweeper = sweeperFor(graph, settings);
  sweeper.continuesReal = bound.continuesReal ?? false;
  if (bound.period) sweeper.measureModulo(new Interval(bound.period.lo, bound.period.hi));
  let allowance = SWEEPS.perLeaf * leaves.length;

  function suffices(box: Box, leaf: Leaf): boolean {
    const outcome = sweeper.sweep(box, leaf);
    if (outcome !== true) return outcome === false;
    return graph.results.every((result, i) => (sweeper.errorOf(result, bound.measure) ?? 0) <= bound.each[i]);
  }

  /** Whether one side's proof holds without the cut. Only its leaves that touch the cut grow. */
  function covers(box: Box, cut: Split, side: Side): boolean {
    const isShielded = ({ node, quantity, at }: Split, own: Side): boolean =>
      own === side &&
      node === cut.node &&
      quantity === cut.quantity &&
      (side === 'below' ? at <= cut.at : at >= cut.at);
    for (const part of leavesOf(box, cut[side], isShielded))
      if (allowance-- <= 0 || !suffices(part.box, part.leaf)) return false;
    return true;
  }

  /** Rewrites a proof from its leaves up. */
  function rewrite(box: Box, proof: Proof, rule: (box: Box, proof: Proof) => Proof, depth = 0): Proof {
    if (proof.kind === 'leaf' || depth > MOST_DEPTH) return rule(box, proof);
    const [below, above] = halves(box, proof).map((half, i) =>
      rewrite(half, i ? proof.above : proof.below, rule, depth + 1),
    );
    return rule(box, { ...proof, below, above });
  }

  function withoutCut(box: Box, proof: Proof): Proof {
    const side = proof.kind === 'split' && SIDES.find((each) => covers(box, proof, each));
    if (!side) return proof;
    allowance += SWEEPS.perLeafDropped * [...leavesOf(box, proof[side === 'below' ? 'above' : 'below'])].length;
    return proof[side];
  }

  const withWeakest = (box: Box, proof: Proof): Proof =>
    (proof.kind === 'leaf' && weakerThan(proof).find((method) => suffices(box, method))) || proof;

  return rewrite(WHOLE_BOX, rewrite(WHOLE_BOX, bound.proof, withoutCut), withWeakest);
}
