/** What certificates do not cover. */

import type { Location } from '../../syntax/program.js';

/** How large a certificate may be. Within these limits PVS checks one in seconds to minutes. */
export const LIMITS = {
  /** Distinct operations, tests and literals, over a function and its callees. */
  terms: 1000,
  /** Named terms of one function. PVS's time grows with their square. */
  namedTerms: 200,
  /** Paths through one function. There is a lemma for each pair of them. */
  paths: 16,
  /** Comparisons and connectives in one condition. */
  testSize: 64,
  /** Parameters of one function. */
  parameters: 64,
  /** Operations on enclosures, over all the boxes that the search tries. */
  operations: 40_000,
  boxes: 1000,
} as const;

/** The function is outside what certificates cover. The message says how, in the words of the result's `reason`. */
export class Uncovered extends Error {}

export function refuse(what: string, { line }: Location): never {
  throw new Uncovered(`PVS certificates do not cover ${what} (line ${line})`);
}
