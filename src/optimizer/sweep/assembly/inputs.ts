/** Which input to cut, once the blame has been handed down. This is all heuristic: any cut is sound. */

import { Stack } from './memory';
import { Node, nodeAt, tape } from './node';
import { width } from './numbers/interval';

/** How quickly a node's merit follows its latest cuts, and how low it can fall. */
const LEARNING_RATE = 0.2;
const LEAST_MERIT = 0.05;
/** The inputs keep this share of the blame by their widths alone, so that none stays whole for ever. */
const SHARE_BY_WIDTH = 0.07;
/** That share where nothing is blamed. */
const LEAST_BLAME = 1e-260;

@unmanaged
class Doubted {
  node!: Node;
}

/** The nodes whose merit may be below 1. */
const doubted = new Stack<Doubted>();

export function forgetMerits(): void {
  while (doubted.length > 0) doubted.pop().node.notes.demerit = 0;
}

/** A running mean of the rewards for cutting a node, which starts at 1. */
export function meritOf(index: i32): f64 {
  return 1 - nodeAt(index).notes.demerit;
}

/** Blame overrates a node whose whole range peaks at one end, for then the worse half of a cut is no better. */
export function learnMerit(index: i32, reward: f64): void {
  const notes = nodeAt(index).notes;
  const demerit = notes.demerit + LEARNING_RATE * (meritOf(index) - max(reward, LEAST_MERIT));
  if (notes.demerit === 0 && demerit !== 0) doubted.push().node = nodeAt(index);
  notes.demerit = demerit;
}

export function scoreInputs(): void {
  let total = 0.0;
  for (let index = 0; index < tape.inputCount; index++) total += nodeAt(index).linear.blame;
  const floor = total > 0 ? (SHARE_BY_WIDTH * total) / tape.inputCount : LEAST_BLAME;
  for (let index = 0; index < tape.inputCount; index++) {
    const input = tape.inputs.at(index);
    const isDivisible = input.isWhole ? width(input.range) >= 1 : width(input.range) > 0;
    const blame = nodeAt(index).linear.blame + (floor * width(input.range)) / width(input.root);
    input.score = isDivisible ? blame * meritOf(index) : 0;
  }
}

/** The input with the highest score above `least` that has not been given yet, or -1. */
export function takeBestInput(least: f64): i32 {
  let best = -1;
  let most = least;
  for (let index = 0; index < tape.inputCount; index++) {
    if (!(tape.inputs.at(index).score > most)) continue;
    best = index;
    most = tape.inputs.at(index).score;
  }
  if (best >= 0) tape.inputs.at(best).score = 0;
  return best;
}
