/** Rounding contexts: how the literals and operations of an expression round. */

import type { Environment } from '../../fp754/float.js';
import { binary64, type Format, leastQuantum, type RoundingMode } from '../../fp754/format.js';
import type { Rational } from '../../fp754/rational.js';
import { largestFinite, roundUnbounded } from '../../fp754/round.js';
import type { Context, Heading, Location, Precision } from '../../syntax/program.js';
import { type Builder, keyOf } from './builder.js';
import { Contraction } from './contraction.js';
import { LibraryCalls } from './library-calls.js';
import { ResultFormats } from './result-formats.js';
import type { UnfoldSettings } from './settings.js';

export interface RoundingContext {
  readonly precision: Precision;
  readonly mode: RoundingMode;
  /** The index of its correct rounding, or -1 over the reals. */
  readonly rounding: number;
  /** In a precondition: the rounding that real arithmetic is to spell out. */
  readonly emulates?: Environment;
  /** Whether it would round `x` to itself, without overflow. */
  holds(x: Rational): boolean;
}

export const UNROUNDED: RoundingContext = { precision: 'real', mode: 'nearestEven', rounding: -1, holds: () => true };

function membership(format: Format): (x: Rational) => boolean {
  const largest = largestFinite(format);
  // With a short numerator over a divisor of `finest`, a number has few enough digits and none below the subnormals.
  const finest = format.radix === 2 ? 1n << BigInt(Math.max(0, -leastQuantum(format))) : 1n;
  const short =
    leastQuantum(format) > 0 ? 0n : BigInt(format.radix) ** BigInt(Math.min(format.precision, format.emax + 1));
  return (x) => {
    if (format.radix === 2 && (x.den & (x.den - 1n)) !== 0n) return false;
    if (x.num < short && -x.num < short && x.den <= finest) return true;
    return x.abs().compare(largest) <= 0 && roundUnbounded(x, format, 'toZero').equals(x);
  };
}

const isSamePrecision = (p: Precision, q: Precision): boolean =>
  p === 'real' || q === 'real' ? p === q : p.name === q.name;

export class Contexts {
  /** The context of the function being analysed. */
  readonly own: RoundingContext;
  /** The two ways in which an operation may round otherwise than its context says. */
  readonly library: LibraryCalls;
  readonly contraction: Contraction | undefined;
  readonly resultFormats: ResultFormats;
  private readonly declared: Required<Context>;
  private readonly byName = new Map<string, RoundingContext>();

  constructor(
    private readonly builder: Builder,
    private readonly settings: UnfoldSettings,
    definition: Heading,
  ) {
    const { precision = binary64, rounding = 'nearestEven' } = definition.context;
    this.declared = { precision, rounding };
    this.resultFormats = new ResultFormats(builder);
    this.library = new LibraryCalls(builder, settings);
    this.contraction = settings.contraction ? new Contraction(builder, settings.version === 1) : undefined;
    this.own = this.annotate(UNROUNDED, this.overridden(this.declared), definition.at);
  }

  /** What an annotation leaves out comes from the context around it. */
  annotate(outer: RoundingContext, annotation: Context, at: Location): RoundingContext {
    const { precision = outer.precision, rounding: mode = outer.mode } = annotation;
    if (precision === outer.precision && mode === outer.mode) return outer;
    const name = `${precision === 'real' ? precision : keyOf(precision)} ${mode}`;
    const context = this.byName.get(name) ?? this.create(precision, mode, at);
    this.byName.set(name, context);
    return context;
  }

  /** The same in a precondition, for an annotation that holds there. */
  emulate(outer: RoundingContext, annotation: Context): RoundingContext {
    const { precision: format = outer.emulates?.format ?? 'real', rounding: mode = outer.mode } = annotation;
    return { ...UNROUNDED, mode, emulates: format === 'real' ? undefined : { format, mode } };
  }

  /** A function's own context, with the settings in place of whatever it declares as the analysed function does. */
  overridden({ precision, rounding }: Context): Context {
    const { format = precision, mode = rounding } = this.settings;
    return {
      precision: precision && isSamePrecision(precision, this.declared.precision) ? format : precision,
      rounding: rounding === this.declared.rounding ? mode : rounding,
    };
  }

  private create(precision: Precision, mode: RoundingMode, at: Location): RoundingContext {
    if (precision === 'real') return { ...UNROUNDED, mode };
    const rounding = this.builder.roundingIndex({ kind: 'correct', format: precision, mode }, at);
    return { precision, mode, rounding, holds: membership(precision) };
  }
}
