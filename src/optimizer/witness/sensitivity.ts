/**
 * To first order, a result's error is the sum of `A d` over all nodes, where `d` is a node's own rounding error and `A`
 * the derivative of the result by that node. `A` and the size of an ulp change slowly with the inputs; `d` is noise.
 */

import { powerOfTwo } from '../../fp754/round.js';
import { Op } from '../../semantics/graph.js';
import { binade } from '../../semantics/operators/directed.js';
import { isSmooth, SMOOTH } from './functions.js';
import { Pair } from './pair.js';
import type { Screen } from './screen.js';
import { FULL_OFFSET } from './space.js';

const scratch = new Pair();

export class Sensitivity {
  private readonly adjoint: Float64Array;
  /** The spacing of the floats that a node takes as the inputs' low bits vary. */
  private readonly grain: Float64Array;

  constructor(private readonly screen: Screen) {
    [this.adjoint, this.grain] = [0, 1].map(() => new Float64Array(screen.graph.size));
  }

  /** `A` at the loaded candidate, for the inputs and the nodes that the float run has executed. */
  adjoints(result: number): Float64Array {
    const { adjoint } = this;
    const { graph, float, axes } = this.screen;
    adjoint.fill(0, 0, axes.length);
    for (let i = 0; i < float.length; i++) adjoint[float.trace[i]] = 0;
    adjoint[result] = 1;
    for (let i = float.length - 1; i >= 0; i--) {
      const node = float.trace[i];
      const op: Op = graph.op[node];
      if (adjoint[node] === 0 || op === Op.Literal) continue;
      const first = op === Op.Select ? float.chosen(node) : graph.a[node];
      const second = op === Op.Select || graph.b[node] < 0 ? first : graph.b[node];
      const { hi: slopeA, lo: slopeB } = slopes(op, float.hi[first], float.hi[second], float.hi[node]);
      if (Number.isFinite(slopeA)) adjoint[first] += adjoint[node] * slopeA;
      if (Number.isFinite(slopeB)) adjoint[second] += adjoint[node] * slopeB;
    }
    return adjoint;
  }

  /** How large the error would be near the loaded candidate, were every `d` to pull its hardest the same way. */
  potential(result: number): number {
    const { grain, screen } = this;
    const { graph, float, axes, grids, varies } = screen;
    const adjoint = this.adjoints(result);
    screen.charge(1);
    let up = 0;
    let down = 0;
    const include = (node: number, least: number, most: number): void => {
      up += adjoint[node] * (adjoint[node] > 0 ? most : least);
      down -= adjoint[node] * (adjoint[node] > 0 ? least : most);
    };

    axes.forEach((axis, input) => {
      const [hi, lo] = [float.hi[input], float.lo[input]];
      const error = (offset: number): number => -axis.displace(scratch.set(hi, lo), offset).add(-hi, -lo).hi;
      include(input, error(FULL_OFFSET), error(-FULL_OFFSET));
      grain[input] = varies[input] ? Math.max(axis.grid.ulp(hi), Number(graph.inputs[input].whole)) : lowestBit(hi);
    });

    for (let i = 0; i < float.length; i++) {
      const node = float.trace[i];
      const op: Op = graph.op[node];
      const [a, b, value, slip] = [graph.a[node], graph.b[node], float.hi[node], float.slip[node]];
      const isSum = op === Op.Add || op === Op.Sub;
      if (!varies[node]) grain[node] = lowestBit(value);
      else if (isSum) grain[node] = Math.min(grain[a], grain[b]);
      else if (op === Op.Mul) grain[node] = grain[a] * grain[b];
      else if (op === Op.Select) grain[node] = grain[float.chosen(node)];
      else grain[node] = op >= Op.Cast && op <= Op.Abs ? grain[a] : 0;
      if (graph.rounding[node] < 0) continue;
      if (!varies[node]) {
        include(node, slip, slip);
        continue;
      }
      // A binade counts only where there is room in it to vary the low bits.
      const grid = grids[graph.rounding[node]];
      const ulp = grid.ulp(value * (1 - 1 / (1 << Math.min(20, grid.bits >> 1))));
      const mayRound = grain[node] > 0 ? grain[node] < ulp : slip !== 0 || grid.bits > 53 || isSmooth(op);
      grain[node] = Math.max(grain[node], ulp);
      if (!mayRound) continue;
      const most =
        isSum && grid.pull(value, 1) === 0.5
          ? Math.min(ulp, 2 * Math.abs(float.hi[a]), 2 * Math.abs(float.hi[b]))
          : ulp;
      include(node, -most * grid.pull(value, -1), most * grid.pull(value, 1));
    }
    return Math.max(up, down) || 0;
  }
}

/** The largest power of two that divides a double. */
function lowestBit(x: number): number {
  if (x === 0) return Number.MAX_VALUE;
  let bit = powerOfTwo(binade(Math.abs(x)));
  while (!Number.isInteger(x / bit)) bit /= 2;
  return bit;
}

/** The derivatives of the value `v` by the operands, as the two halves of a pair. */
function slopes(op: Op, a: number, b: number, v: number): Pair {
  switch (op) {
    case Op.Cast:
    case Op.Select:
      return scratch.set(1, 0);
    case Op.Neg:
      return scratch.set(-1, 0);
    case Op.Abs:
      return scratch.set(a < 0 ? -1 : 1, 0);
    case Op.Add:
      return scratch.set(1, 1);
    case Op.Sub:
      return scratch.set(1, -1);
    case Op.Mul:
      return scratch.set(b, a);
    case Op.Div:
      return scratch.set(1 / b, -v / b);
    case Op.Sqrt:
      return scratch.set(0.5 / v, 0);
    case Op.Min:
    case Op.Max:
      return v === a ? scratch.set(1, 0) : scratch.set(0, 1);
    case Op.Fmod:
    case Op.Remainder:
      return scratch.set(1, (v - a) / b);
    default:
      return isSmooth(op) ? scratch.set(SMOOTH[op].slopeA(a, v, b), SMOOTH[op].slopeB(a, v, b)) : scratch.set(0, 0);
  }
}
