/** C's preprocessing tokens. */

import type { Comment } from '../imperative/annotations.js';
import { locator } from '../imperative/locate.js';
import type { Location } from '../program.js';

export interface Token {
  readonly text: string;
  readonly at: Location;
  /** Whether a space or a comment comes before it. */
  readonly spaced?: boolean;
  /** The comments between the token before and this one. */
  readonly comments?: readonly Comment[];
  /** The macros that it came from, which it cannot call again. */
  readonly hidden?: readonly string[];
  /** Why a compiler may see something else here. */
  readonly doubt?: string;
}

const PIECE = new RegExp(
  [
    String.raw`(?<comment>/\*[^]*?(?:\*/|$)|//(?:\\\n|[^\n])*)`,
    String.raw`(?<space>(?:[^\S\n]|\\[^\S\n]*\n|\x1a)+)`,
    String.raw`\n`,
    String.raw`"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'`,
    String.raw`\.?\d(?:[eEpP][-+]|'\w|[\w.])*`,
    String.raw`[\p{L}_$][\p{L}\p{N}_$]*`,
    String.raw`\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||##|[-+*/%&|^<>=!]=|[^]`,
  ].join('|'),
  'gu',
);

export const isName = (text: string | undefined): boolean => /^[\p{L}_$]/u.test(text ?? '');
export const isNumber = (text: string | undefined): boolean => /^\.?\d/.test(text ?? '');

/** The tokens of each line, where a backslash or a comment joins lines. Comments at the very end get an empty token. */
export function tokenize(text: string, file?: string): Token[][] {
  const locate = locator(text, file);
  const lines: Token[][] = [[]];
  let comments: Comment[] = [];
  let spaced = false;
  for (const { 0: piece, index, groups } of text.matchAll(PIECE)) {
    const isToken = piece !== '\n' && !groups?.comment && !groups?.space;
    if (groups?.comment) comments.push({ text: piece, at: locate(index) });
    if (piece === '\n') lines.push([]);
    if (isToken) {
      lines[lines.length - 1].push({
        text: piece,
        at: locate(index),
        spaced,
        ...(comments.length > 0 && { comments }),
      });
    }
    if (isToken && comments.length > 0) comments = [];
    spaced = !isToken;
  }
  lines.push([{ text: '', at: locate(text.length), comments }]);
  return lines.filter((line) => line.length > 0);
}

/** For each opening parenthesis, by its position, the position of the one that closes it. */
export function matchParentheses(tokens: readonly Token[]): Map<number, number> {
  const closers = new Map<number, number>();
  const open: number[] = [];
  for (const [i, { text }] of tokens.entries()) {
    if (text === '(') open.push(i);
    if (text === ')' && open.length > 0) closers.set(open.pop() as number, i);
  }
  return closers;
}
