import { describe, expect, it, vi } from 'vitest';
import { Rational } from '../../src/fp754/rational.js';
import { toDouble } from '../../src/fp754/round.js';
import { analyze } from '../../src/index.js';
import { Sweeper } from '../../src/optimizer/sweep/sweeper.js';
import { evaluate } from '../../src/semantics/evaluate.js';
import { Op } from '../../src/semantics/graph.js';
import { unfold } from '../../src/semantics/unfold/index.js';
import { readFp } from '../../src/syntax/fp/index.js';
import { DEFAULTS } from '../check/support.js';

function graphOf(source) {
  const program = readFp(source);
  return unfold(program, program.functions[0], DEFAULTS);
}

/** The largest error among some inputs, by exact evaluation. */
function worstError(graph, xs) {
  const errorAt = (x) => evaluate(graph, [{ real: x, float: x }]).results[0].error[0];
  return Math.max(...xs.map((x) => toDouble(errorAt(Rational.fromDouble(x)))));
}

const leaf = (symbols) => ({ kind: 'leaf', symbols, bernstein: false });

describe('the two sides of a guard', () => {
  it('a side that comes to nothing does not replace what the other found', () => {
    const graph = graphOf('f(x in [-0.25, 1000]) = if abs(x) > 0.125 then x / 3 + 1 / x else 0');
    const sweeper = new Sweeper(graph);
    sweeper.cases = (_, real, float) => real && float;
    // The negative side goes second, and is only ruled out at the sum, after the quotients have been enclosed again.
    const box = { node: graph.op.lastIndexOf(Op.Add), lo: 0, hi: Infinity, rest: undefined };
    expect(sweeper.sweep(box, leaf(0))).toBe(true);
    expect(sweeper.errorOf(graph.results[0], 'absolute')).toBeGreaterThanOrEqual(worstError(graph, [997, 998, 1000]));
  });

  it('where the float run goes alone, they are those of its own value', () => {
    // Over the reals `g` is negative, so the shadow has no logarithm, and no side of that holds it.
    const graph = graphOf(`f(x in [1.9, 2]) = let g = x + 3 - 3 - x - 1e-20 in
      if g > 0 then (let d = log(g) + 40 in if abs(d) > 0.125 then 1000 / d else 0) else 0`);
    const jump = worstError(graph, [1.91, 1.92, 1.93, 1.94, 1.95, 1.96, 1.97, 1.98]);
    expect(jump).toBeGreaterThan(100);
    const sweeper = new Sweeper(graph);
    expect(sweeper.sweep(undefined, leaf(32))).toBe(true);
    expect(sweeper.errorOf(graph.results[0], 'absolute')).toBeGreaterThanOrEqual(jump);
  });
});

describe('memory', () => {
  const takeIdleInstances = () => Array.from({ length: 8 }, () => new Sweeper(graphOf('f() = 1')));

  it('is reused, and what one function leaves in it does not change the result of the next', async () => {
    const sources = [
      'f(x in [-1, 1], y in [0, 1]) requires x < y = if abs(x) > 0.125 then sin(y) / x else x * x - y',
      'format decimal32\nf(x in [1, 2]) = sqrt(x + 1) - sqrt(x)',
      'f(x in [-1, 1]) = 1 / x',
      'f(a[40] in [-1, 1]) = let s = 0 in for k in 0..40 do s = s + a[k] * a[39 - k] in s',
    ];
    const options = { language: 'fp', relative: true, explain: true, maxBoxes: 200 };
    const afresh = [];
    for (const source of sources) {
      takeIdleInstances();
      afresh.push(await analyze(source, options));
    }
    const instance = vi.spyOn(WebAssembly, 'Instance');
    for (const i of [3, 2, 1, 0, 2, 0, 3, 1]) expect(await analyze(sources[i], options)).toEqual(afresh[i]);
    expect(instance).not.toHaveBeenCalled();
    instance.mockRestore();
  });

  it('cannot be reached through a sweeper that has given it up', () => {
    const graph = graphOf('f(x in [0, 1]) = x / 3');
    const sweeper = new Sweeper(graph);
    Sweeper.retire(graph);
    expect(() => sweeper.sweep(undefined, leaf(0))).toThrow(TypeError);
  });

  it('a graph too large for it is refused at a limit', () => {
    const graph = graphOf('f(x in [0, 1]) = x / 3');
    const size = 2 ** 24;
    const grown = (column) => Object.assign(new column.constructor(size), column);
    const [op, a, b, rounding] = [graph.op, graph.a, graph.b, graph.rounding].map(grown);
    const locate = () => graph.locate(0);
    expect(() => new Sweeper({ ...graph, size, op, a, b, rounding, locate })).toThrow(
      expect.objectContaining({ code: 'limit' }),
    );
  });

  it('a machine that has none to give makes that a diagnostic of the function', async () => {
    takeIdleInstances();
    const instance = vi.spyOn(WebAssembly, 'Instance').mockImplementation(
      class {
        constructor() {
          throw new RangeError('Out of memory');
        }
      },
    );
    const { results } = await analyze('f(x in [0, 1]) = x / 3', { language: 'fp' });
    instance.mockRestore();
    expect(results).toMatchObject([{ status: 'unbounded', diagnostics: [{ code: 'limit' }] }]);
  });
});

it('a vast graph that keeps no slopes has the same errors as one that does', () => {
  const graph = graphOf(`f(a[82, 82] in [-1, 1]) =
    [let s = 0 in for k in 0..82 do s = s + a[i, k] * a[k, j] in s for i in 0..82, j in 0..82]`);
  const sweeper = new Sweeper(graph);
  const [result] = graph.results.slice(-2);
  const findings = () => [
    sweeper.sweep(undefined, leaf(0)),
    sweeper.errorOf(result, 'absolute'),
    sweeper.isCut(result.node),
  ];
  const [, error, isCut] = findings();
  expect([error > 1e-13, isCut]).toEqual([true, true]);
  sweeper.keepSlopes();
  expect(findings()).toEqual([true, error, false]);
});
