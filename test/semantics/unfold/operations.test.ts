import { describe, expect, it } from 'vitest';
import { binary16, binary32 } from '../../../src/fp754/format.js';
import { Rational } from '../../../src/fp754/rational.js';
import { Op } from '../../../src/semantics/graph.js';
import { kindOf } from '../../../src/semantics/ops.js';
import { unfoldAt } from '../../../src/semantics/unfold/index.js';
import { bodyOf, evaluateAt, failureOf, floatsAt, graphOf, nodesOf, read, roundingOf, SETTINGS } from './support.js';

const roundings = (graph, op: Op) => nodesOf(graph, op).map((node) => roundingOf(graph, node));
const CORRECT = 'binary64 nearestEven correct';
const LIBRARY = 'binary64 nearestEven library';
const ONE_ULP = { libmUlps: { all: Rational.ONE } };

describe('sharing', () => {
  it('makes one node for equal computations, in either order of a sum or product', () => {
    expect(bodyOf(graphOf('f(x, y) = (x * y + 1) / (1 + y * x) + (x - y) * (y - x)'))).toBe(
      'Mul Add Div Sub Sub Mul Add',
    );
  });

  it('keeps what is executed but not used', () => {
    expect(bodyOf(graphOf('f(x) = let unused = 1 / x in x'))).toBe('Div');
  });

  it('reuses a node only where it is visible', () => {
    expect(nodesOf(graphOf('f(x) = (if x > 0 then sqrt(x) else 0) + sqrt(x)'), Op.Sqrt)).toHaveLength(2);
    expect(nodesOf(graphOf('f(x) = sqrt(x) + (if x > 0 then sqrt(x) else 0)'), Op.Sqrt)).toHaveLength(1);
    expect(bodyOf(graphOf('f(x, y) requires x < y = if x < y then x else y'))).toBe('Sub Negative If Else End Select');
  });

  it('expands a call once for the same arguments', () => {
    const levels = Array.from({ length: 60 }, (_, i) => `f${i}(x) = f${i + 1}(x) + f${i + 1}(x)`);
    const graph = graphOf([...levels, 'f60(x) = if x > 0 then x else 0'].join('\n'));
    expect(nodesOf(graph, Op.If)).toHaveLength(1);
    expect(floatsAt(graph, 3)).toEqual([3 * 2 ** 60]);
  });

  it('unfolds a sum that is far deeper than the stack', () => {
    const graph = graphOf(`f(x) = ${new Array(30_000).fill('x').join(' + ')}`);
    expect(nodesOf(graph, Op.Add)).toHaveLength(29_999);
  });
});

describe('known values', () => {
  it.each([
    ['(3 * 4 - 2) / 4', 2.5],
    ['fmod(7, 3) + remainder(7, 4) + floor(2.5) + ceil(2.5) + round(2.5) + nearbyint(2.5)', 10],
    ['floor(10 / 3)', 3],
    ['pow(2, 10)', 1024],
    ['if 1 < 2 then 5 else 1 / 0', 5],
  ])('leaves no operation for %s', (text, value) => {
    const graph = graphOf(`f() = ${text}`);
    expect(graph.op[graph.results[0].node]).toBe(Op.Literal);
    expect(floatsAt(graph)).toEqual([value]);
  });

  it.each([
    ['1 / 3', 'Div'],
    ['0.1 + 0.2', 'Add'],
    ['9007199254740992 + 1', 'Add'],
    ['0x1p1023 * 2', 'Mul'],
    ['0x1p-1074 / 2', 'Div'],
    ['1 / 0', 'Div'],
  ])('keeps %s, on which the runs differ', (text, body) => {
    expect(bodyOf(graphOf(`f() = ${text}`))).toBe(body);
  });

  it('keeps the floor of a quotient that rounds up to a whole number', () => {
    const graph = graphOf('format binary16\nf() = floor(6140 / 3)');
    expect(evaluateAt(graph, []).results[0].error?.[0].toString()).toBe('1');
  });

  it.each([
    ['0 * -1', -0],
    ['-(1 - 1)', -0],
    ['0 * -1 + 0', 0],
    ['0 * -1 - 0', -0],
    ['ceil(-0.5)', -0],
    ['fmod(-4, 2)', -0],
    ['abs(0 * -1)', 0],
    ['copysign(3, 0 * -1)', -3],
    ['with toNegative do 1 - 1', -0],
  ])('gives %s the sign that IEEE 754 does', (text, value) => {
    expect(floatsAt(graphOf(`f() = ${text}`))).toEqual([value]);
  });

  it('does not let exact numbers grow without limit', () => {
    const graph = graphOf('(FPCore () :precision real (for ([i 200]) ([x 3 (* x x)]) x))');
    expect(nodesOf(graph, Op.Mul).length).toBeGreaterThan(180);
  });
});

describe('roundings', () => {
  it('gives library functions their stated accuracy, and square roots none', () => {
    const libmUlps = { all: Rational.ONE, each: new Map([['exp' as const, Rational.of(1n, 2n)]]) };
    const graph = graphOf('f(x) = sin(x) + exp(x) + sqrt(x)', { libmUlps });
    expect([Op.Sin, Op.Exp, Op.Sqrt].flatMap((op) => roundings(graph, op))).toEqual([LIBRARY, CORRECT, CORRECT]);
  });

  it.each([
    ['fma(x, y, x)', 'Mul Add', CORRECT],
    ['hypot(x, y)', 'Mul Mul Add Sqrt', LIBRARY],
    ['fdim(x, y)', 'Sub Max', CORRECT],
    ['pow(x, 5)', 'Mul Mul Mul Cast', LIBRARY],
    ['pow(x, -2)', 'Mul Div Cast', LIBRARY],
    ['pow(x, 0.5)', 'Pow', LIBRARY],
  ])('rounds %s once', (text, body, last) => {
    const graph = graphOf(`f(x, y) = ${text}`, ONE_ULP);
    expect(bodyOf(graph)).toBe(body);
    const operations = [...graph.op.keys()].filter((node) => kindOf(graph.op[node]) !== 'leaf');
    expect(operations.map((node) => roundingOf(graph, node)).filter((rounding) => rounding !== 'none')).toEqual([last]);
  });

  it('gives derived operations their values', () => {
    const graph = graphOf('f(x, y) = [fma(x, x, y), hypot(x, y), fdim(x, y), fdim(y, x), copysign(x, y), pow(y, -3)]');
    expect(floatsAt(graph, 3, -4)).toEqual([5, 5, 7, 0, -3, -1 / 64]);
  });

  it('rounds a wider operand of copysign only once it has its sign', () => {
    const graph = graphOf('f(x) = with binary32, toPositive do copysign(x, -1)');
    expect(floatsAt(graph, 1 + 2 ** -30)).toEqual([-1]);
  });

  it('lets a callee inherit what it does not declare', () => {
    const graph = graphOf(`(FPCore (x) :round toZero (+ (! :precision binary32 (g x)) (+ (g x) (h x))))
      (FPCore g (x) (* x x)) (FPCore h (x) :precision binary16 (* x x))`);
    expect(roundings(graph, Op.Mul)).toEqual(
      ['binary32', 'binary64', 'binary16'].map((name) => `${name} toZero correct`),
    );
  });

  it("overrides the function's own context and its like in callees, but not annotations", () => {
    const text = `(FPCore (x) :precision binary64 (array (g x) (h x) (! :precision binary64 (sqrt x))))
      (FPCore g (x) :precision binary64 (* x x)) (FPCore h (x) :precision binary32 (/ 1 x))`;
    const graph = graphOf(text, { format: binary16, mode: 'toZero' });
    expect([Op.Input, Op.Mul, Op.Div, Op.Sqrt].flatMap((op) => roundings(graph, op))).toEqual(
      ['binary16', 'binary16', 'binary32', 'binary64'].map((name) => `${name} toZero correct`),
    );
  });

  it('casts only what may not fit', () => {
    expect(bodyOf(graphOf('f(x) = binary64(x)', { format: binary32 }))).toBe('');
    expect(bodyOf(graphOf('f(x) = binary32(x)'))).toBe('Cast');
  });
});

describe('contraction', () => {
  const optional = (text: string) => {
    const graph = graphOf(text, { contraction: true });
    return roundings(graph, Op.Mul).filter((rounding) => rounding.endsWith('optional')).length;
  };

  it('offers each sum its own copy of a product', () => {
    expect(optional('f(x, y) = x * y - x * y')).toBe(2);
    expect(optional('f(x, y) = (x * y + 1) / (x * y + 1)')).toBe(2);
    expect(optional('f(x, y) = g(x, y) / g(x, y)\ng(x, y) = x * y + 1')).toBe(2);
    expect(optional('f(x, y) = sqrt(x * y) + x * y / 3')).toBe(0);
  });

  it.each([
    'abs(x * y)',
    'binary32(x * y)',
    'x * y - 0',
    '-abs(x * y / -1)',
    'copysign(x * y, 1)',
    '(if x < 1 then -(x * y) else 2)',
  ])('sees the product in %s, as version 1 did not', (operand) => {
    const isFused = (version) => {
      const text = `f(x, y) = let p = ${operand} in p + 1`;
      const graph = graphOf(text, { contraction: true, version });
      const isProduct = (node) => graph.op[node] === Op.Mul && graph.a[node] === 0 && graph.b[node] === 1;
      // A run may get from the product to the last sum without a rounding.
      const isExact = (node) =>
        node >= 2 &&
        (graph.rounding[node] < 0 || graph.roundings[graph.rounding[node]].kind === 'optional') &&
        (isProduct(node) || isExact(graph.a[node]) || isExact(graph.b[node]));
      return isExact(graph.a[graph.results[0].node]);
    };
    expect([isFused(undefined), isFused(1)]).toEqual([true, false]);
  });

  it('adds nothing for a square that meets no sum', () => {
    const text = 'f(x, y) = if x < y then pow(x, 2) else y';
    expect(graphOf(text, { contraction: true }).size).toBe(graphOf(text).size);
  });

  it('does not round a product by negating it', () => {
    const graph = graphOf('f(x, y) = -(x * y) + 1', { contraction: true });
    const negation = graph.a[graph.results[0].node];
    expect([roundingOf(graph, negation), roundingOf(graph, graph.a[negation])]).toEqual([
      'none',
      'binary64 nearestEven optional',
    ]);
  });
});

describe('tests', () => {
  it.each([
    ['x < y', 'Sub Negative'],
    ['x < 0', 'Negative'],
    ['x > 0', 'Neg Negative'],
    ['x <= y', 'Sub Negative Not'],
    ['x != 0', 'Zero Not'],
    ['x < 0 and x * y < 0', 'Negative Mul Negative And'],
    ['x == 0 or 1 / x < 0', 'Zero If Else Div Negative End Select'],
  ])('unfolds %s', (condition, body) => {
    const graph = graphOf(`f(x, y) = ${condition}`);
    expect(bodyOf(graph)).toBe(`${body} If Else End Select`);
    expect(graph.results[0].boolean).toBe(true);
  });

  it('locates a test at its comparison, and does not round the difference', () => {
    const graph = graphOf('f(x, y) =\n  if x < y then x else y');
    expect(graph.locate(nodesOf(graph, Op.Negative)[0]).line).toBe(2);
    expect(roundings(graph, Op.Sub)).toEqual(['none']);
  });

  it('does not repeat a test inside its own branch', () => {
    const graph = graphOf('f(x) = if x < 1 then (if x >= 1 then 1 / 0 else 2) else 3');
    expect(bodyOf(graph)).toBe('Sub Negative If Else End Select');
  });

  it('compares with a NaN, and skips a right side, as the processor does when the graph is for evaluation', () => {
    const program = read('f(x) = [sqrt(x) <= 1, sqrt(x) >= 1, sqrt(x) != 1, x > 0 and x * x > 1]');
    const graph = unfoldAt(program, program.functions[0], SETTINGS, new Map());
    expect(floatsAt(graph, -1e200)).toEqual([0, 0, 1, 0]);
    expect(evaluateAt(graph, [-1e200]).flags).toEqual(['invalid']);
  });

  it('locates a value of the wrong kind', () => {
    expect(failureOf('(FPCore (x)\n (+ 1 (array x x)))')).toMatchObject({
      name: 'SourceError',
      at: { line: 2, column: 7 },
    });
  });
});
