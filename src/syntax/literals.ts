/** Numbers and formats as they are written. */

import { parseNumber } from '../fp754/decimal.js';
import { type Format, formatNamed, integerFormat } from '../fp754/format.js';
import type { Rational } from '../fp754/rational.js';
import { SourceError } from './errors.js';
import type { Location, Precision } from './program.js';
import { quote } from './wording.js';

/** Long programs repeat a few short literals, which then share one value. */
const recent = new Map<string, Rational>();
const RECENT_COUNT = 1024;

/** The exact value of a literal. */
export function readNumber(text: string, at: Location): Rational {
  let value = recent.get(text);
  if (!value) {
    if (recent.size === RECENT_COUNT) recent.clear();
    value = parseLiteral(text, at);
    recent.set(text, value);
  }
  return value;
}

function parseLiteral(text: string, at: Location): Rational {
  let value: Rational | undefined;
  try {
    value = parseNumber(text);
  } catch (error) {
    throw error instanceof RangeError ? new SourceError(`${error.message}; write a shorter one`, at) : error;
  }
  if (value) return value;
  throw new SourceError(`${quote(text)} is not a number; write one like 12, 0.5, 1e-3 or 0x1.8p3`, at);
}

/** FPCore's `integer` has no largest value. Here a larger one overflows, which gives no bound rather than a wrong one. */
export const INTEGER: Format = integerFormat('integer', 64);

export function precisionNamed(name: string): Precision | undefined {
  return name === 'real' ? name : name === INTEGER.name ? INTEGER : formatNamed(name);
}
