/** Evaluates a certificate's `_box` functions, as PVS will. */

import type { Format } from '../../fp754/format.js';
import type { Input, Range } from '../../semantics/graph.js';
import type { Enclosure, Known, Verdict } from './enclosure.js';
import { and, compare, isEmpty, narrowed, not, operate, point, rounded, select } from './enclosure.js';
import type { Block, Schedule } from './schedule.js';
import { operationOf, type Routine, type Term, type Test, termsOf } from './terms.js';

export type RangedInput = Input & { readonly range: Range };

export interface Problem {
  readonly routine: Routine;
  readonly schedules: ReadonlyMap<Routine, Schedule>;
  readonly inputs: readonly RangedInput[];
  readonly format: Format;
}

/** Hears of each comparison that a box leaves open. */
type Listener = (left: Known, right: Known) => void;

/** What the certificate's `_box` function gives for these arguments. */
export function enclose(
  problem: Problem,
  routine: Routine,
  inputs: readonly Enclosure[],
  onOpen?: Listener,
): Enclosure {
  const { body, branches } = problem.schedules.get(routine) as Schedule;
  const bound = new Map<Term, Enclosure[]>();

  function ofTerm(term: Term): Enclosure {
    const versions = bound.get(term);
    if (versions?.length) return versions.at(-1);
    if (term.kind === 'input') return inputs[term.index];
    if (term.kind === 'literal') return term.exact ? point(term.value) : rounded(point(term.value), problem.format);
    if (term.kind === 'select') {
      const [first, second] = (branches.get(term) as Block[]).map((block) => () => ofBlock(block));
      return select(ofTest(term.test), first, second);
    }
    const operands = term.operands.map(ofTerm);
    if (term.kind === 'call') return enclose(problem, term.callee, operands, onOpen);
    return operands.every((operand) => operand !== undefined)
      ? operate(operationOf(term), operands, problem.format)
      : undefined;
  }

  function ofTest(test: Test): Verdict {
    if (test.kind === 'not') return not(ofTest(test.operand));
    if (test.kind !== 'compare') {
      const [left, right] = [ofTest(test.left), ofTest(test.right)];
      return test.kind === 'and' ? and(left, right) : not(and(not(left), not(right)));
    }
    const [left, right] = [ofTerm(test.left), ofTerm(test.right)];
    const outcome = compare(test.relation, left, right);
    if (left && right && outcome.mayHold && outcome.mayFail) onOpen?.(left, right);
    return outcome;
  }

  function ofBlock({ steps, result }: Block): Enclosure {
    const made: Enclosure[][] = [];
    let last: Enclosure;
    for (const { term, narrowing } of steps) {
      last = narrowing ? narrowed(ofTerm(term), narrowing, ofTerm(narrowing.by)) : ofTerm(term);
      if (isEmpty(last)) break;
      const versions = bound.get(term) ?? [];
      versions.push(last);
      bound.set(term, versions);
      made.push(versions);
    }
    const enclosure = isEmpty(last) ? last : ofTerm(result);
    for (const versions of made) versions.pop();
    return enclosure;
  }

  return ofBlock(body);
}

/** How many operations PVS does for one box: unlike `enclose`, it evaluates both branches of every conditional. */
export function costOf({ routine, schedules }: Problem): number {
  const costs = new Map<Routine, number>();
  for (const callee of schedules.keys()) {
    const ofTerm = (term: Term): number => 1 + (term.kind === 'call' ? (costs.get(term.callee) as number) : 0);
    costs.set(
      callee,
      termsOf(callee).reduce((sum, term) => sum + ofTerm(term), 0),
    );
  }
  return costs.get(routine) as number;
}
