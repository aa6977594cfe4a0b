/** Properties such as `:precision binary32`, and the rounding context that they describe. */

import { ROUNDING_MODES } from '../../fp754/format.js';
import { unsupported } from '../build.js';
import { SourceError } from '../errors.js';
import { precisionNamed } from '../literals.js';
import type { Context, Expr } from '../program.js';
import { quote } from '../wording.js';
import type { Datum } from './datum.js';

export interface Annotated {
  readonly properties: readonly (readonly [name: string, value: Datum])[];
  /** What follows the properties. */
  readonly rest: readonly Datum[];
}

export function splitProperties(items: readonly Datum[]): Annotated {
  const properties: [string, Datum][] = [];
  let i = 0;
  for (; i < items.length; i += 2) {
    const key = items[i];
    if (key.kind !== 'atom' || !key.text.startsWith(':')) break;
    if (i + 1 === items.length) throw new SourceError(`the property ${quote(key.text)} needs a value`, key.at);
    properties.push([key.text, items[i + 1]]);
  }
  return { properties, rest: items.slice(i) };
}

/** `(# e)` is short for `(! :precision integer e)`. */
export function splitAnnotation([head, ...items]: readonly Datum[]): Annotated {
  if (head.kind !== 'atom' || head.text !== '#') return splitProperties(items);
  return { properties: [[':precision', { at: head.at, kind: 'atom', text: 'integer' }]], rest: items };
}

/** A context, and what stands for the code under it if the analysis has no such precision or rounding mode. */
export function contextOf({ properties }: Annotated): { readonly context: Context; readonly refusal?: Expr } {
  let context: Context = {};
  for (const [name, value] of properties) {
    if (name === ':precision') {
      const precision = precisionNamed(spell(value));
      if (!precision) return { context, refusal: unsupported(`the precision ${quote(spell(value))}`, value.at) };
      context = { ...context, precision };
    } else if (name === ':round') {
      const rounding = ROUNDING_MODES.find((mode) => mode === spell(value));
      if (!rounding) return { context, refusal: unsupported(`the rounding mode ${quote(spell(value))}`, value.at) };
      context = { ...context, rounding };
    }
  }
  return { context };
}

function spell(datum: Datum): string {
  if (datum.kind !== 'list') return datum.text;
  return `(${datum.items.map((item) => (item.kind === 'list' ? '(...)' : item.text)).join(' ')})`;
}
