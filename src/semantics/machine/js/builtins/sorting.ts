/** What the built-in `sort` needs that JavaScript cannot say. */

import { Rational } from '../../../../fp754/rational.js';
import { Op } from '../../../graph.js';
import { Journal } from '../../heap.js';
import { operate } from '../../numbers.js';
import { done, type Task } from '../../task.js';
import type { Value } from '../../values.js';
import { call } from '../calls.js';
import { unsupported } from '../errors.js';
import { type Call, UNDEFINED } from '../objects.js';
import type { Body } from './define.js';

/** The language does not say how often a comparison is called, or on which elements, so it must change nothing. */
function* withoutEffects({ cx, operands: [callee, ...operands], at }: Call): Task<Value> {
  const { m } = cx;
  const journal = new Journal();
  m.journals.push(journal);
  try {
    return yield* call(cx, callee, UNDEFINED, operands, at);
  } finally {
    m.journals.pop();
    journal.swap();
    if (journal.others.size > 0)
      m.obstacle(unsupported('sorting by a function that changes something', 'work out the keys first'), at);
  }
}

/** A bound allows either sign to a zero that is computed, but not to one that is known, or that a select may give. */
const showsSignOfZero: Body = ({ cx: { m }, operands: [x] }) =>
  done(
    x instanceof Rational
      ? x.sign === 0
      : m.unfolding.forEvaluation || typeof x !== 'number' || m.builder.op[x] === Op.Select,
  );

const signOf: Body = ({ cx: { m }, operands: [x], at }) => operate(m, m.scope, 'copysign', at, [Rational.ONE, x]);

export const SORTING: Readonly<Record<string, Body>> = { withoutEffects, showsSignOfZero, signOf };
