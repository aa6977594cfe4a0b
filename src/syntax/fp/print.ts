/** Expressions as text in halfulp's language, with no more brackets than it needs. */

import { toExactString } from '../../fp754/decimal.js';
import type { Rational } from '../../fp754/rational.js';
import { letIn, variable } from '../build.js';
import type { Binding, Counter, Expr, Location, Precision } from '../program.js';
import { ARITHMETIC, Level } from './expression.js';
import type { Loop } from './loops.js';
import { isPlainName } from './scanner.js';

/** Text, or an expression that needs brackets if it binds less tightly than the level. */
type Piece = string | readonly [Expr, Level];

interface Layout {
  readonly level: Level;
  readonly pieces: readonly Piece[];
}

export function printExpr(root: Expr): string {
  const text: string[] = [];
  const pending: Piece[] = [free(root)];
  for (let piece = pending.pop(); piece !== undefined; piece = pending.pop()) {
    if (typeof piece === 'string') {
      text.push(piece);
    } else {
      const { level, pieces } = layOut(piece[0]);
      for (const part of (level < piece[1] ? ['(', ...pieces, ')'] : pieces).toReversed()) pending.push(part);
    }
  }
  return text.join('');
}

export const printName = (name: string): string => (isPlainName(name) ? name : `\`${name.replace(/[`\n]/g, "'")}\``);

export function printPrecision(precision: Precision): string {
  return precision === 'real' ? precision : precision.name.replace(/^\(float (\d+) (\d+)\)$/, 'float($1, $2)');
}

const free = (expr: Expr): Piece => [expr, Level.Loosest];
const atom = (pieces: readonly Piece[]): Layout => ({ level: Level.Atom, pieces });
/** A form that takes in all that follows it. */
const open = (pieces: readonly Piece[]): Layout => ({ level: Level.Loosest, pieces });

const commas = (items: readonly (readonly Piece[])[]): Piece[] =>
  items.flatMap((item, i) => (i > 0 ? [', ', ...item] : item));
const list = (exprs: readonly Expr[]): Piece[] => commas(exprs.map((expr) => [free(expr)]));
const call = (callee: string, operands: readonly Expr[]): Layout => atom([callee, '(', ...list(operands), ')']);

/** Comparisons would chain, and the other operators associate to the left. */
function infix(left: Expr, symbol: string, right: Expr, level: Level): Layout {
  return { level, pieces: [[left, level === Level.Comparison ? level + 1 : level], ` ${symbol} `, [right, level + 1]] };
}

const SYMBOLS = new Map([...ARITHMETIC].map(([symbol, [operator, level]]) => [operator, { symbol, level }]));

function layOut(expr: Expr): Layout {
  switch (expr.kind) {
    case 'number':
      return literal(expr.value);
    case 'constant':
      return atom([expr.name]);
    case 'boolean':
      return atom([String(expr.value)]);
    case 'name':
      return atom([printName(expr.name)]);
    case 'apply': {
      const [a, b] = expr.operands;
      const binary = SYMBOLS.get(expr.operator);
      if (binary) return infix(a, binary.symbol, b, binary.level);
      if (expr.operator !== 'neg') return call(expr.operator, expr.operands);
      // Without brackets the sign would become part of a literal.
      return { level: Level.Sign, pieces: a.kind === 'number' ? ['-(', free(a), ')'] : ['-', [a, Level.Atom]] };
    }
    case 'compare':
      return infix(expr.left, expr.relation, expr.right, Level.Comparison);
    case 'and':
    case 'or':
      return infix(expr.left, expr.kind, expr.right, expr.kind === 'and' ? Level.And : Level.Or);
    case 'not':
      return { level: Level.Not, pieces: ['not ', [expr.operand, Level.Not]] };
    case 'if':
      return open(['if ', free(expr.condition), ' then ', free(expr.whenTrue), ' else ', free(expr.whenFalse)]);
    case 'let': {
      if (expr.bindings.length === 0) return layOut(expr.body);
      const bindings = expr.sequential ? expr.bindings : simultaneous(expr.bindings, expr.at);
      // Without brackets an inner `let` would join this one.
      const body: Piece = [expr.body, expr.body.kind === 'let' ? Level.Atom : Level.Loosest];
      return open(['let ', ...assignments(bindings), ' in ', body]);
    }
    case 'call':
      return call(printName(expr.callee), expr.operands);
    case 'annotate': {
      const { precision, rounding } = expr.context;
      const context = [precision && printPrecision(precision), rounding].filter(Boolean).join(', ');
      return context ? open([`with ${context} do `, free(expr.body)]) : layOut(expr.body);
    }
    case 'array':
      return atom(['[', ...list(expr.elements), ']']);
    case 'index':
      return atom([[expr.array, Level.Atom], '[', ...list(expr.indices), ']']);
    case 'store': {
      const { at } = expr;
      const copy = variable('#copy', at);
      return layOut(
        letIn(
          [
            { name: '#copy', value: expr.array },
            { name: '#copy', value: { ...expr, array: copy } },
          ],
          copy,
          at,
        ),
      );
    }
    case 'size':
      return call('size', [expr.array, expr.dimension]);
    case 'rank':
      return call('rank', [expr.array]);
    case 'while':
    case 'for':
    case 'tensor':
      return loop(expr);
    case 'unsupported':
      return atom([`unsupported(${printName(expr.construct)})`]);
  }
}

function literal(value: Rational): Layout {
  const text = toExactString(value);
  if (text.includes('/')) return atom([`fraction(${value.num}, ${value.den})`]);
  // A literal takes no index, so it is not quite an atom.
  return { level: value.sign < 0 ? Level.Sign : Level.Power, pieces: [text] };
}

const isVariable = (expr: Expr, name: Binding['name']): boolean => expr.kind === 'name' && expr.name === name;

function assignments(bindings: readonly Binding[]): Piece[] {
  return commas(
    bindings.map(({ name, value }) => {
      const target = typeof name === 'string' ? printName(name) : `(${name.map(printName).join(', ')})`;
      if (value.kind !== 'store' || !isVariable(value.array, name)) return [target, ' = ', free(value)];
      return [target, '[', ...list(value.indices), '] = ', free(value.value)];
    }),
  );
}

/** Sequential bindings that do what these do all at once. */
function simultaneous(bindings: readonly Binding[], at: Location): readonly Binding[] {
  if (bindings.length === 1) return bindings;
  const names = bindings.map(({ name }, i) => (typeof name === 'string' ? name : `#part${i}`));
  const parts = bindings.flatMap(({ name }, i) =>
    typeof name === 'string' ? [] : { name, value: variable(names[i], at) },
  );
  return [{ name: names, value: { at, kind: 'array', elements: bindings.map(({ value }) => value) } }, ...parts];
}

function loop(expr: Loop): Layout {
  const { at, accumulators, sequential, body } = expr;
  if (!accumulators.every(({ name, initial }) => isVariable(initial, name))) return layOut(withInitialsOutside(expr));
  const updates = accumulators.map(({ name, update }) => ({ name, value: update }));
  const idle = expr.kind === 'tensor' ? [] : [' do'];
  const steps =
    updates.length === 0 ? idle : [' do ', ...assignments(sequential ? updates : simultaneous(updates, at))];
  const head =
    expr.kind === 'while' ? ['while ', free(expr.condition)] : ['for ', ...commas(expr.counters.map(counter))];
  return expr.kind === 'tensor'
    ? atom(['[', free(body), ' ', ...head, ...steps, ']'])
    : open([...head, ...steps, ' in ', free(body)]);
}

function counter({ name, from, to }: Counter): Piece[] {
  return [`${printName(name)} in `, from ? [from, Level.Sum] : '0', '..', [to, Level.Sum]];
}

/** The language has no initial values: a `let` before the loop gives them, once the counters' ends are computed. */
function withInitialsOutside(expr: Loop): Expr {
  const { at, sequential } = expr;
  const ends: Binding[] = [];
  const hoist = (value: Expr): Expr => {
    if (value.kind === 'number') return value;
    const name = `#end${ends.length}`;
    ends.push({ name, value });
    return variable(name, at);
  };
  const counters =
    expr.kind === 'while'
      ? []
      : expr.counters.map(({ name, from, to }) => ({ name, from: from && hoist(from), to: hoist(to) }));
  const initials = expr.accumulators.map(({ name, initial }) => ({ name, value: initial }));
  const accumulators = expr.accumulators.map((accumulator) => ({
    ...accumulator,
    initial: variable(accumulator.name, at),
  }));
  const body = expr.kind === 'while' ? { ...expr, accumulators } : { ...expr, counters, accumulators };
  return letIn([...ends, ...(sequential ? initials : simultaneous(initials, at))], body, at);
}
