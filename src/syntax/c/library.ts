/** The functions and constants of the standard library. */

import { Rational } from '../../fp754/rational.js';
import { letIn } from '../build.js';
import { applyIn, exact, failure } from '../imperative/terms.js';
import { type FloatType, formatOfInteger, type IntegerType } from '../imperative/types.js';
import { refuse } from '../imperative/unsupported.js';
import type { Value } from '../imperative/values.js';
import { ARITY, type Location, type Operator } from '../program.js';
import {
  atCompileTime,
  commonType,
  convert,
  DOUBLE,
  FLOAT,
  FLOAT_TYPES,
  INT,
  LONG,
  promote,
  truth,
} from './arithmetic.js';
import type { Context } from './context.js';
import { MATH_CONSTANTS } from './headers.js';

export function libraryConstant({ frame }: Context, name: string, at: Location): Value {
  const constant = MATH_CONSTANTS.get(name);
  if (constant) {
    return {
      expr: frame.literal(DOUBLE.format, atCompileTime({ kind: 'constant', name: constant, at })),
      type: DOUBLE,
    };
  }
  if (name === 'NAN') return { expr: failure('a NaN', at), type: FLOAT };
  return refuse(
    /^(INFINITY|HUGE_VAL[FL]?)$/.test(name) ? 'an infinity' : `\`${name}\`, which no file that was read defines`,
    at,
  );
}

interface Builtin {
  readonly arity: number;
  readonly build: (cx: Context, operands: readonly Value[], at: Location) => Value;
}

/** A function that comes in a version for each floating-point type. */
type Family = (type: FloatType) => Builtin;

const operation =
  (operator: Operator): Family =>
  (type) => ({
    arity: ARITY[operator],
    build({ frame }, operands, at) {
      const converted = operands.map((operand) => convert(frame, operand, type, at).expr);
      return { expr: frame.apply(type.format, operator, converted, at), type };
    },
  });

const toLong =
  (operator: Operator): Family =>
  (type) => ({
    arity: 1,
    build: (cx, operands, at) => convert(cx.frame, operation(operator)(type).build(cx, operands, at), LONG, at),
  });

/** The largest power of two that any format needs. */
const MAX_SCALE = 40_000;

const scaling: Family = (type) => ({
  arity: 2,
  build({ frame }, [x, { known }], at) {
    if (known === undefined || known > MAX_SCALE || known < -MAX_SCALE) {
      refuse('a scaling by anything but a constant power of two', at);
    }
    const operands = [convert(frame, x, type, at).expr, exact(Rational.power(2, Number(known)), at)];
    return { expr: frame.apply(type.format, 'mul', operands, at), type };
  },
});

const NOT_BY_THEIR_NAMES: readonly string[] = ['add', 'sub', 'mul', 'div', 'neg', 'cast', 'abs', 'min', 'max'];

const FAMILIES: ReadonlyMap<string, Family> = new Map([
  ...(Object.keys(ARITY) as Operator[])
    .filter((name) => !NOT_BY_THEIR_NAMES.includes(name))
    .map((name): [string, Family] => [name, operation(name)]),
  ...Object.entries({
    fabs: operation('abs'),
    fmin: operation('min'),
    fmax: operation('max'),
    rint: operation('nearbyint'),
  }),
  ...Object.entries({
    lround: toLong('round'),
    llround: toLong('round'),
    lrint: toLong('nearbyint'),
    llrint: toLong('nearbyint'),
  }),
  ...Object.entries({ ldexp: scaling, scalbn: scaling }),
]);

const magnitude = (type: IntegerType): Builtin => ({
  arity: 1,
  build: ({ frame }, [n], at) => ({
    expr: applyIn(formatOfInteger(type), 'abs', [convert(frame, n, type, at).expr], at),
    type,
  }),
});

/** A bound proves that every value is finite. */
const always = (answer: boolean): Builtin => ({
  arity: 1,
  build(_, [x], at) {
    const { expr, type } = truth(answer, at);
    return { expr: letIn([{ name: '%tested', value: x.expr }], expr, at), type };
  },
});

const SINGLES: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    ...{ abs: magnitude(INT), labs: magnitude(LONG), llabs: magnitude(LONG) },
    ...{ isfinite: always(true), isnan: always(false), isinf: always(false) },
  }),
);

/** `lowerOperands` runs only for a function that is known, so that an unknown one is what gets reported. */
export function callLibrary(cx: Context, name: string, lowerOperands: () => readonly Value[], at: Location): Value {
  const suffix = FAMILIES.has(name) ? '' : name.slice(-1);
  const family = FLOAT_TYPES.has(suffix) ? FAMILIES.get(name.slice(0, name.length - suffix.length)) : undefined;
  if (!family && !SINGLES.has(name)) refuse(`the function \`${name}\`, whose code is not known`, at);
  const operands = lowerOperands();
  const isGeneric = cx.typeGeneric && suffix === '';
  const type = isGeneric
    ? genericType(family === scaling ? operands.slice(0, 1) : operands)
    : (FLOAT_TYPES.get(suffix) as FloatType);
  const { arity, build } = family?.(type) ?? (SINGLES.get(name) as Builtin);
  return operands.length === arity
    ? build(cx, operands, at)
    : refuse(`\`${name}\` with ${operands.length} arguments`, at);
}

/** The widest type of the arguments, where an integer counts as a `double`. */
function genericType(operands: readonly Value[]): FloatType {
  const types = operands.map((operand) => promote(operand).type).map((type) => (type.kind === 'float' ? type : DOUBLE));
  return types.reduce((a, b) => commonType(a, b) as FloatType, FLOAT);
}
