/** From a float to its bit pattern and back, and the library functions that take a float apart. */

import type { Format } from '../../../fp754/format.js';
import type { Bracket } from '../../../fp754/interval.js';
import { Rational } from '../../../fp754/rational.js';
import type { Location, Operator } from '../../../syntax/program.js';
import { Op } from '../../graph.js';
import { applyOperator } from '../../unfold/operations.js';
import { choose, force } from '../branches.js';
import type { Machine } from '../machine.js';
import { compare, scalar } from '../numbers.js';
import { done, type Task } from '../task.js';
import { Choice, MINUS_ZERO, NonFinite, type Scalar, type Truth, Unknown, type Value, whole } from '../values.js';
import { asLeadingBits, asScaling, flatten, keepsTail } from './flat.js';
import { Comparer } from './order.js';
import { scopeOf, sizeOf } from './patterns.js';
import { split } from './slices.js';
import { enclosureOf } from './spans.js';
import { type FloatPart, Term } from './terms.js';
import { fieldsOf, twoTo } from './types.js';
import { asValue, leafAt, termOf, withFlags } from './word.js';

/** Why the bits of a format are not known, if they are not. x87's stores its leading bit, and is padded. */
function withoutBits({ name, radix, precision, emax }: Format): Unknown | undefined {
  const width = precision + Math.log2(emax + 1) + 1;
  if (radix === 2 && width % 8 === 0) return undefined;
  return new Unknown(`the bits of a ${name} number are not supported; use a double`);
}

/** The pattern of a finite float, as an unsigned number. */
export function patternOf(x: Scalar, format: Format): Term {
  const part = (kind: FloatPart['kind']): Term => leafAt({ kind, x: -1, format }, x);
  return part('sign')
    .times(twoTo(fieldsOf(format).signAt))
    .plus(part('magnitude'));
}

/** The same as a value, for any number. */
export function* bitsOf(m: Machine, format: Format, stored: Value, at: Location): Task<Value> {
  const value = m.resolve(stored);
  if (value instanceof Choice && !value.isNumber) return yield* force(m, value, (each) => bitsOf(m, format, each, at));
  if (!(value instanceof NonFinite))
    return withoutBits(format) ?? asValue(m, patternOf(yield* scalar(m, value, at), format), at);
  if (Number.isNaN(value.value)) return new Unknown('the bits of a NaN depend on the platform; test for it first', at);
  const { infinity, signAt } = fieldsOf(format);
  return withoutBits(format) ?? whole(infinity + (value.value < 0 ? twoTo(signAt) : 0n));
}

/** The float whose pattern is an unsigned number. Unless that is known, an infinity's or a NaN's is an overflow. */
export function floatOf(m: Machine, format: Format, bits: Value, at: Location): Task<Value> {
  const most = twoTo(fieldsOf(format).signAt + 1) - 1n;
  return withFlags(m, [bits], at, ([n]) => assemble(m, format, termOf(m, n, [0n, most]), at));
}

export function* assemble(m: Machine, format: Format, pattern: Term, at: Location): Task<Value> {
  const unknown = withoutBits(format);
  if (unknown) return unknown;
  const { signAt, fractionBits, infinity } = fieldsOf(format);
  const assembler = new Assembler(m, at, format);
  const { spans } = assembler;
  const [sign, magnitude] = split(spans, pattern, signAt);
  const flat = flatten(spans, magnitude);
  const [knownSign, known] = [spans.only(sign), flat.known];
  if (known !== undefined && known > infinity) return new NonFinite(Number.NaN, at);
  if (known === infinity) {
    const isPositive = assembler.relate(sign, '==', Rational.ZERO);
    return yield* choose(m, isPositive, at, (holds) =>
      done(new NonFinite((holds ? 1 : -1) * Number.POSITIVE_INFINITY, at)),
    );
  }
  if (known === 0n && knownSign === 1n) return MINUS_ZERO;
  if (known !== undefined) return assembler.signed(sign, sizeOf(known, format));
  const [binades, float] = asScaling(flat) ?? [];
  if (!binades || float?.format.name !== format.name) return assembler.fromFields(sign, magnitude);
  // Another exponent field scales a float, if neither field is zero.
  const isNormal = (term: Term): Truth => assembler.isNatural(term.plus(-twoTo(fractionBits)));
  const scales = binades.known === 0n || assembler.and(isNormal(Term.of(float)), isNormal(magnitude));
  return yield* choose(m, scales, at, (holds) => {
    const inArm = new Assembler(m, at, format);
    return done(holds ? inArm.scaled(sign, float, binades) : inArm.fromFields(sign, magnitude));
  });
}

/** What it rounds in the format is exact in the float run, and tells the analysis how many digits a node has. */
class Assembler extends Comparer {
  constructor(
    m: Machine,
    at: Location,
    private readonly format: Format,
  ) {
    super(m, at);
  }

  scaled(sign: Term, float: FloatPart, binades: Term): Scalar {
    const scale = (x: Scalar): Scalar => (binades.known === 0n ? x : this.rounded('ldexp', x, this.flat(binades)));
    const [least, most] = this.reducedRange(float, binades) ?? [];
    if (!least || !most)
      return this.isSignOf(sign, float) ? scale(float.x) : this.signed(sign, scale(this.size(float)));
    return this.signed(sign, this.rounded('min', this.rounded('max', scale(this.size(float)), least), most));
  }

  /** A float that is scaled by its own exponent lies within a factor of two, which no ranges of those two would show. */
  private reducedRange(float: FloatPart, { constant, parts }: Term): Bracket | undefined {
    const { fractionBits, infinity } = fieldsOf(this.format);
    const own = parts.length === 1 && parts[0].factor === -1n ? asLeadingBits(parts[0].atom) : undefined;
    if (own?.float.x !== float.x || own.float.format.name !== this.format.name || own.k !== fractionBits)
      return undefined;
    // The magnitude is (M + n) mod 2^k - n + 2^k constant.
    const [lo, hi] = [constant, constant + 1n].map((field) => field * twoTo(fractionBits) - own.n);
    return lo > 0n && hi < infinity ? [sizeOf(lo, this.format), sizeOf(hi, this.format)] : undefined;
  }

  fromFields(sign: Term, magnitude: Term): Scalar {
    const { spans } = this;
    const { fractionBits, bias } = fieldsOf(this.format);
    const flat = flatten(spans, magnitude);
    const cleared = this.withClearedBits(flat) ?? this.byLines(magnitude, flat);
    if (cleared !== undefined) return this.signed(sign, cleared);
    const [field, fraction] = split(spans, magnitude, fractionBits);
    const unit = twoTo(fractionBits);
    const tail = keepsTail(flatten(spans, fraction));
    let [significand, exponent]: Scalar[] = [];
    if (spans.of(field)[0] > 0n) {
      [significand, exponent] = [this.number(fraction.plus(unit), tail), this.number(field.plus(-bias))];
    } else {
      const biased = this.number(field);
      const leading = this.exact(Op.Mul, this.exact(Op.Min, biased, Rational.ONE), whole(unit));
      significand = this.exact(Op.Abs, this.exact(Op.Add, leading, this.number(fraction, tail)));
      exponent = this.exact(Op.Sub, this.exact(Op.Max, biased, Rational.ONE), whole(bias));
    }
    return this.signed(sign, this.rounded('ldexp', this.rounded('div', significand, whole(unit)), exponent));
  }

  /** `size` is not negative, nor -0. */
  signed(sign: Term, size: Scalar): Scalar {
    const flat = flatten(this.spans, sign);
    const only = this.spans.only(sign) ?? flat.known;
    if (only !== undefined) return only === 0n ? size : this.rounded('neg', size);
    const source = flat.constant === 0n ? flat.shifted : undefined;
    const signum = source?.kind === 'sign' ? source.x : this.number(sign.times(-2n).plus(1n));
    return this.rounded('copysign', size, signum);
  }

  private isSignOf(sign: Term, float: FloatPart): boolean {
    return flatten(this.spans, sign.minus(Term.of({ ...float, kind: 'sign' }))).known === 0n;
  }

  /** A float without its lowest bits. */
  private withClearedBits({ constant, parts }: Term): Scalar | undefined {
    if (constant !== 0n || parts.length !== 1) return undefined;
    const [{ factor, atom }] = parts;
    const { fractionBits } = fieldsOf(this.format);
    if (atom.kind !== 'slice' || atom.from >= fractionBits || factor !== twoTo(atom.from)) return undefined;
    const float = atom.of.constant === 0n ? atom.of.shifted : undefined;
    if (float?.kind !== 'magnitude' || float.format.name !== this.format.name) return undefined;
    const quantum = this.exact(
      Op.Ldexp,
      Rational.ONE,
      this.exactly(this.exponent(float).plus(BigInt(atom.from - fractionBits))),
    );
    const size = this.size(float);
    return this.exact(Op.Sub, size, this.exact(Op.Fmod, size, quantum));
  }

  /** Where one number fills both fields, its carries into the exponent field need not be jumps. */
  private byLines(magnitude: Term, flat: Term): Scalar | undefined {
    const { fractionBits, bias, infinity } = fieldsOf(this.format);
    const span = this.spans.of(magnitude);
    if (span[1] >= infinity || flat.divide(fractionBits)[0].known === undefined) return undefined;
    if (flat.parts.some(({ atom }) => atom.kind === 'logic')) return undefined;
    const n = this.number(magnitude, keepsTail(flat));
    const size = this.envelope(Op.Max, span, this.format, (field) => {
      const significand = this.exact(Op.Sub, n, whole(BigInt(field - 1) * twoTo(fractionBits)));
      return this.exact(Op.Mul, significand, Rational.power(2, field - Number(bias) - fractionBits));
    });
    return size === undefined || span[0] > 0n ? size : this.exact(Op.Abs, size);
  }

  private rounded(operator: Operator, ...operands: Scalar[]): Scalar {
    return applyOperator(scopeOf(this.m, this.format, this.at), operator, this.at, operands);
  }
}

export function signBit(m: Machine, value: Value, at: Location): Task<Truth> {
  function* test(x: Value): Task<Value> {
    if (x instanceof Choice && !x.isNumber) return yield* force(m, x, test);
    if (x instanceof NonFinite) return Number.isNaN(x.value) ? m.fail(x.what, x.at) : x.value < 0;
    const n = yield* scalar(m, x, at);
    if (n instanceof Rational) return n.sign < 0 || n === MINUS_ZERO;
    return yield* compare(
      m,
      '<',
      mayBeZero(m, n) ? applyOperator(m.scope, 'copysign', at, [Rational.ONE, n]) : n,
      Rational.ZERO,
      at,
    );
  }
  return test(m.resolve(value)) as Task<Truth>;
}

function mayBeZero(m: Machine, x: Scalar): boolean {
  const bracket = enclosureOf(m, x);
  return !bracket || bracket[0].sign * bracket[1].sign <= 0;
}

/** `x = fraction 2^exponent`, with a fraction of at least 1/2 and less than 1 in size. Zero has the exponent 0. */
export function* frexp(
  m: Machine,
  format: Format,
  value: Value,
  at: Location,
): Task<[fraction: Value, exponent: Value]> {
  const x = yield* scalar(m, m.resolve(value), at);
  const real = m.scopeIn('real', at);
  const isZero = mayBeZero(m, x) && (yield* compare(m, '==', x, Rational.ZERO, at));
  const exponent = (yield* choose(m, isZero, at, (holds) =>
    done(holds ? Rational.ZERO : applyOperator(real, 'add', at, [applyOperator(real, 'logb', at, [x]), Rational.ONE])),
  )) as Scalar;
  return [
    applyOperator(scopeOf(m, format, at), 'ldexp', at, [x, applyOperator(real, 'neg', at, [exponent])]),
    exponent,
  ];
}

/** Both parts have the sign of `x`. */
export function* modf(m: Machine, format: Format, value: Value, at: Location): Task<[fraction: Value, whole: Value]> {
  const [x, scope] = [yield* scalar(m, m.resolve(value), at), scopeOf(m, format, at)];
  return [applyOperator(scope, 'fmod', at, [x, Rational.ONE]), applyOperator(scope, 'trunc', at, [x])];
}
