/** The grammar of theories. What lies outside the subset is passed over, a declaration at a time. */

import { alt_sc, apply, kleft, kmid, kright, opt_sc, seq } from 'typescript-parsec';
import { quote } from '../wording.js';
import {
  Cursor,
  commaList,
  comment,
  type Lexeme,
  lexer,
  locate,
  Missing,
  many,
  name,
  need,
  needSymbol,
  parseAll,
  type Rule,
  stepwise,
  symbol,
} from './combinators.js';
import { needTerm, needType } from './terms.js';
import type { Declaration, FunctionDeclaration, Term, TypeTerm } from './tree.js';

const words = (text: string): string[] => text.trim().split(/\s+/);

const KEYWORDS = words(`THEORY BEGIN END IMPORTING TYPE NONEMPTY_TYPE VAR ARRAY FUNCTION RECURSIVE MACRO MEASURE
  LET IN IF THEN ELSIF ELSE ENDIF WITH AND OR NOT IMPLIES IFF`);

/** These start a declaration, or follow its name, where it defines nothing to compute with. */
const STATEMENTS = words(`LEMMA THEOREM AXIOM CONJECTURE COROLLARY PROPOSITION CLAIM FACT FORMULA LAW POSTULATE SUBLEMMA
  OBLIGATION CHALLENGE ASSUMPTION ASSUMING ENDASSUMING JUDGEMENT CONVERSION AUTO_REWRITE EXPORTING LIBRARY`);

/** PVS that the subset lacks. Where the grammar stops at one of these, the file is not at fault. */
const FOREIGN = words(`FORALL EXISTS LAMBDA CASES COND TABLE WHERE XOR WHEN ANDTHEN ORELSE INDUCTIVE
  (: (| :: |-> { [ . @`);

const tokenize = lexer([
  ['space', /\s+/],
  ['space', comment('%')],
  [
    'symbol',
    new RegExp(`(?:${[...KEYWORDS, ...STATEMENTS, ...FOREIGN.filter((word) => /\w/.test(word))].join('|')})\\b`, 'i'),
  ],
  ['symbol', /TYPE\+|<=>|\|->|[<>/:]=|=>|->|::|[([]#|#[)\]]|\([:|]|[:|]\)/i],
  ['name', /\p{L}[\p{L}\d_?]*/u],
  ['number', /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/i],
  ['string', /"[^"\n]*"/],
]);

const isOneOf = (texts: readonly string[], { kind, text }: Lexeme): boolean =>
  kind === 'symbol' && texts.includes(text.toUpperCase());

/** Moves past one token, or one bracketed group. */
function skipGroup(cursor: Cursor): Lexeme {
  for (let depth = 0; ; ) {
    const token = cursor.skip();
    if (token.kind === 'symbol') depth += /^[([{]/.test(token.text) ? 1 : /[)\]}]$/.test(token.text) ? -1 : 0;
    if (depth <= 0 || token.kind === 'end') return token;
  }
}

/** Whether a declaration's head is here: names or bracketed formals up to a colon. */
function startsDeclaration(token: Lexeme): boolean {
  if (token.kind !== 'name') return token.kind === 'end' || isOneOf(['END', 'IMPORTING'], token);
  const cursor = new Cursor(token);
  cursor.skip();
  while (cursor.token.text === ',' && cursor.token.next?.kind === 'name')
    cursor.token = cursor.token.next.next ?? token;
  while (cursor.token.text === '(') skipGroup(cursor);
  return cursor.token.text === ':';
}

/** After these a name and a colon are a local variable and its type. */
const BINDERS = [',', ':', 'LET', 'FORALL', 'EXISTS', 'LAMBDA', 'OF', 'WHERE'];

/** Moves to the next declaration. */
const remainder: Rule<Declaration[]> = stepwise((cursor) => {
  for (let binds = false; cursor.token.kind !== 'end' && (binds || !startsDeclaration(cursor.token)); ) {
    binds = BINDERS.includes(skipGroup(cursor).text.toUpperCase());
  }
  return [];
});

const formalGroup = seq(
  commaList(name, 'a parameter'),
  opt_sc(kright(symbol(':'), needType)),
  opt_sc(kright(symbol('|'), needTerm)),
);
const formalGroups = kmid(
  symbol('('),
  commaList(formalGroup, 'a parameter'),
  need(symbol(')'), "',' or ')' after the parameter"),
);

const body: Rule<Term> = alt_sc(
  kmid(symbol('='), needTerm, opt_sc(kright(symbol('MEASURE'), remainder))),
  stepwise(
    ({ token }): Term => ({ at: locate(token), kind: 'unsupported', construct: 'a declaration without a body' }),
  ),
);

const declarationEnds = need(
  stepwise(({ token }) => (startsDeclaration(token) || isOneOf([';', ...STATEMENTS], token) ? token : undefined)),
  "an operator, the next declaration or 'END'",
);

const foreignTerm = (token: Lexeme): Term => ({
  at: locate(token),
  kind: 'unsupported',
  construct: `PVS's ${quote(token.text)}`,
});

/** Everything after the name of a function or a constant. */
type Definition = Omit<FunctionDeclaration, 'at' | 'name' | 'kind'>;

const definition: Rule<Definition> = apply(
  seq(
    opt_sc(formalGroups),
    seq(needSymbol(':', 'and a type'), opt_sc(symbol('RECURSIVE', 'MACRO'))),
    needType,
    unlessForeign(kleft(body, declarationEnds), foreignTerm),
  ),
  ([groups = [], , result, body]) => ({
    formals: groups.flatMap(([names, type]) => names.map((formal) => ({ ...formal, type }))),
    predicates: groups.flatMap(([, , predicate]) => predicate ?? []),
    result,
    body,
  }),
);

/** Gives `instead` of what the rule reads, and moves to the next declaration, if the rule meets PVS that it lacks. */
function unlessForeign<T>(rule: Rule<T>, instead: (foreign: Lexeme) => T): Rule<T> {
  return stepwise((cursor) => {
    try {
      return cursor.take(rule);
    } catch (error) {
      const isForeign =
        error instanceof Missing && (error.token.kind === 'string' || isOneOf([...FOREIGN, '('], error.token));
      if (!isForeign) throw error;
      cursor.take(remainder);
      return instead(error.token);
    }
  });
}

const functionDeclaration: Rule<Declaration[]> = apply(
  seq(
    name,
    unlessForeign(definition, (token): Definition => ({ formals: [], predicates: [], body: foreignTerm(token) })),
  ),
  ([head, rest]) => [{ kind: 'function', ...head, ...rest }],
);

const names = apply(seq(name, many(kright(symbol(','), name))), ([first, others]) => [first, ...others]);

const otherType = (token: Lexeme): TypeTerm => ({ at: locate(token), kind: 'other' });
const declaredType = unlessForeign(needType, otherType);

/** A type that is declared with no `=` could be anything. */
const synonym = alt_sc(
  kright(symbol('='), declaredType),
  stepwise(({ token }) => otherType(token)),
);

const declaring = (kind: 'type' | 'variable', keyword: Rule<Lexeme>, type: Rule<TypeTerm>): Rule<Declaration[]> =>
  apply(seq(names, symbol(':'), keyword, type), ([declared, , , type]) =>
    declared.map((head) => ({ ...head, kind, type })),
  );

const typeDeclaration = kleft(declaring('type', symbol('TYPE', 'TYPE+', 'NONEMPTY_TYPE'), synonym), remainder);
const variableDeclaration = declaring('variable', symbol('VAR'), declaredType);

const statement = kright(
  alt_sc(seq(names, symbol(':'), symbol(...STATEMENTS, 'THEORY')), symbol(...STATEMENTS, ';')),
  remainder,
);

const actuals = stepwise((cursor) => (cursor.token.text === '[' ? skipGroup(cursor) : undefined));

/** `library@theory[actuals]` gives the theory. */
const theoryName = kmid(opt_sc(seq(name, symbol('@'))), name, opt_sc(actuals));

const importing: Rule<Declaration[]> = apply(
  kright(symbol('IMPORTING'), commaList(theoryName, 'the name of a theory')),
  (theories) => theories.map((theory) => ({ ...theory, kind: 'import' })),
);

const theory: Rule<Declaration[]> = apply(
  seq(
    name,
    opt_sc(actuals),
    seq(needSymbol(':', "after the theory's name"), needSymbol('THEORY'), needSymbol('BEGIN')),
    many(alt_sc(importing, typeDeclaration, variableDeclaration, statement, functionDeclaration)),
    seq(need(symbol('END'), "a declaration or 'END'"), need(name, "the theory's name after END")),
  ),
  ([head, parameters, , declarations]) => [
    ...(parameters ? [{ ...head, kind: 'import' as const }] : []),
    ...declarations.flat(),
  ],
);

/** The declarations of all the theories in a file. */
export function parseTheories(text: string): Declaration[] {
  return parseAll(many(theory), tokenize(text), "a theory, as in 'name: THEORY BEGIN ... END name'").flat();
}
