/** Coq's spelling of names, numbers, formats and modes. */

import { toExactDecimal } from '../../fp754/decimal.js';
import { type Format, isSubformat, leastQuantum, NAMED_FORMATS, type RoundingMode } from '../../fp754/format.js';
import type { Rational } from '../../fp754/rational.js';

const LONGEST_NAME = 60;
const LINE_WIDTH = 110;

/** Coq's keywords, and the words of the definitions and the theorem, which a parameter must not hide. */
const RESERVED =
  `_ as at by cofix else end exists exists2 fix for forall fun if IF in let match mod return then using where
  with Axiom CoFixpoint Definition Eval Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type Variable
  R PI Rabs Rmin Rmax sqrt exp ln sin cos tan atan id bool true false negb list nth True False Certificate
  Format NearestEven NearestAway ToPositive ToNegative ToZero rounded whole in_range representable is_whole accurate
  ln_domain tan_domain everywhere`.split(/\s+/);

/** ASCII letters, digits and underscores alone, so that a user's name can neither end a comment nor start a command. */
export function identifier(text: string): string {
  const plain = text
    .replace(/[^A-Za-z0-9_]+/g, '_')
    .replace(/^_+|_+$/g, '')
    .slice(0, LONGEST_NAME);
  return /^[A-Za-z]/.test(plain) ? plain : `x${plain}`;
}

/** Hands out distinct identifiers. Whoever asks first gets the plainest. */
export class Names {
  private readonly taken = new Set([...RESERVED, ...NAMED_FORMATS.map(({ name }) => name)]);

  fresh(wanted: string): string {
    let name = wanted;
    for (let suffix = 1; this.taken.has(name); suffix++) name = `${wanted}_${suffix}`;
    this.taken.add(name);
    return name;
  }
}

/** A numeral in `R_scope`, or a quotient of two. */
export const realText = (x: Rational): string => toExactDecimal(x) ?? `${x.num} / ${x.den}`;

/** The datum that stands for exactly the term `realText(x)`. */
export function writtenText(x: Rational): string {
  const [significand, exponent = '0'] = (toExactDecimal(x) ?? `${x.num} # ${x.den}`).split('e');
  return `(Written ${[significand, exponent].map((text) => (/^[\d.]+$/.test(text) ? text : `(${text})`)).join(' ')})`;
}

export const modeText = (mode: RoundingMode): string => mode[0].toUpperCase() + mode.slice(1);

export function formatName(format: Format): string | undefined {
  return NAMED_FORMATS.find((named) => isSubformat(named, format) && isSubformat(format, named))?.name;
}

export function formatText(format: Format): string {
  return formatName(format) ?? `(Format ${format.precision} (${leastQuantum(format)}) (${format.emax + 1}))`;
}

/** Fills indented lines with words. */
export function paragraph(words: readonly string[], indent: string): string {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < LINE_WIDTH) lines[last] += ` ${word}`;
    else lines.push(indent + word);
  }
  return lines.join('\n');
}
