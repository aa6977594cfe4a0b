import type { Rational } from '../fp754/rational.js';

/** A box: the whole range of the inputs, cut down by bounds on nodes' real values. The latest cut comes first. */
export type Box =
  | undefined
  | { readonly node: number; readonly lo: number; readonly hi: number; readonly exact?: Rational; readonly rest: Box };

export const WHOLE_BOX: Box = undefined;

/** Where to split a box: see `Split` in the proof tree. */
export interface Cut {
  readonly node: number;
  readonly at: number;
  readonly exact?: Rational;
}

export function halves(box: Box, { node, at, exact }: Cut): [below: Box, above: Box] {
  return [
    { node, lo: -Infinity, hi: at, exact, rest: box },
    { node, lo: at, hi: Infinity, exact, rest: box },
  ];
}
