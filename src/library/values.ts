/** Reads the values of options, which may come from JavaScript or from a command line, and refuses bad ones. */

import { parseNumber } from '../fp754/decimal.js';
import { Rational } from '../fp754/rational.js';
import { toDouble } from '../fp754/round.js';
import type { Range } from '../syntax/program.js';
import { quote, suggest } from '../syntax/wording.js';
import { OptionError } from './errors.js';

export function exactNumber(option: string, value: unknown): Rational {
  const text = String(value).trim().replaceAll('\u2212', '-');
  let number: Rational | undefined;
  try {
    number = parseNumber(text);
  } catch (error) {
    throw error instanceof RangeError ? new OptionError(option, error.message) : error;
  }
  if (number) return number;
  throw new OptionError(option, `${quote(text)} is not a finite number; write one such as 0.25, 1e-9, 0x1.8p3 or 1/3`);
}

export function atLeast(option: string, value: unknown, least: number): Rational {
  const number = exactNumber(option, value);
  if (number.compare(Rational.fromDouble(least)) >= 0) return number;
  throw new OptionError(option, `${quote(String(value))} is too small; give ${least} or more`);
}

export function positive(option: string, value: unknown): number {
  const number = exactNumber(option, value);
  if (number.sign > 0) return toDouble(number);
  throw new OptionError(option, `${quote(String(value))} is too small; give more than 0`);
}

export function countingNumber(option: string, value: unknown): number {
  const number = exactNumber(option, value);
  if (number.isInteger && number.sign > 0) return Math.min(toDouble(number), Number.MAX_SAFE_INTEGER);
  throw new OptionError(option, `${quote(String(value))} is not a count; give a whole number, 1 or more`);
}

export function oneOf<Choice extends string>(option: string, value: unknown, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice !== undefined) return choice;
  throw new OptionError(option, `${quote(String(value))} is not one of ${choices.join(', ')}`);
}

export function closedRange(option: string, name: string, ends: unknown): Range {
  if (!Array.isArray(ends) || ends.length !== 2)
    throw new OptionError(option, `give ${quote(name)} two ends, [lo, hi]`);
  const [lo, hi] = ends.map((end) => exactNumber(option, end));
  if (lo.compare(hi) <= 0) return { lo, hi };
  throw new OptionError(option, `the range of ${quote(name)} is reversed; put the lower end first`);
}

/** `read` of a value that is there. */
export const optional = <T>(value: unknown, read: (value: unknown) => T): T | undefined =>
  value === undefined ? undefined : read(value);

/** A misspelt option would otherwise be passed over, and with it perhaps a budget. */
export function refuseUnknown(options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new OptionError(
    unknown,
    `there is no such option; ${suggest(unknown, known, `there are ${known.join(', ')}`)}`,
  );
}
