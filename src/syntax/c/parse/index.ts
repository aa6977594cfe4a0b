/** Parses a preprocessed file. A declaration that cannot be parsed costs only what needs it. */

import type { Comment } from '../../annotations/tags.js';
import type { Flags } from '../build/flags.js';
import { TARGETS } from '../build/target.js';
import type { Preprocessor } from '../preprocess/index.js';
import type { Macros } from '../preprocess/macros.js';
import { type Token, tokenize } from '../preprocess/tokens.js';
import type { CFunction, Expression, Meaning } from '../tree.js';
import { opaque } from '../types.js';
import { ASSEMBLY } from './attributes.js';
import { constantOf } from './constants.js';
import { declaration, skipAssertion } from './declarations.js';
import { expression } from './expressions.js';
import { standardDeclaration } from './library.js';
import { type FileContext, isIdentifier, Parser, Scope, Unparsable } from './parser.js';
import { Typing } from './typing.js';

/** A declaration that could not be parsed. */
export interface Casualty {
  readonly failure: Unparsable;
  readonly comments: readonly Comment[];
}

const TAGGED = /^(struct|union|enum)$/;

const withoutGaps = (tokens: readonly Token[]): Token[] => tokens.filter(({ text }) => text !== '');

/** One file with its headers: what C calls a translation unit. */
export class Unit implements FileContext {
  readonly typing: Typing;
  readonly scope = new Scope();
  readonly singleConstants: boolean;
  readonly missingHeader?: string;
  readonly refusal?: string;
  readonly casualties: Casualty[] = [];
  readonly unseen: Set<string>;
  contracts: boolean;
  private mentions?: Map<string, CFunction[]>;
  private readonly standardScope = new Scope();
  private readonly packings: Preprocessor['output']['packings'];

  /** `usual` are the macros of the usual headers. */
  constructor(
    readonly file: string,
    { output, missingHeader, unseen }: Preprocessor,
    readonly flags: Flags,
    private readonly usual: Macros,
  ) {
    this.typing = new Typing(flags.target);
    this.singleConstants = flags.singleConstants;
    this.missingHeader = missingHeader;
    this.refusal = flags.refusal && `code that is compiled with ${flags.refusal}`;
    this.unseen = unseen;
    this.contracts = flags.contracts || output.contracts;
    this.packings = output.packings;
    const p = new Parser(this, output.tokens);
    while (p.position < p.tokens.length) this.declare(p);
  }

  standard(name: string): Meaning | undefined {
    const { standardScope: scope, typing } = this;
    const text = scope.names.has(name) ? undefined : standardDeclaration(name);
    if (text) {
      const tokens = withoutGaps(this.usual.expand(tokenize(text, '<standard headers>').flat()));
      // While its own declaration is parsed, the name is not yet known.
      const standard = (other: string): Meaning | undefined => (other === name ? undefined : this.standard(other));
      declaration(new Parser({ ...bareContext(typing), scope, standard }, tokens));
    }
    return scope.names.get(name);
  }

  usualMacro(use: readonly Token[]): readonly Token[] | undefined {
    const replacement = this.usual.has(use[0].text) ? withoutGaps(this.usual.expand(use)) : use;
    return replacement[0]?.text === use[0].text ? undefined : replacement;
  }

  packingAt(position: number): number | undefined {
    return this.packings.findLast(({ from }) => from <= position)?.most;
  }

  functionsThatMention(word: string): readonly CFunction[] {
    if (!this.mentions) {
      this.mentions = new Map();
      for (const symbol of this.scope.names.values()) {
        for (const each of symbol.kind === 'function' ? new Set(symbol.mentions?.()) : []) {
          if (!this.mentions.get(each)?.push(symbol as CFunction)) this.mentions.set(each, [symbol as CFunction]);
        }
      }
    }
    return this.mentions.get(word) ?? [];
  }

  /** An expression at the end of the file, such as a macro that an annotation names. */
  expression(tokens: readonly Token[]): Expression | undefined {
    return tokens.some(({ doubt }) => doubt) ? undefined : wholeExpression(new Parser(this, withoutGaps(tokens)));
  }

  private declare(p: Parser): void {
    const start = p.position;
    p.hasMetUnknown = false;
    try {
      if (ASSEMBLY.test(p.peek())) p.position = endOfDeclaration(p.tokens, start);
      else if (!p.accept(';') && !skipAssertion(p)) declaration(p);
    } catch (error) {
      if (!(error instanceof Unparsable)) throw error;
      p.position = endOfDeclaration(p.tokens, start);
      p.lengths = [];
      this.abandon(p.tokens.slice(start, p.position), error);
    }
  }

  /** Makes sure that no name which the tokens may declare passes for something else. */
  private abandon(tokens: readonly Token[], failure: Unparsable): void {
    const construct = (name: string): string =>
      `\`${name}\`, whose declaration on line ${failure.at.line} has ${failure.construct}`;
    let [depth, isValue] = [0, false];
    let called: Token | undefined;
    for (const [i, token] of tokens.entries()) {
      const { text } = token;
      this.unseen.add(text);
      depth += /^[({[]$/.test(text) ? 1 : /^[)}\]]$/.test(text) ? -1 : 0;
      if (depth === 0 && /^[=,]$/.test(text)) isValue = text === '=';
      const isDeclared = depth === 0 || (depth === 1 && tokens[i - 1].text === '*' && tokens[i - 2].text === '(');
      const [before = '', after = ';'] = [tokens[i - 1]?.text, tokens[i + 1]?.text];
      if (isValue || !isDeclared || !isIdentifier(text) || TAGGED.test(before)) continue;
      const meaning = this.scope.names.get(text);
      if (meaning?.kind === 'variable' || meaning?.kind === 'function') meaning.trouble ??= failure;
      else if (!meaning && /^([=,;([)]|__.*)$/.test(after))
        this.scope.names.set(text, { kind: 'unreadable', construct: construct(text) });
      if (after === '(') called = token;
    }
    const isFunction = called && tokens.some(({ text }, i) => text === '{' && tokens[i - 1]?.text !== '=');
    const comments = tokens[0].comments ?? [];
    this.casualties.push({ failure, comments });
    if (isFunction) this.standIn(called as Token, comments, failure);
  }

  /** A function of which only the name is known. */
  private standIn({ text: name, at }: Token, comments: readonly Comment[], failure: Unparsable): void {
    const earlier = this.scope.names.get(name);
    const type = { kind: 'function', result: opaque(failure.construct), isVariadic: false } as const;
    const symbol: CFunction =
      earlier?.kind === 'function'
        ? earlier
        : { kind: 'function', name, at, type, storage: 'external', comments: [], parameters: [] };
    if (!symbol.comments.includes(comments[0])) symbol.comments.push(...comments);
    this.scope.names.set(name, Object.assign(symbol, { at, defined: 'firm', trouble: failure }));
  }
}

/** The position after the first `;` outside braces, or after the body of a function. */
function endOfDeclaration(tokens: readonly Token[], start: number): number {
  let [depth, isData, isBody] = [0, false, false];
  for (let i = start; i < tokens.length; i++) {
    const { text } = tokens[i];
    if (depth === 0 && /^(=|typedef)$/.test(text)) isData = true;
    if (text === '{' && depth++ === 0) isBody = !isData && ![1, 2].some((back) => TAGGED.test(tokens[i - back]?.text));
    if (text === '}') depth--;
    if (depth <= 0 && (text === ';' || (text === '}' && (isBody || depth < 0)))) return i + 1;
  }
  return tokens.length;
}

const bareContext = (typing: Typing): FileContext => ({
  typing,
  scope: new Scope(),
  unseen: new Set(),
  standard: () => undefined,
  usualMacro: () => undefined,
  packingAt: () => undefined,
});

function wholeExpression(p: Parser): Expression | undefined {
  try {
    const result = expression(p);
    return p.position === p.tokens.length ? result : undefined;
  } catch (error) {
    if (error instanceof Unparsable) return undefined;
    throw error;
  }
}

const CONDITIONS = bareContext(new Typing(TARGETS['x86-64']));

/** The value of the test of an `#if`, once its names have been replaced. */
export function valueOfCondition(tokens: readonly Token[]): bigint | undefined {
  const test = wholeExpression(new Parser(CONDITIONS, tokens));
  return test && constantOf(test);
}
