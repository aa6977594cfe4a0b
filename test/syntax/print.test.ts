import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CONSTANT_NAMES } from '../../src/fp754/constants.js';
import { binaryFormat, NAMED_FORMATS, ROUNDING_MODES } from '../../src/fp754/format.js';
import { Rational } from '../../src/fp754/rational.js';
import { readFp } from '../../src/syntax/fp/index.js';
import { readFpcore } from '../../src/syntax/fpcore/index.js';
import { ARITY } from '../../src/syntax/program.js';
import { printProgram } from './print-program.js';
import { bare, resultsAt } from './support.js';

const record = (model, optional = []) =>
  fc.record(model, {
    noNullPrototype: true,
    requiredKeys: Object.keys(model).filter((key) => !optional.includes(key)),
  });
const node = (kind, fields) => record({ kind: fc.constant(kind), ...fields });
const some = (item, minLength = 1, maxLength = 3) => fc.array(item, { minLength, maxLength });

const VARIABLES = ['x', 'constructor', 'é', 'if', 'f_n-2'];
const variable = fc.constantFrom(...VARIABLES);
const rational = fc
  .tuple(fc.bigInt(-9999n, 9999n), fc.constantFrom(1n, 3n, 1000n, 2n ** 80n, 10n ** 30n))
  .map(([num, den]) => Rational.of(num, den));
const size = rational.map((x) => x.abs());
const precision = fc.constantFrom(...NAMED_FORMATS, binaryFormat(3, 8), 'real');
const rounding = fc.constantFrom(...ROUNDING_MODES);
const sequential = fc.constant(true);

/** Every kind of expression, in the forms that the language has for them. */
const { expr } = fc.letrec((tie) => {
  const e = tie('expr');
  const name = (name) => ({ kind: 'name', name });
  const accumulators = fc
    .uniqueArray(fc.tuple(variable, e), { selector: ([x]) => x, maxLength: 2 })
    .map((pairs) => pairs.map(([x, update]) => ({ name: x, initial: name(x), update })));
  const from = e.filter((start) => start.kind !== 'number' || start.value.sign !== 0);
  const counters = fc.tuple(record({ name: fc.constant('i'), from, to: e }, ['from']));
  const store = variable.chain((x) =>
    record({ name: fc.constant(x), value: node('store', { array: fc.constant(name(x)), indices: some(e), value: e }) }),
  );
  const binding = fc.oneof(
    record({ name: fc.oneof(variable, fc.subarray(VARIABLES, { minLength: 1 })), value: e }),
    store,
  );
  const operation = (operators) =>
    fc
      .constantFrom(...operators)
      .chain((op) => node('apply', { operator: fc.constant(op), operands: some(e, ARITY[op], ARITY[op]) }));
  return {
    expr: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        node('number', { value: rational }),
        node('name', { name: variable }),
        node('constant', { name: fc.constantFrom(...CONSTANT_NAMES) }),
        node('boolean', { value: fc.boolean() }),
      ),
      { weight: 6, arbitrary: operation(['add', 'sub', 'mul', 'div', 'fmod', 'neg']) },
      operation(Object.keys(ARITY)),
      node('compare', { relation: fc.constantFrom('<', '<=', '>', '>=', '==', '!='), left: e, right: e }),
      node('not', { operand: e }),
      ...['and', 'or'].map((kind) => node(kind, { left: e, right: e })),
      node('if', { condition: e, whenTrue: e, whenFalse: e }),
      node('let', { sequential, bindings: some(binding), body: e }),
      node('call', { callee: fc.constant('f0'), operands: some(e, VARIABLES.length, VARIABLES.length) }),
      node('annotate', {
        context: fc.oneof(record({ precision, rounding }, ['rounding']), record({ rounding })),
        body: e,
      }),
      node('array', { elements: some(e, 0) }),
      node('index', { array: e, indices: some(e) }),
      node('size', { array: e, dimension: e }),
      node('rank', { array: e }),
      node('while', { sequential, condition: e, accumulators, body: e }),
      ...['for', 'tensor'].map((kind) => node(kind, { sequential, counters, accumulators, body: e })),
    ),
  };
});

const range = fc.tuple(rational, size, fc.boolean(), fc.boolean()).map(([lo, width, loOpen, hiOpen]) => {
  return { lo, hi: lo.add(width), ...((loOpen || hiOpen) && { loOpen, hiOpen }) };
});

const parameter = (name) =>
  fc.oneof(
    record({ name: fc.constant(name), precision, whole: fc.constant(true), ranges: fc.tuple(range), error: size }, [
      'precision',
      'whole',
      'ranges',
      'error',
    ]),
    record({ name: fc.constant(name), shape: fc.constant([2, 'n']), ranges: fc.tuple(range) }),
    record({ name: fc.constant(name), shape: fc.constant([1, 2]), ranges: fc.tuple(range, range) }),
  );

const definition = record({
  parameters: fc.tuple(...VARIABLES.map(parameter)),
  context: record({ precision, rounding }),
  requires: some(expr, 0, 1),
  budgets: some(record({ measure: fc.constantFrom('absolute', 'relative', 'ulps'), limit: size }), 0, 2),
  body: expr,
});

const program = some(definition, 1, 2).map((definitions) => ({
  language: 'fp',
  functions: definitions.map((f, i) => ({ ...f, name: `f${i}`, identifier: `f${i}` })),
  warnings: [],
}));

test('printing and then parsing gives the same program', () => {
  fc.assert(
    fc.property(program, (p) => {
      expect(bare(readFp(printProgram(p)))).toEqual(p);
    }),
    { seed: 2, numRuns: 300, endOnFailure: true },
  );
});

test.each([
  '(let ([x y] [y x]) (- x y))',
  '(while (< i 3) ([i 0 (+ i 1)] [x y (* x y)] [y x (+ x i)]) (array x y))',
  '(let ([n 3]) (for* ([i n]) ([n x (+ n i)] [s n (* s n)]) s))',
  '(tensor* ([i 2] [j 2]) ([s 1/3 (+ s x)]) (! :precision binary16 (* s j)))',
])('FPCore keeps its meaning when printed: %s', (body) => {
  const core = readFpcore(`(FPCore (x y) ${body})`);
  expect(resultsAt(readFp(printProgram(core)), [0.1, 3])).toEqual(resultsAt(core, [0.1, 3]));
});
