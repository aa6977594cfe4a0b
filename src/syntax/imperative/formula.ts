/** A constant's real value as a formula in halfulp's language, so that a range or a budget can name the constant. */

import type { Expr, Operator } from '../program.js';
import type { Unit } from './unit.js';

const SYMBOLS: Partial<Record<Operator, string>> = { add: '+', sub: '-', mul: '*', div: '/', pow: '^' };

/** How many nodes are looked at, counting those of other constants each time that they are named. */
const MAX_NODES = 500;
const MAX_LENGTH = 10_000;

/** Nothing, unless `expr` is made of numbers, mathematical constants and arithmetic. */
export function formulaOf(expr: Expr, unit: Unit): string | undefined {
  let budget = MAX_NODES;
  const write = (node: Expr | undefined, names: ReadonlyMap<string, string | undefined>): string | undefined => {
    if (!node || budget-- <= 0) return undefined;
    switch (node.kind) {
      case 'number':
        return `(${node.value})`;
      case 'constant':
        return node.name;
      case 'name':
        return names.get(node.name);
      case 'annotate':
        return write(node.body, names);
      case 'call':
        return node.operands.length === 0 ? write(unit.helpers.get(node.callee)?.body, new Map()) : undefined;
      case 'let': {
        const inner = new Map(names);
        for (const { name, value } of node.bindings) {
          for (const each of [name].flat()) inner.set(each, each === name ? write(value, inner) : undefined);
        }
        return write(node.body, inner);
      }
      case 'apply': {
        const [a, b] = node.operands.map((operand) => write(operand, names));
        if (node.operator === 'cast') return a;
        if (node.operator === 'neg') return a && `(-${a})`;
        const symbol = SYMBOLS[node.operator];
        return a && b && symbol && a.length + b.length <= MAX_LENGTH ? `(${a} ${symbol} ${b})` : undefined;
      }
      default:
        return undefined;
    }
  };
  return write(expr, new Map());
}
