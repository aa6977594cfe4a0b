/** The model of `Root.v`. */

import { leastQuantum } from '../../../fp754/format.js';
import { bitLength, Rational } from '../../../fp754/rational.js';
import { doubleAbove, doubleBelow, roundUnbounded } from '../../../fp754/round.js';
import type { ComputeNode, InputNode, Operation, Program, Run } from '../program.js';
import { add, around, fromTo, lessThan, moreThan, point, symmetric, ZERO } from './enclosure.js';
import { assume, type Bounds, numericFact, type Store, UNKNOWN } from './facts.js';
import { stepOf } from './forward.js';
import { SHAPELESS, shapeOfRational } from './shape.js';

type Constant = Readonly<Record<Run, Rational>>;

const FOLDS: Partial<Record<Operation['name'], (a: Rational, b: Rational) => Rational>> = {
  Cast: (a) => a,
  Neg: (a) => a.neg(),
  Add: (a, b) => a.add(b),
  Sub: (a, b) => a.sub(b),
  Mul: (a, b) => a.mul(b),
  Div: (a, b) => (b.sign === 0 ? Rational.ZERO : a.div(b)),
};

const isShort = ({ num, den }: Rational): boolean => Math.max(bitLength(num), 1) + bitLength(den) - 2 < 400;

function fold(
  { operation, operands, rounding }: ComputeNode,
  known: ReadonlyMap<number, Constant>,
): Constant | undefined {
  const values = operands
    .flatMap((k) => known.get(k) ?? [])
    .filter(({ real, float }) => isShort(real) && isShort(float));
  if (values.length < operands.length || (rounding && rounding.kind !== 'correct')) return undefined;
  const [real, exact] = (['real', 'float'] as const).map((run) =>
    operation.name === 'Literal' ? operation.value : FOLDS[operation.name]?.(values[0][run], values[1]?.[run]),
  );
  return real && exact && { real, float: rounding ? roundUnbounded(exact, rounding.format, rounding.mode) : exact };
}

function inputBounds({ input: { range, error }, storedIn }: InputNode): Bounds {
  const [least, greatest] = [around(range.lo), around(range.hi)];
  let real = fromTo(least, greatest);
  if (error) return { real, float: add(real, symmetric(around(error))), error: symmetric(around(error)) };
  if (storedIn && storedIn.precision <= 53 && leastQuantum(storedIn) >= -1074) {
    if (range.loOpen || !least.isPoint) real = moreThan(true, point(doubleBelow(range.lo)), real);
    if (range.hiOpen || !greatest.isPoint) real = lessThan(true, point(doubleAbove(range.hi)), real);
  }
  return { real, float: real, error: ZERO };
}

/** What is known on every box, and the nodes that are left to sweep on each. */
export function prepare({ nodes, requires }: Program): { root: Store; swept: number[] } {
  const constants = new Map<number, Constant>();
  const root = nodes.map((node, k) => {
    if (node.kind === 'input') return stepOf(node)([], numericFact(inputBounds(node), SHAPELESS));
    const constant = node.kind === 'compute' ? fold(node, constants) : undefined;
    if (!constant) return UNKNOWN;
    constants.set(k, constant);
    const { real, float } = constant;
    return numericFact(
      { real: around(real), float: around(float), error: around(float.sub(real)) },
      shapeOfRational(float),
    );
  });
  for (const k of requires) assume(root, 'real', k, true);
  return { root, swept: [...nodes.keys()].filter((k) => !constants.has(k)) };
}
