/** A precondition is read over the reals, where every value is finite. That settles its tests against infinity. */

import { boolean } from '../build.js';
import { SourceError } from '../errors.js';
import type { Expr, Location } from '../program.js';
import { RELATIONS } from '../relations.js';
import { type Datum, symbolOf } from './datum.js';
import { application, relationNamed } from './vocabulary.js';

const HOLDS_OF_A_REAL: ReadonlyMap<string, boolean> = new Map([
  ['isfinite', true],
  ['isinf', false],
  ['isnan', false],
]);

/** Tests against `INFINITY` are settled before names are resolved, so nothing may hide it. */
export function variableOf(datum: Datum): string {
  const name = symbolOf(datum);
  if (name === 'INFINITY') throw new SourceError('`INFINITY` is a constant; give this variable another name', datum.at);
  return name;
}

/** 1 for `INFINITY`, -1 for `(- INFINITY)`, and 0 for all that lies between. */
function side(expr: Expr): number {
  const negated = expr.kind === 'apply' && expr.operator === 'neg';
  const magnitude = negated ? expr.operands[0] : expr;
  if (magnitude.kind !== 'name' || magnitude.name !== 'INFINITY') return 0;
  return negated ? -1 : 1;
}

/** A call in a precondition, with what it says about infinity worked out. */
export function callOverReals(callee: string, operands: readonly Expr[], at: Location): Expr {
  const known = HOLDS_OF_A_REAL.get(callee);
  if (known !== undefined && operands.length === 1 && operands[0].kind === 'name' && side(operands[0]) === 0) {
    return boolean(known, at);
  }
  const relation = relationNamed(callee);
  if (!relation || !operands.some(side)) return application(callee, operands, at);
  const sides = operands.map(side);
  // `!=` compares all pairs, which sorting makes neighbours.
  if (relation === '!=') sides.sort();
  const holds = sides.slice(1).every((b, i) => (sides[i] === 0 && b === 0) || RELATIONS[relation](sides[i], b));
  const finite = operands.filter((operand) => side(operand) === 0);
  return holds && finite.length > 1 ? application(callee, finite, at) : boolean(holds, at);
}
