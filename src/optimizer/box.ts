import type { Rational } from '../fp754/rational.js';

/** What a cut bounds, if not a node's real value: its float value, or its first real operand less its second. */
export type Quantity = 'float' | 'order';

/** Where to split a box: see `Split` in the proof tree. */
export interface Cut {
  readonly node: number;
  readonly at: number;
  readonly exact?: Rational;
  readonly quantity?: Quantity;
}

/** A box: the whole range of the inputs, cut down by bounds on nodes' values. The latest cut comes first. */
export type Box = undefined | (Omit<Cut, 'at'> & { readonly lo: number; readonly hi: number; readonly rest: Box });

export const WHOLE_BOX: Box = undefined;

export function halves(box: Box, { node, at, exact, quantity }: Cut): [below: Box, above: Box] {
  return [
    { node, lo: -Infinity, hi: at, exact, quantity, rest: box },
    { node, lo: at, hi: Infinity, exact, quantity, rest: box },
  ];
}

/** How many of a box's cuts are on that quantity of a node. */
export function cutsOn(box: Box, node: number, quantity?: Quantity): number {
  let cuts = 0;
  for (let cut = box; cut; cut = cut.rest) if (cut.node === node && cut.quantity === quantity) cuts++;
  return cuts;
}
