/** The grammar of PVS's terms and types. */

import { alt_sc, apply, kleft, kmid, kright, opt_sc, seq, tok } from 'typescript-parsec';
import { checkNesting, MAX_PVS_NESTING } from '../limits.js';
import { readNumber } from '../literals.js';
import {
  Cursor,
  commaList,
  type Kind,
  type Lexeme,
  locate,
  many,
  name,
  need,
  needSymbol,
  type Rule,
  stepwise,
  symbol,
} from './combinators.js';
import type { Field, LetBinding, Term, TypeTerm } from './tree.js';

let depth = 0;

/** A rule that others nest. Combinators use the call stack, so the depth is limited. */
function nested<T>(define: () => Rule<T>): Rule<T> {
  return {
    parse(token) {
      try {
        checkNesting(++depth, locate(token as Lexeme), MAX_PVS_NESTING);
        return define().parse(token);
      } catch (error) {
        // Brackets that each hold operators of every precedence fill the stack before they reach the limit.
        if (error instanceof RangeError && depth === 1)
          checkNesting(Infinity, locate(token as Lexeme), MAX_PVS_NESTING);
        throw error;
      } finally {
        depth--;
      }
    },
  };
}

export const term: Rule<Term> = nested(() => equivalence);
export const type: Rule<TypeTerm> = nested(() => anyType);

export const needTerm = need(term, 'an expression');
export const needType = need(type, 'a type');
const [opening, comma, closing] = [symbol('('), symbol(','), need(symbol(')'), "an operator, ',' or ')'")];

/** Every bracket passes through here, so it spares the stack. */
const operands: Rule<Term[]> = stepwise((cursor) => {
  if (!cursor.take(opening)) return undefined;
  const items: Term[] = [];
  do items.push(cursor.take(needTerm) as Term);
  while (cursor.take(comma));
  cursor.take(closing);
  return items;
});

const numbered = <T extends Term | TypeTerm>(items: readonly T[]): Field<T>[] =>
  items.map((value, i) => ({ at: value.at, name: String(i + 1), value }));

const fields = <T>(separator: string, value: Rule<T>): Rule<Field<T>[]> =>
  apply(
    commaList(seq(commaList(name, 'a field'), needSymbol(separator, 'after the field'), value), 'a field'),
    (groups) => groups.flatMap(([names, , value]) => names.map((field) => ({ ...field, value }))),
  );

const literal: Rule<Term> = apply(tok<Kind>('number'), (token) => {
  return { at: locate(token), kind: 'number', value: readNumber(token.text, locate(token)) };
});

const variable: Rule<Term> = apply(name, (word) => ({ ...word, kind: 'name' }));

const parenthesized: Rule<Term> = apply(operands, (items, [first]) =>
  items.length === 1 ? items[0] : { at: locate(first as Lexeme), kind: 'record', fields: numbered(items) },
);

const record: Rule<Term> = apply(seq(symbol('(#'), fields(':=', needTerm), needSymbol('#)')), ([open, fields]) => {
  return { at: locate(open), kind: 'record', fields };
});

type Branch = [opener: Lexeme, condition: Term, value: Term];

const branch = (opener: Rule<Lexeme>): Rule<Branch> =>
  seq(opener, kleft(needTerm, needSymbol('THEN', 'after the condition')), needTerm);

const conditional: Rule<Term> = apply(
  seq(
    branch(symbol('IF')),
    many(branch(symbol('ELSIF'))),
    kmid(need(symbol('ELSE'), "'ELSIF' or 'ELSE'"), needTerm, needSymbol('ENDIF')),
  ),
  ([first, others, last]) =>
    [first, ...others].reduceRight(
      (whenFalse, [opener, condition, whenTrue]): Term => ({
        at: locate(opener),
        kind: 'if',
        condition,
        whenTrue,
        whenFalse,
      }),
      last,
    ),
);

const typedName = kleft(name, opt_sc(kright(symbol(':'), needType)));
const pattern = alt_sc(typedName, kmid(symbol('('), commaList(typedName, 'a name'), needSymbol(')')));
const binding: Rule<LetBinding> = apply(
  seq(pattern, needSymbol('=', 'and a value'), needTerm),
  ([pattern, , value]) => ({ pattern, value }),
);
const letHead = kmid(symbol('LET'), commaList(binding, 'a name'), needSymbol('IN', 'after the definitions of LET'));

/** A run of `LET`s becomes one, since each binding sees those before it. */
const letIn: Rule<Term> = apply(seq(letHead, many(letHead), needTerm), ([first, others, body], [start]) => {
  return { at: locate(start as Lexeme), kind: 'let', bindings: [first, ...others].flat(), body };
});

/** What comes after a term and extends it. */
type Suffix = (left: Term) => Term;

/** Every level of precedence is one of these, so it takes just one frame of the stack while `first` is read. */
const withSuffixes = (first: Rule<Term>, suffix: Rule<Suffix>): Rule<Term> => ({
  parse(token) {
    const output = first.parse(token);
    if (!output.successful) return output;
    let [{ result, nextToken }] = output.candidates;
    const cursor = new Cursor(nextToken as Lexeme);
    for (let extend = cursor.take(suffix); extend; extend = cursor.take(suffix)) result = extend(result);
    return { ...output, candidates: [{ firstToken: token, nextToken: cursor.token, result }] };
  },
});

const application: Rule<Suffix> = apply(operands, (operands) => (target) => ({
  at: target.at,
  kind: 'apply',
  target,
  operands,
}));

const projection: Rule<Suffix> = apply(
  kright(symbol('`'), need(alt_sc(tok<Kind>('name'), tok<Kind>('number')), 'the name or number of a field')),
  (field) => (record) => ({ at: locate(field), kind: 'field', record, field: field.text }),
);

const assignment = seq(
  kright(opt_sc(symbol('`')), alt_sc(literal, variable, parenthesized)),
  needSymbol(':='),
  needTerm,
);

const update: Rule<Suffix> = apply(
  kmid(seq(symbol('WITH'), needSymbol('[')), commaList(assignment, 'an index or a field'), needSymbol(']')),
  (assignments) => (start) =>
    assignments.reduce((target, [key, , value]): Term => ({ at: key.at, kind: 'with', target, key, value }), start),
);

function operation(operator: Lexeme, operands: Term[]): Term {
  const at = locate(operator);
  return { at, kind: 'apply', target: { at, kind: 'name', name: operator.text.toUpperCase() }, operands };
}

function infix(operators: string[], right: Rule<Term>): Rule<Suffix> {
  const [sign, operand] = [symbol(...operators), need(right, 'an expression')];
  return stepwise((cursor): Suffix | undefined => {
    const operator = cursor.take(sign);
    const b = operator && cursor.take(operand);
    return operator && b && ((a) => operation(operator, [a, b]));
  });
}

const leftAssociative = (operators: string[], operand: Rule<Term>): Rule<Term> =>
  withSuffixes(operand, infix(operators, operand));

function prefix(operator: string, operand: Rule<Term>): Rule<Term> {
  const again = need(
    nested(() => rule),
    'an expression',
  );
  const sign = symbol(operator);
  const signed = apply(seq(sign, again), ([token, a]) => operation(token, [a]));
  const rule: Rule<Term> = { parse: (token) => (sign.parse(token).successful ? signed : operand).parse(token) };
  return rule;
}

const primary = withSuffixes(
  alt_sc(literal, variable, parenthesized, record, conditional, letIn),
  alt_sc(application, projection),
);
const exponent = prefix('-', primary);
const signed = prefix('-', withSuffixes(primary, infix(['^'], exponent)));
const product = leftAssociative(['*', '/'], signed);
const sum = withSuffixes(leftAssociative(['+', '-'], product), update);
const comparison = leftAssociative(['<', '<=', '>', '>=', '=', '/='], sum);
const conjunction = leftAssociative(['AND', '&'], prefix('NOT', comparison));
const disjunction = leftAssociative(['OR'], conjunction);
const implication: Rule<Term> = withSuffixes(
  disjunction,
  infix(
    ['IMPLIES', '=>'],
    nested(() => implication),
  ),
);
const equivalence = leftAssociative(['IFF', '<=>'], implication);

const namedType: Rule<TypeTerm> = apply(seq(name, opt_sc(operands)), ([word, operands = []]) => ({
  ...word,
  kind: 'name',
  operands,
}));

/** `[a, b]` is a tuple; `[a -> b]` is an array, with or without the keyword. */
const bracketedType: Rule<TypeTerm> = apply(
  seq(
    kright(opt_sc(symbol('ARRAY', 'FUNCTION')), symbol('[')),
    commaList(type, 'a type'),
    kleft(opt_sc(kright(symbol('->'), needType)), needSymbol(']')),
  ),
  ([open, items, element]) => {
    const at = locate(open);
    const index: TypeTerm = items.length === 1 ? items[0] : { at, kind: 'record', fields: numbered(items) };
    return element ? { at, kind: 'array', index, element } : index;
  },
);

const recordType: Rule<TypeTerm> = apply(
  seq(symbol('[#'), fields(':', needType), needSymbol('#]')),
  ([open, fields]) => {
    return { at: locate(open), kind: 'record', fields };
  },
);

const subtype: Rule<TypeTerm> = apply(
  seq(
    kmid(symbol('{'), need(name, 'a name'), needSymbol(':')),
    needType,
    kmid(needSymbol('|'), needTerm, needSymbol('}')),
  ),
  ([{ at, name }, base, predicate]) => ({ at, kind: 'subtype', variable: name, base, predicate }),
);

const anyType = alt_sc(namedType, bracketedType, recordType, subtype);
