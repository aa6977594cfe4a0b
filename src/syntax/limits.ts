/** The readers' limits. Input past one of them is refused before any work is spent on it. */

import { SourceError } from './errors.js';
import type { Location } from './program.js';

/** Characters in one source file. */
export const MAX_SOURCE_LENGTH = 32 * 2 ** 20;
/** Brackets and other constructs inside one another. A sum of `n` terms in FPCore is `n` deep. */
export const MAX_NESTING = 250_000;
/** The same in PVS, where runs of `LET`, `ELSIF` and operators do not count. */
export const MAX_PVS_NESTING = 200;
/** Elements of one array parameter. */
const MAX_ELEMENTS = 10_000_000;
/** The `n` of `x^n`, which stands for `n - 1` products, and the operands of FPCore's `!=`, which compares all pairs. */
export const MAX_EXPANSION = 1000;
/** Binary digits in the numerator or denominator of a constant that is computed while reading. */
export const MAX_CONSTANT_BITS = 2 ** 17;

export const withCommas = (n: number): string => String(n).replace(/\B(?=(\d{3})+$)/g, ',');

export function checkLength(length: number, file?: string): void {
  if (length <= MAX_SOURCE_LENGTH) return;
  const message = `the file is larger than the limit of ${MAX_SOURCE_LENGTH / 2 ** 20} MiB; split it, or use loops and arrays`;
  throw new SourceError(message, { line: 1, column: 1, file });
}

export function checkNesting(depth: number, at: Location, limit = MAX_NESTING): void {
  if (depth <= limit) return;
  throw new SourceError(`nesting is deeper than the limit of ${withCommas(limit)}; name the inner parts with let`, at);
}

export function checkShape<Shape extends readonly (number | string)[]>(shape: Shape, at: Location): Shape {
  const elements = shape.reduce<number>((n, size) => (typeof size === 'number' ? n * Math.max(size, 1) : n), 1);
  if (elements <= MAX_ELEMENTS) return shape;
  throw new SourceError(`the array has more than the limit of ${withCommas(MAX_ELEMENTS)} elements; use fewer`, at);
}
