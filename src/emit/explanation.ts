/** Gathers the nodes' parts of a bound by their place in the source, since a loop or a call makes many of one place. */

import type { Contribution, Explanation } from '../optimizer/results.js';
import { type Graph, type Location, Op } from '../semantics/graph.js';
import { byName, textNear } from './numbers.js';
import { type ExplanationResult, locationOf } from './results.js';

const NOUNS: ReadonlyMap<Op, string> = new Map([
  [Op.Add, 'sum'],
  [Op.Sub, 'difference'],
  [Op.Mul, 'product'],
  [Op.Div, 'quotient'],
  [Op.Neg, 'negation'],
  [Op.Sqrt, 'square root'],
  [Op.Cast, 'conversion'],
  [Op.Select, 'conditional'],
  [Op.Logb, 'exponent'],
  [Op.RoundAway, 'round'],
  [Op.RoundEven, 'nearbyint'],
]);

function subjectOf(graph: Graph, { node, cause }: Contribution): string {
  const op: Op = graph.op[node];
  if (op === Op.Input) return `input ${graph.inputs[node].name.replace(/(\[\d+\])+$/, '')}`;
  const noun = NOUNS.get(op) ?? Op[op].toLowerCase();
  return cause === 'jump' ? `jump of this ${noun}` : noun;
}

const keyOf = ({ file = '', line, column }: Location): string => `${line}:${column}:${file}`;

export function describeExplanation(graph: Graph, explanation: Explanation): ExplanationResult {
  const parts = new Map<string, { at: Location; cause: Contribution['cause']; subject: string; amount: number }>();
  let total = 0;
  for (const contribution of explanation.contributions) {
    const [at, subject] = [graph.locate(contribution.node), subjectOf(graph, contribution)];
    const key = `${subject}:${keyOf(at)}`;
    const amount = contribution.amount + (parts.get(key)?.amount ?? 0);
    parts.set(key, { at, cause: contribution.cause, subject, amount });
    total += contribution.amount;
  }

  const cancellations = new Map<string, { at: Location; factor: number }>();
  for (const { node, factor } of explanation.cancellations) {
    const at = graph.locate(node);
    if (factor > (cancellations.get(keyOf(at))?.factor ?? 0)) cancellations.set(keyOf(at), { at, factor });
  }

  return {
    peak: byName(graph.inputs, (i) => textNear(explanation.peak[i], 6)),
    contributions: [...parts.values()]
      .sort((a, b) => b.amount - a.amount)
      .map(({ at, amount, ...part }) => ({
        ...part,
        ...locationOf(at),
        amount: textNear(amount),
        share: textNear(amount / total, 4),
      })),
    cancellations: [...cancellations.values()]
      .sort((a, b) => b.factor - a.factor)
      .map(({ at, factor }) => ({ ...locationOf(at), factor: textNear(factor) })),
  };
}
