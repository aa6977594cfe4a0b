/**
 * What the grammars of theories and of `.input` files add to typescript-parsec: lists that are read in a loop, and
 * parts that must be there, whose absence is reported in the user's terms.
 */

import { apply, buildLexer, type Parser, type ParserOutput, type Token, tok } from 'typescript-parsec';
import { SourceError } from '../errors.js';
import type { Location } from '../program.js';
import { quote } from '../wording.js';

export type Kind = 'name' | 'number' | 'string' | 'symbol' | 'space' | 'end';
export type Lexeme = Token<Kind>;
export type Rule<T> = Parser<Kind, T>;

/** Ends every text, so that an error at the end of a file has a token and a place. */
const END_OF_TEXT = '\u0003';

/** The longest match wins, then the earliest. Any other character is a symbol that no rule accepts. */
export function lexer(patterns: readonly (readonly [Kind, RegExp])[]): (text: string) => Lexeme {
  const all = [['end', new RegExp(`${END_OF_TEXT}$`)], ...patterns, ['symbol', /[\s\S]/]] as const;
  const tokens = buildLexer(
    all.map(([kind, { source, flags }]) => [kind !== 'space', new RegExp(`^(?:${source})`, `g${flags}`), kind]),
  );
  return (text) => tokens.parse(text.trimEnd() + END_OF_TEXT) as Lexeme;
}

/** A comment, from one of `starts` to the end of its line. */
export const comment = (starts: string): RegExp => new RegExp(`[${starts}](?:(?!${END_OF_TEXT}$)[^\\n])*`);

export const locate = ({ pos }: Lexeme): Location => ({ line: pos.rowBegin, column: pos.columnBegin });

/** The rule that `read` describes by taking what it needs from a cursor. It fails by giving `undefined`. */
export function stepwise<T>(read: (cursor: Cursor) => T | undefined): Rule<T> {
  return {
    parse(firstToken): ParserOutput<Kind, T> {
      const cursor = new Cursor(firstToken as Lexeme);
      const result = read(cursor);
      if (result === undefined)
        return { successful: false, error: { kind: 'Error', pos: firstToken?.pos, message: '' } };
      return { successful: true, candidates: [{ firstToken, nextToken: cursor.token, result }], error: undefined };
    },
  };
}

export class Cursor {
  constructor(public token: Lexeme) {}

  /** Moves past the rule's match, if it has one here. */
  take<T>(rule: Rule<T>): T | undefined {
    const output = rule.parse(this.token);
    if (!output.successful) return undefined;
    const [{ nextToken, result }] = output.candidates;
    this.token = nextToken ?? this.token;
    return result;
  }

  /** Moves past one token, unless it is the last, and gives it. */
  skip(): Lexeme {
    const { token } = this;
    this.token = token.next ?? token;
    return token;
  }
}

/** A keyword in either case, or a symbol. */
export const symbol = (...texts: string[]): Rule<Lexeme> =>
  stepwise((cursor) => {
    const { kind, text } = cursor.token;
    return kind === 'symbol' && texts.includes(text.toUpperCase()) ? cursor.skip() : undefined;
  });

export interface Name {
  readonly at: Location;
  readonly name: string;
}

export const name: Rule<Name> = apply(tok<Kind>('name'), (token) => ({ at: locate(token), name: token.text }));

/** A required part is not at `token`. */
export class Missing extends SourceError {
  constructor(
    what: string,
    readonly token: Lexeme,
  ) {
    super(`expected ${what}, found ${token.kind === 'end' ? 'the end of the file' : quote(token.text)}`, locate(token));
  }
}

export const need = <T>(rule: Rule<T>, what: string): Rule<T> => ({
  parse(token) {
    const output = rule.parse(token);
    if (!output.successful) throw new Missing(what, token as Lexeme);
    return output;
  },
});

export const needSymbol = (text: string, purpose = ''): Rule<Lexeme> =>
  need(symbol(text), `'${text}' ${purpose}`.trimEnd());

/** Like `rep_sc`, which copies the list at every item. */
export const many = <T>(item: Rule<T>): Rule<T[]> =>
  stepwise((cursor) => {
    const items: T[] = [];
    for (let next = cursor.take(item); next !== undefined; next = cursor.take(item)) items.push(next);
    return items;
  });

const comma = symbol(',');

/** One item or more, with commas between. */
export const commaList = <T>(item: Rule<T>, what: string): Rule<T[]> => {
  const required = need(item, what);
  return stepwise((cursor) => {
    const items: T[] = [];
    do items.push(cursor.take(required) as T);
    while (cursor.take(comma));
    return items;
  });
};

/** Applies a rule that never fails but by throwing to the whole of a text. */
export function parseAll<T>(rule: Rule<T>, first: Lexeme, more: string): T {
  const cursor = new Cursor(first);
  const result = cursor.take(rule);
  if (result === undefined || cursor.token.kind !== 'end') throw new Missing(more, cursor.token);
  return result;
}
