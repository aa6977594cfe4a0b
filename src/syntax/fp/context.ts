/** Formats and rounding modes. */

import { formatNamed, NAMED_FORMATS, ROUNDING_MODES, type RoundingMode } from '../../fp754/format.js';
import { SourceError } from '../errors.js';
import { precisionNamed } from '../literals.js';
import type { Context, Precision } from '../program.js';
import { quote, suggest } from '../wording.js';
import type { Scanner } from './scanner.js';

const FORMAT_NAMES = NAMED_FORMATS.map(({ name }) => name);

/** `binary32`, `real`, or `float(8, 24)` with its bits of exponent and bits in all. */
export function parsePrecision(tokens: Scanner): Precision {
  const { at } = tokens;
  const name = tokens.name('a format, such as binary32');
  if (name === 'float' && tokens.accept('(')) {
    const exponentBits = tokens.number();
    tokens.expect(',', 'before the total number of bits');
    const totalBits = tokens.number();
    tokens.expect(')', 'after the total number of bits');
    const format = formatNamed(`(float ${exponentBits} ${totalBits})`);
    if (format) return format;
    throw new SourceError('there is no such format; give the bits of the exponent, then all bits: float(8, 32)', at);
  }
  const precision = precisionNamed(name);
  if (precision) return precision;
  const advice = suggest(name, FORMAT_NAMES, `use one of ${FORMAT_NAMES.join(', ')}`);
  throw new SourceError(`unknown format ${quote(name)}; ${advice}`, at);
}

export function parseRounding(tokens: Scanner): RoundingMode {
  const { at } = tokens;
  const name = tokens.name('a rounding mode, such as toZero');
  const mode = ROUNDING_MODES.find((known) => known === name);
  if (mode) return mode;
  const advice = suggest(name, ROUNDING_MODES, `use one of ${ROUNDING_MODES.join(', ')}`);
  throw new SourceError(`unknown rounding mode ${quote(name)}; ${advice}`, at);
}

/** A format, a rounding mode, or both with a comma between. */
export function parseContext(tokens: Scanner): Context {
  if (/^(to|nearest)/.test(tokens.text)) return { rounding: parseRounding(tokens) };
  const precision = parsePrecision(tokens);
  return tokens.accept(',') ? { precision, rounding: parseRounding(tokens) } : { precision };
}
