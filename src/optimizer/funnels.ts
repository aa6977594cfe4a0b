/**
 * A funnel is a node through which all uses of a few inputs pass, as `lon2 - lon1` often is. The rest of the program
 * sees only its value, so one cut on that does the work of many on the inputs.
 */

import { type Graph, Op } from '../semantics/graph.js';
import { isOperation } from '../semantics/ops.js';

/** The blame of each is read on every box. */
const MOST_FUNNELS = 16;
/** A cut says little about each of more inputs than this, whose own errors count too. */
const MOST_INPUTS = 3;

/** The first few funnels of a graph. */
export function funnelsOf({ size, op, a, b, bodyStart }: Graph): number[] {
  const hasOperands = (node: number): boolean => isOperation(op[node]) || op[node] === Op.Select;
  const secondOf = (node: number): number => (b[node] === a[node] ? -1 : b[node]);
  const users = new Uint8Array(size);
  const use = (operand: number): void => {
    if (operand >= 0 && users[operand] < 2) users[operand]++;
  };
  for (let node = 0; node < size; node++) {
    if (!hasOperands(node)) continue;
    use(a[node]);
    use(secondOf(node));
  }

  // How many inputs a node has to itself. One that shares an input with another counts as having too many.
  const inputs = new Uint8Array(size);
  const tooMany = MOST_INPUTS + 1;
  const under = (operand: number): number =>
    operand < 0 || inputs[operand] === 0 ? 0 : users[operand] > 1 ? tooMany : inputs[operand];
  const funnels: number[] = [];
  for (let node = 0; node < size && funnels.length < MOST_FUNNELS; node++) {
    if (!isOperation(op[node])) {
      inputs[node] = op[node] === Op.Input ? 1 : op[node] === Op.Select ? tooMany : 0;
      continue;
    }
    const [first, second] = [under(a[node]), under(secondOf(node))];
    inputs[node] = Math.min(first + second, tooMany);
    if (first > 0 && second > 0 && inputs[node] < tooMany && users[node] > 0 && node >= bodyStart) funnels.push(node);
  }
  return funnels;
}
