import { describe, expect, it } from 'vitest';
import { checkCertificate } from '../../src/check/index.js';
import { makeCertificate } from '../../src/emit/certificate.js';
import { describeEvaluation } from '../../src/emit/evaluation.js';
import { Rational } from '../../src/fp754/rational.js';
import { toDouble } from '../../src/fp754/round.js';
import { analyzeGraph } from '../../src/optimizer/analyze.js';
import { evaluate } from '../../src/semantics/evaluate.js';
import { Op } from '../../src/semantics/graph.js';
import { conditionalErrorBounds, printBound } from '../../src/semantics/paths/index.js';
import { certify } from '../check/support.js';

/** The graph of a function in which the literal 777 stands for no value. */
function withAbsent(source) {
  const { request } = certify(source, { search: { maxBoxes: 1 } });
  const { graph } = request;
  const node = graph.op.findIndex((op, n) => op === Op.Literal && `${graph.literals[graph.a[n]]}` === '777');
  [graph.op[node], graph.a[node], graph.rounding[node]] = [Op.Absent, -1, -1];
  return request;
}

function analysed(source, settings = {}) {
  const request = withAbsent(source);
  const analysis = analyzeGraph(() => request.graph, { witness: true, ...settings });
  const { bytes } = makeCertificate({ ...request, bounds: [analysis.absolute, analysis.relative].filter(Boolean) });
  return { ...analysis, claim: Number(checkCertificate(bytes).claims[0].bound) };
}

/** The worst error of `x / 3` for `x` in [0, 1], rounded up. */
const THIRD_OF_ULP = 1.8503717077085944e-17;

describe('a result that a run may lack', () => {
  const guarded = 'f(x in [0, 1]) = if x * 0.1 < 0.05 then 777 else x / 3';

  it.each(['interval', 'affine'])('has the bound and the range of the runs that have it: %s', (method) => {
    const { absolute, relative, claim, ranges, witness } = analysed(guarded, { method, relative: true });
    expect([absolute.value, ranges[0][0].toFixed(3), ranges[0][1].toFixed(3)]).toEqual([
      THIRD_OF_ULP,
      '0.167',
      '0.333',
    ]);
    expect(claim / absolute.value).toBeCloseTo(1, 4);
    expect(relative.value).toBeLessThan(2 ** -52);
    expect(toDouble(witness.error)).toBeGreaterThan(absolute.value / 2);
  });

  it('still jumps where both runs have it', () => {
    const { absolute, claim, witness } = analysed(
      'f(x in [0, 1], y in [0, 1]) = if x + 1 < 2 then (if y * 0.1 < 0.05 then 777 else 1) else 5',
    );
    expect([absolute.value, claim, toDouble(witness.error)]).toEqual([4, 4, 4]);
  });

  it('does not hide another result in a box where it is absent', () => {
    const { absolute, claim } = analysed('f(x in [0, 1]) = (if x * x + 1 > 0.5 then 777 else x, x / 3)');
    expect(absolute.each).toEqual([0, THIRD_OF_ULP]);
    expect(claim).toBeGreaterThanOrEqual(THIRD_OF_ULP);
  });

  it('is shown as absent by one evaluation, and on its paths', () => {
    const { graph } = withAbsent(guarded);
    const zero = { real: Rational.ZERO, float: Rational.ZERO };
    expect(describeEvaluation(graph, evaluate(graph, [zero]))).toMatchObject({
      float: 'absent',
      real: 'absent',
      error: null,
    });
    const paths = [...conditionalErrorBounds(graph)].map(printBound);
    expect(paths.map(({ realResult, error }) => realResult === 'absent' && error === '0')).toEqual([
      true,
      false,
      true,
      true,
    ]);
  });

  it.each([
    ['an operation', 'f(x in [0, 1]) = (if x < 0.5 then 777 else x) + 1'],
    [
      'a later conditional',
      'f(x in [0, 1], y in [0, 1]) = let p = if x < 0.5 then 777 else x in if y < 0.5 then p else 1',
    ],
  ])('is not certified where %s reads it', (_, source) => {
    const { analysis } = certify(source);
    expect(() => makeCertificate({ ...withAbsent(source), bounds: [analysis.absolute] })).toThrow('may be absent');
  });
});
