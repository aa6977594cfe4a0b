/** Exceptions. One that nothing catches is a failure, which a bound proves that no run meets. */

import type { Location } from '../../../syntax/program.js';
import { NeedsGuard } from '../../unfold/builder.js';
import { Unknown, type Value } from '../values.js';
import type { Execution } from './environment.js';
import { Undefined } from './objects.js';

/** On its way to a `catch`, with no conditional in between. */
export class Thrown {
  constructor(readonly value: Value) {}
}

/** Stops the run unless an exception thrown here would go straight to a `catch`. `what` is a noun phrase. */
export function requireHandler({ m, handlers }: Execution, what: string, at: Location): void {
  if (handlers.length === 0) m.fail(what, at);
  if (m.builder.speculating) throw new NeedsGuard();
  if (handlers[handlers.length - 1] === m.arms.length) return;
  m.obstacle('catching an exception that depends on the inputs is not supported; test for its cause instead', at);
}

/** Throws one of the language's own errors. If the `culprit` was only taken to be missing, it says that instead. */
export function raise(cx: Execution, what: string, at: Location, culprit?: Value): never {
  if (culprit instanceof Undefined && culprit.origin?.isAssumed) cx.m.obstacle(culprit.origin.what, at);
  requireHandler(cx, what, at);
  throw new Thrown(new Unknown('the contents of an error are not known; do not use them', undefined, true));
}

export const unsupported = (what: string, advice = 'compute the result without it'): string =>
  `${what} is not supported; ${advice}`;

/** Stops the run at a use of an unknown value. */
export const refuseUnknown = ({ m }: Execution, unknown: Unknown, use: Location): never =>
  m.obstacle(m.explain(unknown), unknown.at ?? use);
