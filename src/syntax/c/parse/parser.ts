/** The state of the parser: its place among the tokens, and the names that are in scope there. */

import { SourceError } from '../../errors.js';
import type { Location } from '../../program.js';
import { quote } from '../../wording.js';
import { isName, type Token } from '../preprocess/tokens.js';
import type { Case, CFunction, Label, Meaning, Statement, Trouble, Variable, VariableUse } from '../tree.js';
import type { IntegerType } from '../types.js';
import type { Typing } from './typing.js';

/** Statements, expressions and types may nest this deep, all together. Blocks and chains of operators are flat. */
const MAX_NESTING = 400;

/** The text cannot be parsed. That costs one declaration, and whatever needs it. */
export class Unparsable implements Trouble {
  readonly spoilsType = true;

  constructor(
    readonly construct: string,
    readonly at: Location,
    /** Set where no macro could make the text valid. */
    readonly error?: SourceError,
  ) {}
}

/** The names of structs, unions and enums are in scope as `struct name`. */
export class Scope {
  readonly names = new Map<string, Meaning>();
  /** The automatic variables that end with it. */
  readonly locals: Variable[] = [];

  constructor(readonly outer?: Scope) {}
}

/** What all parsers of one file share. */
export interface FileContext {
  readonly typing: Typing;
  readonly scope: Scope;
  /** A literal without a suffix is a `float`. */
  readonly singleConstants?: boolean;
  readonly missingHeader?: string;
  /** Why no function of the file can be bounded. */
  readonly refusal?: string;
  /** The names in code that was not parsed, or that only a compiler may see. */
  readonly unseen: Set<string>;
  /** Set by an attribute that lets the compiler fuse. */
  contracts?: boolean;
  /** What the standard headers declare by this name. */
  standard(name: string): Meaning | undefined;
  /** What their macros make of a name that nothing declares, and of its arguments. */
  usualMacro(use: readonly Token[]): readonly Token[] | undefined;
  packingAt(position: number): number | undefined;
}

export interface BodyContext {
  readonly function: CFunction;
  /** With the first `goto` to each that has not been met yet. */
  readonly labels: Map<string, { readonly label: Label; wantedAt?: Location }>;
  /** How many loops the parser is in. */
  loops: number;
  readonly statics: Variable[];
  readonly uses: VariableUse[];
  /** The innermost `switch`. */
  switch?: { readonly type: IntegerType; readonly cases: Case[]; otherwise?: Label };
}

const KEYWORD = new RegExp(
  '^(break|case|continue|default|do|else|enum|for|goto|if|return|sizeof|struct|switch|union|while|auto|extern|register|' +
    'static|typedef|void|char|short|int|long|float|double|unsigned|_Bool|_Complex|_Atomic|_Align(as|of)|_Generic|' +
    '_Noreturn|_Static_assert|_Thread_local|(__)?(const|volatile|restrict|inline|signed|typeof|asm)(__)?|' +
    '__(attribute|alignof|extension|complex|int128|thread|auto_type)(__)?)$',
);

export const isIdentifier = (text: string): boolean => isName(text) && !KEYWORD.test(text);

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

export class Parser {
  scope: Scope;
  body?: BodyContext;
  /** The declarations of the hidden variables that hold the lengths of arrays, which must run before their types are used. */
  lengths: Statement[] = [];
  /** It has met a name that nothing declares, which may be a macro of a header that was not read. */
  hasMetUnknown = false;
  private depth = 0;

  constructor(
    readonly file: FileContext,
    readonly tokens: readonly Token[],
    public position = 0,
  ) {
    this.scope = file.scope;
  }

  /** A parser of other tokens, in the same scope. */
  over(tokens: readonly Token[]): Parser {
    return Object.assign(new Parser(this.file, tokens), { scope: this.scope, body: this.body, depth: this.depth });
  }

  get typing(): Typing {
    return this.file.typing;
  }

  get token(): Token {
    return this.tokens[Math.min(this.position, this.tokens.length - 1)];
  }

  get at(): Location {
    return this.token?.at ?? { line: 1, column: 1 };
  }

  /** The text of the token that comes so many after the next one. It is empty past the end. */
  peek(ahead = 0): string {
    return this.tokens[this.position + ahead]?.text ?? '';
  }

  next(): Token {
    if (this.position >= this.tokens.length) this.fail('the text ends too soon');
    return this.tokens[this.position++];
  }

  accept(text: string): boolean {
    const isNext = this.peek() === text;
    if (isNext) this.position++;
    return isNext;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.fail(`${quote(text)} is missing`);
  }

  identifier(): Token {
    return isIdentifier(this.peek()) ? this.next() : this.fail();
  }

  /** Items with commas between them, up to and including `closer`. A last comma is allowed. */
  list<T>(closer: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.accept(closer)) {
      items.push(item());
      if (this.peek() !== closer && !this.accept(',')) this.expect(closer);
    }
    return items;
  }

  within<T>(opener: string, read: () => T): T {
    this.expect(opener);
    const result = read();
    this.expect(CLOSERS[opener]);
    return result;
  }

  /** Passes over the brackets that open here, and gives the position after them. */
  skipBrackets(): number {
    const opener = this.peek();
    const closer = CLOSERS[opener] ?? this.fail();
    let depth = 0;
    do {
      if (this.position >= this.tokens.length) this.expect(closer);
      const { text } = this.tokens[this.position++];
      depth += text === opener ? 1 : text === closer ? -1 : 0;
    } while (depth > 0);
    return this.position;
  }

  /** The same for code that would run, and so may do anything to the variables that it names. */
  skipCode(): readonly Token[] {
    const tokens = this.tokens.slice(this.position, this.skipBrackets());
    for (const { text, at } of tokens) {
      const meaning = this.lookup(text);
      if (meaning?.kind === 'variable') this.use(meaning, at);
    }
    return tokens;
  }

  use(variable: Variable, at: Location): VariableUse {
    const use = { kind: 'variable', variable, type: variable.type, at } as const;
    this.body?.uses.push(use);
    return use;
  }

  /** Reads an expression of which only the type matters. */
  unevaluated<T>(read: () => T): T {
    const count = this.body?.uses.length ?? 0;
    const result = read();
    this.body?.uses.splice(count);
    return result;
  }

  /** Trouble beside a name may be a macro that is not known, but trouble with punctuation alone is a mistake. */
  fail(problem = `unexpected ${quote(this.peek())}`): never {
    const { at, file } = this;
    const isMistake = !this.hasMetUnknown && !file.missingHeader && !isName(this.peek());
    throw new Unparsable(
      `syntax that is not standard C, or that needs a macro which is not defined${this.hint}`,
      at,
      isMistake ? new SourceError(`this is not valid C: ${problem}`, at) : undefined,
    );
  }

  refuse(construct: string, at = this.at): never {
    throw new Unparsable(construct, at);
  }

  /** The first token from `start` up to here that a compiler may not see. Code that is left out marks the next. */
  doubtSince(start: number): Trouble | undefined {
    const end = this.position + (/^[,;]$/.test(this.peek()) ? 1 : 0);
    for (let i = start; i < end; i++) {
      const token = this.tokens[i];
      if (token.doubt) return { construct: `code that depends on ${token.doubt}`, at: token.at, spoilsType: true };
    }
    return undefined;
  }

  /** Words for a name that nothing declares. */
  unknown(subject: string): string {
    this.hasMetUnknown = true;
    return `${subject}, which no file that was read defines${this.hint}`;
  }

  private get hint(): string {
    const { missingHeader } = this.file;
    return missingHeader ? ` (${missingHeader} was not found; give its folder with -I)` : '';
  }

  nested<T>(read: () => T): T {
    if (this.depth >= MAX_NESTING) this.refuse(`code nested more than ${MAX_NESTING} deep`);
    this.depth++;
    try {
      return read();
    } finally {
      this.depth--;
    }
  }

  inScope<T>(read: (scope: Scope) => T, scope = new Scope(this.scope)): T {
    const outer = this.scope;
    this.scope = scope;
    try {
      return read(scope);
    } finally {
      this.scope = outer;
    }
  }

  lookup(name: string): Meaning | undefined {
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.outer) {
      const meaning = scope.names.get(name);
      if (meaning) return meaning;
    }
    return this.file.standard(name);
  }
}
