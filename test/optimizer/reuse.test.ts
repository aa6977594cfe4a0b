import { expect, it } from 'vitest';
import { WHOLE_BOX } from '../../src/optimizer/box.js';
import { INTERVALS, Objective } from '../../src/optimizer/objective.js';
import { Sweeper } from '../../src/optimizer/sweep/sweeper.js';
import { unfold } from '../../src/semantics/unfold/index.js';
import { readFp } from '../../src/syntax/fp/index.js';
import { randomSource } from '../soundness/programs.js';

function graphOf(text) {
  const program = readFp(text);
  return unfold(program, program.functions[0], { libmUlps: {} });
}

it('a sweep finds the same, at the same cost, whatever sweeps came before it', () => {
  const graph = graphOf(
    'f(x in [1, 4], y in [-2, 2], z in [1, 4]) = exp(0.3 * x) * (y - 0.1) + sqrt(x * z) / x + z / (y + 1)',
  );
  const random = randomSource(1);
  const cut = (rest, node) => ({ node, lo: random.pick([-2, 0, 1, 2]), hi: random.pick([2, 4]), rest });
  const findings = (sweeper, box, leaf) => {
    const { bound, steps, ranges, hazard } = new Objective(sweeper, 'absolute').onBox(box, leaf, Infinity);
    return { bound, steps: steps.toFixed(6), ranges, hazard };
  };
  const used = new Sweeper(graph);
  const bounds = Array.from({ length: 300 }, () => {
    const nodes = [0, 1, 2, ...(random.chance(0.1) ? [graph.size - 2] : [])];
    const box = nodes.reduce(cut, WHOLE_BOX);
    const leaf = { ...INTERVALS, relations: random.chance(0.2), symbols: random.chance(0.1) ? 32 : 0 };
    if (random.chance(0.1)) used.sweepNear([2, 2, 2], leaf);
    const found = findings(used, box, leaf);
    const copy = { ...graph };
    expect(found).toEqual(findings(new Sweeper(copy), box, leaf));
    Sweeper.retire(copy);
    return found.bound;
  });
  expect(new Set(bounds).size).toBeGreaterThan(20);
});

it('a hazard that was excused is met again once it is not', () => {
  const sweeper = new Sweeper(graphOf('f(x in [-1, 1]) = 1 / x'));
  sweeper.excused = { has: () => true };
  expect(sweeper.sweep(WHOLE_BOX, INTERVALS)).toBe(true);
  sweeper.excused = new Set();
  expect(sweeper.sweep(WHOLE_BOX, INTERVALS)).toMatchObject({ code: 'division-by-zero' });
});
