/** What a result rests on that shows only once its function is unfolded. */

import type { Rational } from '../fp754/rational.js';
import { type Accuracy, type Graph, Op } from '../semantics/graph.js';
import { exactText } from './numbers.js';
import type { Assumptions } from './results.js';

/** A whole power is a cast of its exact value, and a `hypot` the root of an exact sum. */
const nameOf = (op: Op): string => (op === Op.Cast ? 'pow' : op === Op.Sqrt ? 'hypot' : Op[op].toLowerCase());

/** For each function that is called, its least accurate rounding in any format. */
function accuraciesOf({ size, op, rounding, roundings }: Graph): Map<string, Accuracy> {
  const accuracies = new Map<string, Accuracy>();
  const worst = ({ ulps, far }: Accuracy): Rational => far?.ulps ?? ulps;
  for (let node = 0; node < size; node++) {
    const used = rounding[node] < 0 ? undefined : roundings[rounding[node]];
    if (used?.kind !== 'library') continue;
    const name = nameOf(op[node]);
    if (worst(used).compare(worst(accuracies.get(name) ?? used)) >= 0) accuracies.set(name, used);
  }
  return accuracies;
}

/** The figures that a profile has given the functions that are called. */
function libraryFigures({ libm, libmUlps, libmUlpsEach }: Assumptions, graph: Graph): Partial<Assumptions> {
  const accuracies = libm ? [...accuraciesOf(graph)] : [];
  const each = accuracies.map(([name, { ulps }]) => [name, exactText(ulps)]).filter(([, ulps]) => ulps !== libmUlps);
  const far = accuracies.flatMap(([name, { far }]) =>
    far ? [[name, { beyond: exactText(far.beyond), ulps: exactText(far.ulps) }]] : [],
  );
  return {
    ...(each.length > 0 && { libmUlpsEach: { ...libmUlpsEach, ...Object.fromEntries(each) } }),
    ...(far.length > 0 && { libmUlpsFar: Object.fromEntries(far) }),
  };
}

function premisesOf({ premises }: Graph): Partial<Assumptions> {
  if (!premises) return {};
  const { noOverlap, ...lists } = premises;
  const stated = Object.fromEntries(Object.entries(lists).filter(([, items]) => items.length > 0));
  return { ...(noOverlap && { overlap: 'none' }), ...stated };
}

/** Those that the options and the source have `stated`, and the graph's own. */
export const assumptionsFor = (stated: Assumptions, graph: Graph): Assumptions => ({
  ...stated,
  ...libraryFigures(stated, graph),
  ...premisesOf(graph),
});
