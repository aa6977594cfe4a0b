import fc from 'fast-check';
import { erf } from 'mathjs/number';
import { describe, expect, it } from 'vitest';
import { formatNamed } from '../../../src/fp754/format.js';
import { Rational } from '../../../src/fp754/rational.js';
import { roundUnbounded, toDouble, ulp } from '../../../src/fp754/round.js';
import { evaluate, floatInput } from '../../../src/semantics/evaluate.js';
import { Op } from '../../../src/semantics/graph.js';
import { isNumeric } from '../../../src/semantics/ops.js';
import { conditionalErrorBounds, printBound } from '../../../src/semantics/paths/index.js';
import { RULES } from '../../../src/semantics/paths/rules.js';
import { ARITY } from '../../../src/syntax/program.js';
import { valueOfTerm } from '../../symbolic/support.js';
import { graphOf } from '../unfold/support.js';

const printed = (text: string, settings = {}, options = {}) =>
  [...conditionalErrorBounds(graphOf(text, settings), options)].map(printBound);

const rows = (text: string) =>
  printed(text).map(({ realCondition, floatCondition, realResult, error, where }) => [
    ...[realCondition, floatCondition, realResult, error],
    ...where.map(({ name, term }) => `${name} = ${term}`),
  ]);

// Moscato, Titolo, Dutle and Muñoz, "Formally certified round-off error analysis of floating-point functions".
describe("the paper's examples", () => {
  it('3.1, with errors of 2 and 5', () => {
    const spread = 't1 = abs(x) * 5 + abs(y) * 2 + 10';
    expect(rows('g(x in [0, 9] +- 2, y in [0, 9] +- 5) = if x == 3 then x + y else x * y')).toEqual([
      ['x == 3', 'x~ == 3', 'x + y', '7 + ulp(abs(x + y) + 7) / 2'],
      ['x != 3', 'x~ != 3', 'x * y', 't1 + ulp(abs(x * y) + t1) / 2', spread],
      ['x == 3', 'x~ != 3', 'x + y', 't1 + ulp(abs(x * y) + t1) / 2 + abs(x + y - x * y)', spread],
      ['x != 3', 'x~ == 3', 'x * y', '7 + ulp(abs(x + y) + 7) / 2 + abs(x * y - (x + y))'],
    ]);
  });

  it('3.2, with an error of 2', () => {
    const spread = 't1 = 2 / (x^2 - 2 * abs(x))';
    expect(rows('f(x in [-9, 9] +- 2) = if x != 0 then 1 / x else x')).toEqual([
      ['x != 0 and 2 < abs(x)', 'x~ != 0', '1 / x', 't1 + ulp(abs(1 / x) + t1) / 2', spread],
      ['x == 0', 'x~ == 0', 'x', '2'],
      ['x != 0', 'x~ == 0', '1 / x', '2 + abs(1 / x - x)'],
      ['x == 0 and 2 < abs(x)', 'x~ != 0', 'x', 't1 + ulp(abs(1 / x) + t1) / 2 + abs(x - 1 / x)', spread],
    ]);
  });
});

describe('listing paths', () => {
  const NESTED = 'f(x) = if x * 3 < 1 then (if x * 5 < 1 then 1 else 2) else 3';

  it('pairs every path of one run with every path of the other', () => {
    const bounds = [...conditionalErrorBounds(graphOf(NESTED))];
    expect(bounds).toHaveLength(9);
    expect([...bounds[8].outcomes.values()]).toEqual([{ real: false, float: true }, { float: false }]);
    expect(printBound(bounds[8])).toMatchObject({ stable: false, realResult: '3', error: '1' });
  });

  it('gives only stable paths on request', () => {
    expect(printed(NESTED, {}, { stableOnly: true }).map(({ realResult }) => realResult)).toEqual(['1', '2', '3']);
  });

  it('knows that a test without rounding error cannot flip, nor change its outcome', () => {
    const bounds = printed('f(x) = (if x < 1 then x else 1) + (if x >= 1 then 1 else 0)');
    expect(bounds.map(({ floatCondition, realResult }) => [floatCondition, realResult])).toEqual([
      ['x < 1', 'x'],
      ['1 <= x', '2'],
    ]);
  });

  it('makes one path at a time', () => {
    const graph = graphOf('f(x[40]) = let s = 0 in for i in 0..40 do s = s + (if x[i] * 3 < 1 then 1 else 0) in s');
    const [first, second] = conditionalErrorBounds(graph);
    expect([first, second].map((bound) => printBound(bound).realResult)).toEqual(['40', '39']);
  });

  it('leaves out paths that go past the fuel', () => {
    const bounds = printed('f(x) = let n = 0 in while n < x do n = n + 1 in n');
    expect(bounds.map(({ realResult }) => realResult)).toEqual(['4', '3', '2', '1', '0']);
  });

  it('names other formats and modes, and lists several results', () => {
    expect(printed('f(x) = [with binary32, toZero do x + 1, -x]')).toMatchObject([
      { realResult: '[x + 1, -x]', error: '[ulp_binary32(abs(x + 1)), 0]' },
    ]);
  });

  it('refuses a function too large to read', () => {
    const graph = graphOf('f(x) = let s = x in for i in 0..20000 do s = s + x in s');
    expect(() => [...conditionalErrorBounds(graph)]).toThrow('more than 10,000 operations');
  });
});

describe('the symbolic error bounds the actual error', () => {
  it('has a rule for every operation', () => {
    for (const op of Object.values(Op).filter(isNumeric)) expect(RULES[op], Op[op]).toBeDefined();
  });

  // The errors of so short a format dwarf those of evaluating the terms in doubles.
  const format = formatNamed('(float 8 16)');
  const SLACK = 1e-9;

  /** Checks each bound whose conditions hold at the point, and counts them. */
  function check(text: string, mode, point: number[]) {
    const graph = graphOf(text, { format, mode, inputs: 'rounded' });
    const reals = point.map(Rational.fromDouble);
    const { results, floatFailure, realFailure } = evaluate(
      graph,
      reals.map((real, i) => ({ real, float: floatInput(graph, i, real) })),
    );
    const [{ error, real }] = results;
    if (floatFailure || realFailure || !error) return 0;
    const meaning = {
      ...{ x: point[0], y: point[1], PI: () => Math.PI },
      ...{ erf, erfc: (v: number) => 1 - erf(v) },
      fl: (v: number) => (Number.isFinite(v) ? toDouble(roundUnbounded(Rational.fromDouble(v), format, mode)) : v),
      ulp: (v: number) => (Number.isFinite(v) ? toDouble(ulp(Rational.fromDouble(v), format)) : v),
    };
    const here = (term) => valueOfTerm(term, meaning);
    const applicable = [...conditionalErrorBounds(graph)].filter(
      (bound) => here(bound.realCondition) && here(bound.floatCondition),
    );
    expect(applicable.length).toBeLessThan(2);
    for (const {
      results: [symbolic],
    } of applicable) {
      const slack = SLACK * (1 + Math.abs(toDouble(real[0])));
      expect(Math.abs(here(symbolic.real) - toDouble(real[0]))).toBeLessThanOrEqual(slack);
      expect(toDouble(error[0])).toBeLessThanOrEqual(here(symbolic.error) + slack);
    }
    return applicable.length;
  }

  const modes = fc.constantFrom('nearestEven', 'toZero', 'toPositive');
  const coordinate = fc.noBias(fc.integer({ min: -3e6, max: 3e6 })).map((n) => (n + 0.37) / 1e6);
  const SPELLING = { add: '+', sub: '-', mul: '*', div: '/', neg: '-', abs: 'fabs', min: 'fmin', max: 'fmax' };

  it.each(Object.entries(ARITY))('for %s', (operator, arity) => {
    // Cancellation gives the operands errors far larger than the operation's own.
    const operands = ['(- (+ x 9) 9)', '(- (+ y 5) 5)', '(* 0.1 PI)'].slice(0, arity);
    const text = ['ldexp', 'logb'].includes(operator)
      ? `f(x, y) = ${operator}(${['x + 9 - 9', 'y + 5 - 5'].slice(0, arity)})`
      : `(FPCore (x y) (${SPELLING[operator] ?? operator} ${operands.join(' ')}))`;
    let checked = 0;
    fc.assert(
      fc.property(modes, coordinate, coordinate, (mode, x, y) => {
        checked += check(text, mode, [x, y]);
      }),
      { seed: 3, numRuns: 30 },
    );
    expect(checked).toBeGreaterThan(3);
  });

  it('for random programs with unstable tests', () => {
    const { term } = fc.letrec<{ term: string }>((tie) => ({
      term: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom('x', 'y', '0.3', '(- (+ x 200) 200)'),
        fc.tuple(fc.constantFrom('+', '-', '*', '/'), tie('term'), tie('term')).map((parts) => `(${parts.join(' ')})`),
        fc.tuple(tie('term'), tie('term')).map(([p, q]) => `(if (< (- (+ y 100) 100) x) ${p} ${q})`),
        fc.tuple(tie('term'), tie('term')).map(([p, q]) => `(if (and (< (+ x 100) 101) (> (/ 3 y) 1)) ${p} ${q})`),
      ),
    }));
    let checked = 0;
    fc.assert(
      fc.property(term, modes, coordinate, coordinate, (body, mode, x, y) => {
        checked += check(`(FPCore (x y) ${body})`, mode, [x, y]);
      }),
      { seed: 31, numRuns: 250 },
    );
    expect(checked).toBeGreaterThan(200);
  });
});
