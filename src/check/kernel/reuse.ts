/**
 * Neighbouring leaves differ in the ranges of a few inputs. Where a sweep assumes nothing but those ranges, what it finds
 * of a node follows from the inputs that the node is computed from, and so stands for as long as their ranges do.
 */

import { Intervals, isInside } from './interval.js';
import type { Plan } from './plan.js';

/** All else that the findings of such a sweep depend on. Its members are compared by identity. */
export type Method = readonly unknown[];

/** The nodes that no result is computed from, if they are most of a plain graph, as when one cell of a grid is asked for. */
export function idleNodes({ graph, a, b, isPlain }: Plan): Uint8Array | undefined {
  if (!isPlain) return undefined;
  const isIdle = new Uint8Array(graph.size + 1).fill(1);
  for (const { node } of graph.results) isIdle[node] = 0;
  let count = 0;
  for (let n = graph.size - 1; n >= 0; n--) {
    if (isIdle[n]) count++;
    else isIdle[a[n]] = isIdle[b[n]] = 0;
  }
  return 2 * count > graph.size ? isIdle : undefined;
}

export class Reuse {
  /** The last sweep's ranges, and its method if it had one and enclosed every node. */
  private readonly box: Intervals;
  last: Method | undefined;

  constructor(private readonly plan: Plan) {
    this.box = new Intervals(plan.graph.inputCount);
  }

  /** Marks the nodes that a sweep over `box` takes over, and says whether it goes on from the last one at all. */
  start(isKept: Uint8Array, box: Intervals, method: Method | undefined): boolean {
    const { graph, a, b, meter } = this.plan;
    const goesOn = this.last?.every((member, i) => member === method?.[i]) === true;
    this.last = undefined;
    isKept.fill(Number(goesOn));
    if (!method) return false;
    for (let n = 0; n < graph.inputCount; n++) {
      if (!isInside(box.get(n), this.box.get(n)) || !isInside(this.box.get(n), box.get(n))) isKept[n] = 0;
      this.box.set(n, box.get(n));
    }
    for (let n = graph.inputCount; n < graph.size; n++) isKept[n] = isKept[a[n]] & isKept[b[n]];
    meter.spend(graph.size / 4);
    return goesOn;
  }
}
