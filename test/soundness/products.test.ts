import { expect, it, vi } from 'vitest';
import { CertificateError } from '../../src/check/index.js';
import { makeCertificate } from '../../src/emit/certificate.js';
import { WHOLE_BOX } from '../../src/optimizer/box.js';
import { Objective } from '../../src/optimizer/objective.js';
import { Sweeper } from '../../src/optimizer/sweep/sweeper.js';
import { Op } from '../../src/semantics/graph.js';
import { judge } from './judge.js';
import { scaled } from './precise.js';
import { binary, randomSource } from './programs.js';
import { describeTrial, sourceOf } from './trials.js';

vi.setConfig({ testTimeout: scaled(120_000) });

const LEAF = { kind: 'leaf', symbols: 0, bernstein: false, relations: true };
const FORMATS = [binary(4, 8), binary(3, 8), binary(5, 8), binary(4, 7)];
const MODES = ['nearestEven', 'nearestEven', 'toPositive', 'toNegative', 'toZero'];
const FACTORS = ['x', 'x', 'y', 'y', 's', ['-', 's', 'y'], ['-', 'x', '0.3'], ['+', 'x', 'y'], '0.7', '-3'];

function product(random, depth) {
  if (depth === 0) return random.pick(FACTORS);
  const operand = () => product(random, random.between(depth >> 1, depth - 1));
  const shared = operand();
  return random.pick([
    ['*', shared, operand()],
    ['*', shared, shared],
    ['/', operand(), shared],
    ['/', shared, ['*', shared, operand()]],
    ['sqrt', ['*', shared, operand()]],
    ['!', { format: random.pick(FORMATS), mode: random.pick(MODES) }, ['cast', shared]],
  ]);
}

/** On a narrow range enclosures are tight, so that a missing term of second order shows in so short a format. */
function randomProduct(random) {
  const format = random.pick(FORMATS);
  const parameter = (name) => {
    const [digits, exponent] = [random.between(-4, 15), random.between(-6, -2)];
    const [lo, hi] = [digits, digits + random.pick([0, 0, 0, 1, 6])].map((end) => `${end}p${exponent}`);
    return { name, format, lo, hi, error: random.pick([undefined, undefined, `1p${exponent - 1}`]) };
  };
  const term = product(random, random.between(2, 3));
  return {
    ...{ format, mode: random.pick(MODES), parameters: ['x', 'y'].map(parameter), libmUlps: 1 },
    inputs: random.pick(['exact', 'rounded']),
    body: ['let', [['s', ['/', ['+', 'x', 'y'], '2']]], random.pick([term, term, ['-', term, 'x']])],
  };
}

/** The bounds that the search and the kernel each find on the whole box, unless a run may fail. */
function boundsOf(program) {
  const { about, build } = sourceOf(program);
  const graph = build();
  const sweeper = new Sweeper(graph);
  const { bound } = new Objective(sweeper, 'absolute').onBox(WHOLE_BOX, LEAF, Infinity);
  const isTelling = graph.op.some((op, node) => sweeper.isProduct(node) || op === Op.Sqrt);
  Sweeper.retire(graph);
  if (!Number.isFinite(bound) || !isTelling) return [];
  try {
    const claim = { measure: 'absolute', each: [0], proof: LEAF };
    return [bound, makeCertificate({ ...about, graph, bounds: [claim] }).bounds[0].value];
  } catch (error) {
    if (error instanceof CertificateError) return [bound];
    throw error;
  }
}

it('no input of 8 bits beats the bound on a product of powers, and the kernel nearly always reaches the search', () => {
  const trials = Array.from({ length: scaled(1200) }, (_, i) => Number(process.env.HALFULP_SEED ?? 0) + i)
    .map((seed) => {
      const random = randomSource(seed);
      const program = randomProduct(random);
      const bounds = boundsOf(program);
      const claims = bounds.map((bound) => ({ measure: 'absolute', each: [bound] }));
      return { seed, program, bounds, ...(claims.length > 0 && judge(program, { claims }, true, random)) };
    })
    .filter(({ judged }) => judged > 0);
  expect(trials.filter(({ fault }) => fault).map(describeTrial)).toEqual([]);
  expect(trials.length).toBeGreaterThan(scaled(200));
  const missed = trials.filter(({ bounds: [found, proved] }) => !(proved <= 1.01 * found));
  expect(missed.length).toBeLessThanOrEqual(trials.length / 50);
});

it('a factor on both sides of a bar leaves one box within twice the bound at its worse end', () => {
  const format = binary(11, 64, 'binary64');
  const body = ['*', ['*', 'x', 'y'], ['*', ['/', '1', 'x'], ['/', '1', 'x']]];
  const on = (hi) => {
    const parameters = [
      { name: 'x', format, lo: '0.001', hi },
      { name: 'y', format, lo: '1', hi: '1.9' },
    ];
    return boundsOf({ format, mode: 'nearestEven', parameters, libmUlps: 1, inputs: 'exact', body });
  };
  const [atEnd] = on('0.00101');
  expect(on('1000').map((bound) => bound < 2 * atEnd)).toEqual([true, true]);
});
