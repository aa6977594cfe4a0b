import { describe, expect, test } from 'vitest';
import { analyze, check } from '../../src/index.js';
import { readSource } from '../../src/pipeline/source.js';
import { Op } from '../../src/semantics/graph.js';
import { unfold } from '../../src/semantics/unfold/index.js';
import { DEFAULTS } from '../check/support.js';
import { compile, fusingFlags, hasGcc } from './support.js';

/** `X * X` is `Z + 1`, where doubles are even. So only a square that is never rounded leaves a difference of 1. */
const [X, Z] = [94906267, '9007199515875288.0'];

/** Whether a float run may get from the square of the first input to `node` without a rounding. */
function carriesExactSquare(graph, node) {
  const { op, a, b, rounding, roundings } = graph;
  if (node < graph.inputs.length || op[node] === Op.Literal) return false;
  if (rounding[node] >= 0 && roundings[rounding[node]].kind !== 'optional') return false;
  const isSquare = op[node] === Op.Mul && a[node] === 0 && b[node] === 0;
  return isSquare || carriesExactSquare(graph, a[node]) || carriesExactSquare(graph, b[node]);
}

describe.each([
  `if (c > 0) p = pow(x, 2); else p = 3; return p - ${Z};`,
  `if (c > 0) p = -pow(x, 2); else p = 3; return -(p + ${Z});`,
  `p = c > 0 ? (c > 1 ? 4 : pow(x, 2)) : 3; return p - ${Z};`,
])('%s', (body) => {
  const text = `#include <math.h>\n// @range x [1, 1e8]\n// @range c [-2, 2]\ndouble f(double x, double c) { double p; ${body} }`;

  test.skipIf(!hasGcc() || !fusingFlags())('is fused by gcc', () => {
    const main = `int main() { double (*volatile g)(double, double) = f; printf("%g", g(${X}, 1)); }`;
    const run = compile('square', `#include <stdio.h>\n${text}\n${main}`, { flags: ['-O2', ...fusingFlags()] });
    expect(String(run(''))).toBe('1');
  });

  test.each([true, false])('may be fused in the graph if contraction is %s', async (contraction) => {
    const { program } = await readSource(text, { language: 'c' });
    const graph = unfold(program, program.functions[0], { ...DEFAULTS, contraction });
    const sum = Math.max(graph.op.lastIndexOf(Op.Add), graph.op.lastIndexOf(Op.Sub));
    expect(carriesExactSquare(graph, graph.a[sum])).toBe(contraction);
  });

  test('has a certificate', async () => {
    const { files } = await analyze(text, { language: 'c', contraction: true, certificates: true });
    expect(await check([...files.values()][0], { source: text, language: 'c' })).toMatchObject({ reason: null });
  });
});
