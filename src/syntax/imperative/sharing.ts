/**
 * JavaScript's arrays and objects are references, but the lowered program copies them. The two agree as long as
 * nothing that has two names is changed, which is what this file checks.
 */

import type { Location } from '../program.js';
import { refuse } from './unsupported.js';
import type { Access, Variable } from './values.js';

/** `target` was given a value that may be, or hold, what the `sources` hold. */
export interface Handover {
  readonly target: Variable;
  readonly sources: readonly Variable[];
  /** How many accesses came before, and how many loops are around it. */
  readonly time: number;
  readonly loops: number;
  readonly at: Location;
}

/** Refuses a change to anything shared, and tells whether the function's `result` may be shared. */
export function checkSharing(handovers: readonly Handover[], accesses: readonly Access[], result: Variable): boolean {
  if (handovers.length === 0) return false;
  const lastAccess = new Map(accesses.map(({ variable }, time) => [variable, time]));
  const shared = new Set<Variable>();
  /** A source that no one else can reach gives its value up, if it is never mentioned again. */
  const owns = (sources: readonly Variable[]): boolean =>
    new Set(sources).size === sources.length && sources.every((each) => each.role === 'local' && !shared.has(each));
  for (const { target, sources, time, loops } of handovers) {
    const done = sources.every((source) => source.loops === loops && (lastAccess.get(source) ?? -1) < time);
    if (target === result || (done && owns(sources))) continue;
    for (const variable of [target, ...sources]) shared.add(variable);
  }
  const change = accesses.find(({ variable, path, write }) => write && path.length > 0 && shared.has(variable));
  if (change) refuse(`a change to \`${change.variable.name}\`, whose contents may also have another name`, change.at);
  return handovers.some(({ target, sources }) => target === result && !owns(sources));
}
