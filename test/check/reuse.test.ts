import { expect, it } from 'vitest';
import { decode, decodeGraphs } from '../../src/check/decode.js';
import { openEnvelope } from '../../src/check/envelope.js';
import { Subject, Theorem } from '../../src/check/kernel/theorem.js';
import { encodeGraph } from '../../src/emit/certificate-encode.js';
import { unfold } from '../../src/semantics/unfold/index.js';
import { readFp } from '../../src/syntax/fp/index.js';
import { randomSource } from '../soundness/programs.js';
import { certify, DEFAULTS } from './support.js';

const PROGRAMS = [
  'f(x in [1, 4], y in [1, 4], z in [1, 4]) = exp(-(x - 0.3) * (x - 0.3)) * y + sqrt(y + z) / (x * z - 0.5)',
  'f(x in [1, 4], y in [1, 4], z in [1, 4]) = let u = x + 0.1 * (y - x) in max(u, z) / hypot(u, z) + floor(y * 0.7) + 9',
  'f(x in [1, 4], y in [1, 4], z in [1, 4]) = if x * 0.1 < 0.25 then y / 3 + z else y * z',
];

it.each(PROGRAMS)('a leaf proves the same whichever leaves came before it: %s', (source) => {
  const { graph, claims } = decode(openEnvelope(certify(source, { search: { maxBoxes: 1 } }).bytes));
  const goals = [claims[0], { ...claims[0], measure: 'ulps' }];
  const random = randomSource(1);
  const used = new Subject(graph);
  const cuts = [];
  let [goal, hint] = [goals[0], { kind: 'leaf', symbols: 0 }];
  let kept = 0;
  for (let i = 0; i < 150; i++) {
    // The last cut is on any node. Some of these leave no input at all.
    const node = random.chance(0.9) ? random.between(0, 2) : graph.results[0].node;
    cuts[Math.min(node, 3)] = { node, at: 0.9 + 3.2 * random.next(), side: random.pick(['below', 'above']) };
    if (random.chance(0.5)) cuts.length = 3;
    if (random.chance(0.05)) goal = random.pick(goals);
    if (random.chance(0.2)) hint = { kind: 'leaf', symbols: random.pick([0, 4, 32]), relations: random.chance(0.5) };
    const premise = cuts.reduce((rest, cut) => ({ ...cut, rest }), undefined);
    const [after, alone] = [used, new Subject(graph)].map(
      (subject) => Theorem.leaf(subject, goal, premise, hint).bounds[0],
    );
    // Symbols are numbered otherwise, so the forms' own rounding differs.
    expect(Math.abs(after - alone)).toBeLessThanOrEqual(hint.symbols > 0 ? 1e-12 * alone : 0);
    kept += used.evaluator.facts.isKept[0];
  }
  expect(kept > 25).toBe(!source.includes('if'));
});

/** What one leaf proves of `x * 0.1` beside many products that it does not use, and one more unused term. */
function besideIdle(term, symbols) {
  const program = readFp(
    `f(x in [1, 2], u[5000] in [1, 2]) = let v = [u[i] * 3 for i in 0..5000], t = ${term} in x * 0.1`,
  );
  const graph = unfold(program, program.functions[0], DEFAULTS);
  const subject = new Subject(decodeGraphs({ graph: encodeGraph(graph) }).graph);
  const [bound] = Theorem.leaf(subject, { measure: 'absolute' }, undefined, { kind: 'leaf', symbols }).bounds;
  return { bound, isSpared: subject.evaluator.facts.isKept.includes(1) };
}

it('nodes that feed no result are spared the dearer methods, unless they need them to be safe', () => {
  const { bound } = besideIdle('x', 0);
  expect(besideIdle('x', 32)).toEqual({ bound: expect.closeTo(bound, 25), isSpared: true });
  expect(() => besideIdle('1 / (3 * x - 2 * x)', 0)).toThrow('undefined operation');
  expect(besideIdle('1 / (3 * x - 2 * x)', 32).isSpared).toBe(false);
  expect(() => besideIdle('1 / (x - 1.5)', 32)).toThrow('undefined operation');
});
