/** The expressions of halfulp's language. Built-in functions and constants stay calls and names until resolved. */

import { apply, boolean, chain, compare, letIn, number, power, variable } from '../build.js';
import { checkNesting } from '../limits.js';
import type { Binding, Counter, Expr, Location, Operator, Relation } from '../program.js';
import { type Recursion, run } from '../recursion.js';
import { checkCounters } from '../resolve.js';
import { parseContext } from './context.js';
import { loopOver } from './loops.js';
import type { Scanner } from './scanner.js';

/** How tightly operators bind. */
export enum Level {
  Loosest,
  Or,
  And,
  Not,
  Comparison,
  Sum,
  Product,
  Sign,
  Power,
  Atom,
}

export const ARITHMETIC: ReadonlyMap<string, readonly [Operator, Level]> = new Map([
  ['+', ['add', Level.Sum]],
  ['-', ['sub', Level.Sum]],
  ['*', ['mul', Level.Product]],
  ['/', ['div', Level.Product]],
  ['%', ['fmod', Level.Product]],
]);

const INFIX: ReadonlyMap<string, Level> = new Map([
  ['or', Level.Or],
  ['and', Level.And],
  ...['<', '<=', '>', '>=', '==', '!='].map((relation): [string, Level] => [relation, Level.Comparison]),
  ...[...ARITHMETIC].map(([symbol, [, level]]): [string, Level] => [symbol, level]),
  ['^', Level.Power],
]);

export class ExpressionParser {
  private depth = 0;

  /** `raise` gives the meaning of `^`. */
  constructor(
    private readonly tokens: Scanner,
    private readonly raise = power,
  ) {}

  parse(above = Level.Loosest): Expr {
    return run(this.expression(above));
  }

  private get infixLevel(): Level {
    return (this.tokens.kind === 'symbol' && INFIX.get(this.tokens.text)) || Level.Loosest;
  }

  /** Precedence climbing: takes every operator that binds more tightly than `above`. */
  private *expression(above = Level.Loosest): Recursion<Expr> {
    const { tokens } = this;
    const start = tokens.at;
    checkNesting(++this.depth, start);
    let left = tokens.kind === 'number' ? number(tokens.number(), start) : yield this.operand(start, above);
    for (let level = this.infixLevel; level > above; level = this.infixLevel) {
      if (level === Level.Comparison) {
        left = yield this.comparisons(left);
        continue;
      }
      const { at, text } = tokens;
      tokens.next();
      left = infix(text, left, yield this.expression(level), at, this.raise);
    }
    this.depth--;
    return left;
  }

  private *comparisons(first: Expr): Recursion<Expr> {
    const operands = [first];
    const links: { relation: Relation; at: Location }[] = [];
    while (this.infixLevel === Level.Comparison) {
      links.push({ relation: this.tokens.text as Relation, at: this.tokens.at });
      this.tokens.next();
      operands.push(yield this.expression(Level.Comparison));
    }
    return chain(operands, links[0].at, (a, b, i) => compare(links[i].relation, a, b, links[i].at));
  }

  private operand(at: Location, above: Level): Recursion<Expr> {
    const { tokens } = this;
    if (tokens.accept('-')) return this.negation(at, Math.max(above, Level.Sign));
    if (tokens.accept('+')) return this.expression(Math.max(above, Level.Sign));
    if (tokens.accept('not')) return this.not(at);
    if (tokens.accept('if')) return this.conditional(at);
    if (tokens.accept('let')) return this.let(at);
    if (tokens.accept('for')) return this.for(at);
    if (tokens.accept('while')) return this.while(at);
    if (tokens.accept('with')) return this.with(at);
    return this.indexed(at);
  }

  /** A minus sign directly before a literal is part of it, which matters to directed rounding. Zero has no sign. */
  private *negation(at: Location, above: Level): Recursion<Expr> {
    const beforeDigits = this.tokens.kind === 'number';
    const operand = yield this.expression(above);
    const isLiteral = beforeDigits && operand.kind === 'number' && operand.value.sign !== 0;
    return isLiteral ? number(operand.value.neg(), at) : apply('neg', [operand], at);
  }

  private *not(at: Location): Recursion<Expr> {
    return { at, kind: 'not', operand: yield this.expression(Level.Not) };
  }

  private *conditional(at: Location): Recursion<Expr> {
    const condition = yield this.condition('then');
    const whenTrue = yield this.expression();
    this.tokens.expect('else', `for the 'if' on line ${at.line}`);
    return { at, kind: 'if', condition, whenTrue, whenFalse: yield this.expression() };
  }

  private *condition(closer: string): Recursion<Expr> {
    const condition = yield this.expression();
    if (this.tokens.is('=')) throw this.tokens.expected(`'${closer}'`, "compare with '=='");
    this.tokens.expect(closer, 'after the condition');
    return condition;
  }

  /** A run of `let`s becomes one. */
  private *let(at: Location): Recursion<Expr> {
    const bindings: Binding[] = [];
    do {
      yield* this.assignments(bindings);
      this.tokens.expect('in', "after the definitions of 'let'");
    } while (this.tokens.accept('let'));
    return letIn(bindings, yield this.expression(), at);
  }

  /** Appends `x = e`, `(x, y) = e` or `a[i] = e`, and any more that follow a comma. */
  private *assignments(bindings: Binding[]): Recursion<Expr, Binding[]> {
    const { tokens } = this;
    do {
      const { at } = tokens;
      const name = tokens.accept('(') ? this.pattern() : tokens.name('the name of a variable');
      const indices: Expr[] = [];
      while (typeof name === 'string' && tokens.accept('[')) yield* this.list(']', at, indices);
      tokens.expect('=', 'and a value');
      const value = yield this.expression();
      const isStore = typeof name === 'string' && indices.length > 0;
      bindings.push({
        name,
        value: isStore ? { at, kind: 'store', array: variable(name, at), indices, value } : value,
      });
    } while (tokens.accept(','));
    return bindings;
  }

  private pattern(): string[] {
    const names: string[] = [];
    do names.push(this.tokens.name('the name of a variable'));
    while (this.tokens.accept(','));
    this.tokens.expect(')', 'after the names');
    return names;
  }

  private *counters(): Recursion<Expr, Counter[]> {
    const { tokens } = this;
    const counters: Counter[] = [];
    do {
      const name = tokens.name("a counter, as in 'for i in 0..n'");
      tokens.expect('in', "after the counter, as in 'for i in 0..n'");
      const from = yield this.expression();
      tokens.expect('..', "between the counter's ends, as in 'for i in 0..n'");
      const to = yield this.expression();
      counters.push(from.kind === 'number' && from.value.sign === 0 ? { name, to } : { name, from, to });
    } while (tokens.accept(','));
    return counters;
  }

  private *for(at: Location): Recursion<Expr> {
    const counters = yield* this.counters();
    this.tokens.expect('do', "before the loop's assignments");
    const assignments = this.tokens.is('in') ? [] : yield* this.assignments([]);
    return counted('for', counters, assignments, yield this.afterLoop(), at);
  }

  private *while(at: Location): Recursion<Expr> {
    const test = yield this.condition('do');
    const assignments = this.tokens.is('in') ? [] : yield* this.assignments([]);
    const result = yield this.afterLoop();
    return loopOver(assignments, at, (accumulators, inScope) => {
      return { at, kind: 'while', sequential: true, condition: inScope(test), accumulators, body: inScope(result) };
    });
  }

  private afterLoop(): Recursion<Expr> {
    this.tokens.expect('in', 'and the result after the loop');
    return this.expression();
  }

  private *with(at: Location): Recursion<Expr> {
    const context = parseContext(this.tokens);
    this.tokens.expect('do', "after the format, as in 'with binary32 do x * y'");
    return { at, kind: 'annotate', context, body: yield this.expression() };
  }

  /** A name, a call or a bracket, with any indices after it. */
  private *indexed(at: Location): Recursion<Expr> {
    const { tokens } = this;
    let expr: Expr;
    if (tokens.kind === 'name') {
      const name = tokens.name('a name');
      expr = tokens.accept('(')
        ? { at, kind: 'call', callee: name, operands: tokens.accept(')') ? [] : yield* this.list(')', at, []) }
        : variable(name, at);
    } else if (tokens.accept('(')) {
      const elements = yield* this.list(')', at, []);
      expr = elements.length === 1 ? elements[0] : { at, kind: 'array', elements };
    } else if (tokens.accept('[')) {
      expr = yield this.array(at);
    } else if (tokens.is('true') || tokens.is('false')) {
      expr = boolean(tokens.is('true'), at);
      tokens.next();
    } else {
      throw tokens.expected('an expression');
    }
    while (tokens.accept('[')) expr = { at, kind: 'index', array: expr, indices: yield* this.list(']', at, []) };
    return expr;
  }

  private *array(at: Location): Recursion<Expr> {
    const { tokens } = this;
    if (tokens.accept(']')) return { at, kind: 'array', elements: [] };
    const first = yield this.expression();
    if (tokens.accept('for')) {
      const counters = yield* this.counters();
      const assignments = tokens.accept('do') ? yield* this.assignments([]) : [];
      this.close(']', at);
      return counted('tensor', counters, assignments, first, at);
    }
    const elements = [first];
    if (tokens.accept(',') && !tokens.is(']')) yield* this.list(']', at, elements);
    else this.close(']', at);
    return { at, kind: 'array', elements };
  }

  /** Appends the expressions up to `closer`. A comma may follow the last. */
  private *list(closer: string, opened: Location, items: Expr[]): Recursion<Expr, Expr[]> {
    do items.push(yield this.expression());
    while (this.tokens.accept(',') && !this.tokens.is(closer));
    this.close(closer, opened);
    return items;
  }

  private close(closer: string, { line, column }: Location): void {
    if (this.tokens.accept(closer)) return;
    throw this.tokens.expected(`an operator, or '${closer}' to close what starts at line ${line}, column ${column}`);
  }
}

function infix(symbol: string, left: Expr, right: Expr, at: Location, raise: typeof power): Expr {
  if (symbol === 'and' || symbol === 'or') return { at, kind: symbol, left, right };
  const arithmetic = ARITHMETIC.get(symbol);
  return arithmetic ? apply(arithmetic[0], [left, right], at) : raise(left, right, at);
}

function counted(kind: 'for' | 'tensor', counters: Counter[], assignments: Binding[], body: Expr, at: Location): Expr {
  checkCounters(
    counters,
    assignments.flatMap(({ name }) => name),
    at,
  );
  return loopOver(assignments, at, (accumulators, inScope) => {
    return { at, kind, sequential: true, counters, accumulators, body: inScope(body) };
  });
}
