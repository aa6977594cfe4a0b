/**
 * Steering separate rounding errors through separate inputs. Put the inputs in order of first use, and give each node to
 * the last input that it depends on. An input's low bits then decide the errors of its own nodes and disturb no earlier
 * ones, so the inputs can be settled one after another. That takes a few evaluations, however many inputs there are.
 */

import { Op } from '../../semantics/graph.js';
import { jitter } from './moves.js';
import type { Random } from './random.js';
import type { Screen } from './screen.js';
import { type Candidate, FULL_OFFSET } from './space.js';

interface Share {
  readonly input: number;
  readonly nodes: number[];
}

/** Of the nodes that the float run has executed. */
function shareOut({ graph, float, axes }: Screen, varies: Uint8Array): Share[] {
  const shares: Share[] = [];
  // One more than the index of a node's share, so that zero can stand for none.
  const owner = new Int32Array(graph.size);
  const ownerOf = (node: number): number => {
    if (node >= 0 && node < axes.length && varies[node]) owner[node] ||= shares.push({ input: node, nodes: [] });
    return node < 0 ? 0 : owner[node];
  };
  for (const node of float.trace.subarray(0, float.length)) {
    if (graph.op[node] === Op.Select) owner[node] = ownerOf(float.chosen(node));
    else if (graph.op[node] !== Op.Literal && graph.op[node] < Op.Negative)
      owner[node] = Math.max(ownerOf(graph.a[node]), ownerOf(graph.b[node]));
    if (owner[node] > 0) shares[owner[node] - 1].nodes.push(node);
  }
  return shares;
}

export interface Steering {
  /** The derivative of the result by each node, at the loaded candidate. */
  readonly adjoint: Float64Array;
  readonly varies: Uint8Array;
  /** The sign of the error wanted. */
  readonly direction: number;
  /** How many values to try for each input, and how many of its low bits they may change. */
  readonly tries: number;
  readonly bits: number;
}

/** A neighbour of the loaded candidate whose errors pull together. It follows the same branches, so load it to be sure. */
export function steer(
  screen: Screen,
  from: Candidate,
  { adjoint, varies, direction, tries, bits }: Steering,
  random: Random,
): Candidate {
  const { float, axes } = screen;
  const floats = [...from.floats];
  for (const { input, nodes } of shareOut(screen, varies)) {
    const pullAt = (x: number): number => {
      screen.setFloat(input, x);
      let pull = 0;
      for (const node of nodes) pull += float.step(node) ? adjoint[node] * float.slip[node] : Number.NaN;
      return direction * pull;
    };
    let hardest = pullAt(floats[input]);
    for (let i = 0; i < tries; i++) {
      const x = jitter(axes[input], from.floats[input], Math.min(bits, axes[input].grid.bits - 2), random);
      const pull = pullAt(x);
      if (pull > hardest) [hardest, floats[input]] = [pull, x];
    }
    pullAt(floats[input]);
  }
  screen.charge(1 + tries / 2);
  // An input's error is its float less its real value.
  return { floats, offsets: floats.map((_, input) => -direction * Math.sign(adjoint[input]) * FULL_OFFSET) };
}
