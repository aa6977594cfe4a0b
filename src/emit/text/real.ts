/** Pieces of the terminal reports of `range` and `prove`. */

import type { Inputs } from '../results.js';
import { printable } from './style.js';

/** Missing for the only point of a box without variables. */
export function pointText(point: Inputs): string | undefined {
  const values = Object.entries(point).map(([name, value]) => `${printable(name)} = ${value}`);
  return values.join(', ') || undefined;
}

export const enclosureText = ([lo, hi]: readonly [string, string]): string => (lo === hi ? lo : `in [${lo}, ${hi}]`);
