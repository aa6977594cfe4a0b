/** Parses preprocessed tokens with tree-sitter, into a plain tree that is located in the source. */

import { Language, Parser, type TreeCursor } from 'web-tree-sitter';
import { SourceError } from '../errors.js';
import type { Comment } from '../imperative/annotations.js';
import { lastAtMost } from '../imperative/locate.js';
import type { Location } from '../program.js';
import { quote } from '../wording.js';
import { isName, matchParentheses, type Token } from './tokens.js';

export interface Node {
  /** The grammar's name for it; for a keyword or an operator, that itself. */
  readonly type: string;
  /** Its role in its parent. */
  readonly field?: string;
  readonly isNamed: boolean;
  readonly children: readonly Node[];
  /** Those of its first token. */
  readonly text: string;
  readonly at: Location;
  readonly comments: readonly Comment[];
  /** The first place in it that could not be parsed. */
  readonly error?: Node;
  /** The first of its tokens that a compiler may not see. */
  readonly doubtful?: Token;
}

export const child = (node: Node, field: string): Node | undefined =>
  node.children.find((each) => each.field === field);
/** A child that the grammar requires. */
export const part = (node: Node, field: string): Node => child(node, field) as Node;
export const parts = (node: Node, field: string): Node[] => node.children.filter((each) => each.field === field);
export const named = (node: Node): Node[] => node.children.filter((each) => each.isNamed);

export function unwrap(expression: Node): Node {
  let node = expression;
  while (node.type === 'parenthesized_expression') node = named(node)[0];
  return node;
}

export type Parse = (tokens: readonly Token[]) => Node;

const START: Location = { line: 1, column: 1 };

let loading: Promise<Parser> | undefined;

async function loadParser(): Promise<Parser> {
  await Parser.init();
  const grammar = await Language.load(
    new URL('../../../node_modules/tree-sitter-c/tree-sitter-c.wasm', import.meta.url),
  );
  return new Parser().setLanguage(grammar);
}

export async function parserOfC(): Promise<Parse> {
  loading ??= loadParser();
  const parser = await loading;
  return (tokens) => {
    const words = disambiguate(tokens);
    const starts: number[] = [];
    let offset = 0;
    for (const word of words) {
      starts.push(offset);
      offset += word.length + 1;
    }
    const tree = parser.parse(words.join('\n'));
    if (!tree) throw new Error('the C grammar is not loaded');
    const cursor = tree.walk();
    try {
      return copy(cursor, (offset) => tokens[lastAtMost(starts, offset)] ?? { text: '', at: START });
    } finally {
      cursor.delete();
      tree.delete();
    }
  };
}

const TYPE_WORD =
  /^(void|char|short|int|long|float|double|(un)?signed|bool|_Bool|struct|union|enum|const|volatile|s?size_t|ptrdiff_t|u?int\w+_t)$/;

/**
 * The grammar does not know which names are types, and reads `(a) * b` and `(a) - b` as it pleases. A second pair of
 * parentheses makes the first an expression, and a qualifier makes it a cast.
 */
function disambiguate(tokens: readonly Token[]): string[] {
  const words = tokens.map(({ text }) => text);
  const typeNames = typedefNames(tokens);
  for (const [open, close] of matchParentheses(tokens)) {
    const [before, first] = [tokens[open - 1]?.text ?? '', tokens[open + 1].text];
    const isArgumentList = (isName(before) && !/^(return|case|else|do|sizeof)$/.test(before)) || before === ']';
    if (isArgumentList || !isName(first) || TYPE_WORD.test(first)) continue;
    if (typeNames.has(first)) {
      words[open] = '(const';
    } else if (before === 'sizeof' || /^([-+*&(]|\+\+|--)$/.test(tokens[close + 1]?.text ?? '')) {
      [words[open], words[close]] = ['((', '))'];
    }
  }
  return words;
}

function typedefNames(tokens: readonly Token[]): Set<string> {
  const names = new Set<string>();
  // The depth in brackets since the `typedef` that is under way.
  let depth: number | undefined;
  for (const [i, { text }] of tokens.entries()) {
    if (text === 'typedef') depth = 0;
    if (depth === undefined) continue;
    depth += /^[[({]$/.test(text) ? 1 : /^[\])}]$/.test(text) ? -1 : 0;
    if (depth === 0 && isName(text) && /^[,;[]$/.test(tokens[i + 1]?.text ?? '')) names.add(text);
    if (depth === 0 && text === ';') depth = undefined;
  }
  return names;
}

type Growing = { -readonly [Key in keyof Node]: Node[Key] } & { children: Node[] };

/** Without recursion, since a long sum is as deep as it is long. */
function copy(cursor: TreeCursor, tokenAt: (offset: number) => Token): Node {
  const path: Growing[] = [];
  for (;;) {
    const token = tokenAt(cursor.startIndex);
    const { text, at, comments = [] } = token;
    const { nodeType: type, nodeIsNamed: isNamed } = cursor;
    const node: Growing = {
      type,
      field: cursor.currentFieldName ?? undefined,
      isNamed,
      children: [],
      text,
      at,
      comments,
    };
    if (token.doubt) node.doubtful = token;
    if (type === 'ERROR' || cursor.nodeIsMissing) node.error = node;
    path.push(node);
    if (cursor.gotoFirstChild()) continue;
    for (;;) {
      const done = path.pop() as Growing;
      const parent = path.at(-1);
      if (!parent) return done;
      parent.children.push(done);
      parent.error ??= done.error;
      parent.doubtful ??= done.doubtful;
      if (cursor.gotoNextSibling()) break;
      cursor.gotoParent();
    }
  }
}

/** `error` is where parsing failed: tokens that were passed over, or one that was made up. */
export function syntaxError({ type, text, isNamed, at }: Node): SourceError {
  const problem = type === 'ERROR' ? `unexpected ${quote(text)}` : `${isNamed ? 'something' : quote(type)} is missing`;
  return new SourceError(`this is not valid C: ${problem}`, at);
}

/** An expression on its own, which the grammar takes only as part of a declaration. */
export function parseExpression(parse: Parse, tokens: readonly Token[]): Node | undefined {
  const words = (text: string): Token[] => text.split(' ').map((word) => ({ text: word, at: START }));
  const root = parse([...words('int value = ('), ...tokens.filter(({ text }) => text !== ''), ...words(') ;')]);
  const [declaration, more] = named(root);
  return root.error || more ? undefined : child(part(declaration, 'declarator'), 'value');
}

const CONSTRUCTS: ReadonlyMap<string, string> = new Map([
  ['goto_statement', '`goto`'],
  ['string_literal', 'a string'],
  ['concatenated_string', 'a string'],
  ['char_literal', 'a character'],
  ['null', 'a null pointer'],
  ['gnu_asm_expression', 'inline assembly'],
  ['generic_expression', '`_Generic`'],
  ['compound_statement', 'a statement inside an expression'],
  ['case_statement', 'a `case` inside another statement'],
  ['function_definition', 'a function inside a function'],
]);

/** The kind of a node in words, for one that is not supported. */
export const describe = ({ type }: Node): string =>
  CONSTRUCTS.get(type) ?? `${/^[aeiou]/.test(type) ? 'an' : 'a'} ${type.replaceAll('_', ' ')}`;
