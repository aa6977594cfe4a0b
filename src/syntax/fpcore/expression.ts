/** FPCore's expressions. Constants stay names until they are resolved. */

import { Rational } from '../../fp754/rational.js';
import { apply, number, variable } from '../build.js';
import { wholePower } from '../constant.js';
import { readNumber } from '../literals.js';
import type { Accumulator, Binding, Counter, Expr, Location } from '../program.js';
import { each, type Recursion, run } from '../recursion.js';
import { type Datum, isNumeral, itemsOf, type List, malformed, symbolOf, type Word } from './datum.js';
import { standardLiteral, standardOperation } from './herbie.js';
import { callOverReals, variableOf } from './infinity.js';
import { contextOf, splitAnnotation } from './properties.js';
import { application, OPERATIONS } from './vocabulary.js';

export const readExpression = (datum: Datum): Expr => run(expression(datum, application));
export const readPrecondition = (datum: Datum): Expr => run(expression(datum, callOverReals));

const LOOP_VARIABLES = '([name initial update] ...)';

function* expression(datum: Datum, call: typeof application): Recursion<Expr> {
  const items = datum.kind === 'list' ? datum.items : [];
  const standard = datum.kind === 'list' ? standardOperation(datum, items) : standardLiteral(datum);
  if (standard) return yield expression(standard, call);
  if (datum.kind !== 'list') return atom(datum);
  const [head] = items;
  if (head?.kind !== 'atom' || isNumeral(head.text))
    throw malformed(head ?? datum, 'an operation first, as in (+ x 1)');
  if (SPECIAL_FORM.test(head.text)) {
    const form = yield specialForm(head.text, datum, (item) => expression(item, call));
    return form.kind === 'annotate' && call === callOverReals ? { ...form, inPrecondition: true } : form;
  }
  return yield* applications(datum, items, call);
}

/** An application with these items. A long `(+ (+ (+ a b) c) d)` takes one call, not one for each operation. */
function* applications(outermost: List, items: readonly Datum[], call: typeof application): Recursion<Expr> {
  const links = [outermost];
  for (let inner = items[1], parts = plainItems(inner); parts; inner = parts[1], parts = plainItems(inner))
    links.push(inner as List);
  let last: Expr | undefined;
  for (let link = links.pop(); link; link = links.pop()) {
    const parts = link === outermost ? items : link.items;
    const operands = new Array<Expr>(parts.length - 1);
    if (last) operands[0] = last;
    for (let i = last ? 2 : 1; i < parts.length; i++) {
      const item = parts[i];
      operands[i - 1] = isAtomic(item) ? atom(item) : (flatApplication(item, call) ?? (yield expression(item, call)));
    }
    last = call((parts[0] as Word).text, operands, link.at);
  }
  return last as Expr;
}

const isAtomic = (datum: Datum): datum is Word => datum.kind !== 'list' && !standardLiteral(datum);

/** One such as `(<= 0 x 1)`, which needs no recursion. */
function flatApplication(datum: Datum, call: typeof application): Expr | undefined {
  const items = plainItems(datum);
  return items?.every(isAtomic) ? call(items[0].text, items.slice(1).map(atom), datum.at) : undefined;
}

/** The items of a list that applies one of the standard's operations. */
function plainItems(datum: Datum | undefined): readonly Datum[] | undefined {
  const items = datum?.kind === 'list' ? datum.items : undefined;
  return items?.[0]?.kind === 'atom' && OPERATIONS.has(items[0].text) ? items : undefined;
}

function atom(datum: Word): Expr {
  if (datum.kind === 'string') throw malformed(datum, 'an expression, which a string is not');
  return isNumeral(datum.text) ? literal(datum.text, datum.at) : variable(symbolOf(datum), datum.at);
}

const SPECIAL_FORM = /^(?:digits|if|!|#|(?:let|while|for|tensor)\*?)$/;

function* specialForm(keyword: string, datum: List, read: Read): Recursion<Expr> {
  const { at } = datum;
  const sequential = keyword.endsWith('*');
  switch (keyword) {
    case 'digits':
      return digits(datum);
    case 'if': {
      const [, ...parts] = itemsOf(datum, '(if condition then else)', 4);
      const [condition, whenTrue, whenFalse] = yield* each(parts, read);
      return { at, kind: 'if', condition, whenTrue, whenFalse };
    }
    case 'let':
    case 'let*': {
      const [, list, body] = itemsOf(datum, `(${keyword} ([name value] ...) body)`, 3);
      return { at, kind: 'let', sequential, bindings: yield* bindings(list, read), body: yield read(body) };
    }
    case 'while':
    case 'while*': {
      const [, test, list, body] = itemsOf(datum, `(${keyword} condition ${LOOP_VARIABLES} result)`, 4);
      const condition = yield read(test);
      const accumulators = yield* loopVariables(list, read);
      return { at, kind: 'while', sequential, condition, accumulators, body: yield read(body) };
    }
    case 'tensor': {
      const [, sizes, body] = itemsOf(datum, '(tensor ([index size] ...) element)', 3);
      const counters = yield* indices(sizes, read);
      return { at, kind: 'tensor', sequential, counters, accumulators: [], body: yield read(body) };
    }
    case 'for':
    case 'for*':
    case 'tensor*': {
      const [, sizes, list, body] = itemsOf(datum, `(${keyword} ([index size] ...) ${LOOP_VARIABLES} result)`, 4);
      const counters = yield* indices(sizes, read);
      const accumulators = yield* loopVariables(list, read);
      const kind = keyword === 'tensor*' ? 'tensor' : 'for';
      return { at, kind, sequential, counters, accumulators, body: yield read(body) };
    }
    default: {
      const annotated = splitAnnotation(datum.items);
      if (annotated.rest.length !== 1) throw malformed(datum, '(! :property value ... expression)');
      const { context, refusal } = contextOf(annotated);
      return refusal ?? { at, kind: 'annotate', context, body: yield read(annotated.rest[0]) };
    }
  }
}

type Read = (datum: Datum) => Recursion<Expr>;

function* bindings(list: Datum, read: Read): Recursion<Expr, (Binding & { name: string })[]> {
  const result = [];
  for (const item of itemsOf(list, 'a list of bindings, ([name value] ...)')) {
    const [name, value] = itemsOf(item, 'a binding, [name value]', 2);
    result.push({ name: variableOf(name), value: yield read(value) });
  }
  return result;
}

function* indices(list: Datum, read: Read): Recursion<Expr, Counter[]> {
  return (yield* bindings(list, read)).map(({ name, value }) => ({ name, to: value }));
}

function* loopVariables(list: Datum, read: Read): Recursion<Expr, Accumulator[]> {
  const result: Accumulator[] = [];
  for (const item of itemsOf(list, `a list of loop variables, ${LOOP_VARIABLES}`)) {
    const [name, initial, update] = itemsOf(item, 'a loop variable, [name initial update]', 3);
    result.push({ name: variableOf(name), initial: yield read(initial), update: yield read(update) });
  }
  return result;
}

/** A rational has no negative zero, so `-0.0` negates a zero. */
function literal(text: string, at: Location): Expr {
  const value = readNumber(text, at);
  return value.sign === 0 && text.startsWith('-') ? apply('neg', [number(value, at)], at) : number(value, at);
}

/** `(digits m e b)` is the literal `m * b^e`. */
function digits(datum: List): Expr {
  const form = '(digits significand exponent base), with whole numbers and a base of at least 2';
  const [, ...parts] = itemsOf(datum, form, 4);
  const [significand, exponent, base] = parts.map((part) => {
    const value = part.kind === 'atom' ? readNumber(part.text, part.at) : undefined;
    if (!value?.isInteger) throw malformed(part, form);
    return value;
  });
  if (base.compare(Rational.ONE) <= 0) throw malformed(parts[2], form);
  return number(significand.mul(wholePower(base, exponent.num, datum.at)), datum.at);
}
