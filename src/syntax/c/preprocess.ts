/**
 * The preprocessor. It sees what a compiler sees when given no `-D` options. Where that depends on the compiler or on
 * a header that was not found, it goes on, but marks the tokens so that no bound rests on them.
 */

import { SourceError } from '../errors.js';
import { type Comment, isAnnotation, tagsOf } from '../imperative/annotations.js';
import type { LoadImport } from '../imperative/imports.js';
import type { Location, Program } from '../program.js';
import { quote } from '../wording.js';
import { isSystemMacro, STANDARD_MACROS } from './headers.js';
import { Macros } from './macros.js';
import { isName, isNumber, type Token, tokenize } from './tokens.js';

export interface Preprocessed {
  readonly tokens: readonly Token[];
  /** Those of the program's own file. */
  readonly comments: readonly Comment[];
  /** What the macros that a comment names stood for at that comment. */
  readonly macrosAt: ReadonlyMap<Comment, ReadonlyMap<string, readonly Token[]>>;
  readonly warnings: Program['warnings'];
  /** With `tgmath.h`, the format of a library function follows its arguments. */
  readonly typeGeneric: boolean;
}

/** The value of a constant expression without names, if it has one. */
type Evaluate = (tokens: readonly Token[]) => bigint | undefined;

interface Conditional {
  readonly at: Location;
  active: boolean;
  /** No later branch can be active. */
  settled: boolean;
  doubt?: string;
}

const MAX_INCLUDE_DEPTH = 50;
const MAX_INCLUSIONS = 10_000;
/** The words of a pragma, or of a string such as that of `optimize("Ofast")`, that let a compiler change the arithmetic. */
const RESHAPING =
  /^"?(omp .*reduction|clang fp)|fast|FP_CONTRACT ON|fp_contract ?\( ?on|FENV_ROUND|(unsafe|associative|reciprocal)-math/;
const TAKES_OPTIONS = /^(_Pragma|(__)?optimize(__)?)$/;

export async function preprocess(
  text: string,
  file: string,
  load: LoadImport,
  evaluate: Evaluate,
): Promise<Preprocessed> {
  const preprocessor = new Preprocessor(load, evaluate);
  await preprocessor.read(tokenize(STANDARD_MACROS), file, 0);
  await preprocessor.read(tokenize(text), file, 0);
  return preprocessor;
}

class Preprocessor implements Preprocessed {
  readonly tokens: Token[] = [];
  readonly comments: Comment[] = [];
  readonly macrosAt = new Map<Comment, Map<string, readonly Token[]>>();
  readonly warnings: { message: string; at?: Location }[] = [];
  typeGeneric = false;
  private readonly macros = new Macros();
  private readonly conditionals: Conditional[] = [];
  private readonly includedOnce = new Set<string>();
  /** Names that are known to be undefined, or that a warning says are taken to be. */
  private readonly absent = new Set(['__cplusplus']);
  private missingHeader?: string;
  /** Holds to the end of the file. */
  private lastingDoubt?: string;
  /** Text since the last directive. A call to a macro may go over several lines. */
  private run: Token[] = [];
  /** The comments, and the doubt, that the next token inherits. */
  private carried: { comments: Comment[]; doubt?: string } = { comments: [] };
  private brackets = 0;
  private inclusions = 0;

  constructor(
    private readonly load: LoadImport,
    private readonly evaluate: Evaluate,
  ) {}

  private get active(): boolean {
    return this.conditionals.at(-1)?.active ?? true;
  }

  private get doubt(): string | undefined {
    return this.conditionals.at(-1)?.doubt;
  }

  async read(lines: readonly Token[][], file: string, depth: number): Promise<void> {
    const outer = this.conditionals.length;
    for (const [i, line] of lines.entries()) {
      for (const { comments = [] } of line) for (const comment of comments) this.noteComment(comment);
      if (line[0].text !== '#') {
        if (this.active) for (const token of line) this.run.push(token);
        continue;
      }
      this.flush();
      const [hash, { text: directive } = hash, ...rest] = line;
      if (/^(else|elif|endif)/.test(directive) && this.conditionals.length === outer) {
        throw new SourceError(`this #${directive} has no #if; add one, or remove it`, hash.at);
      }
      if (/^(if|el|endif)/.test(directive)) this.branch(directive, rest, lines[i + 1] ?? [], hash.at);
      else if (directive === 'include' && this.active) await this.include(rest, file, depth, hash.at);
      else this.obey(directive, rest, file, hash.at);
      // A comment above a directive is about the directive, unless that only decides whether a function is there.
      if (directive.startsWith('if') && this.active) this.carried.comments.push(...(hash.comments ?? []));
    }
    this.flush();
    if (this.conditionals.length > outer) {
      throw new SourceError('this #if has no #endif; add one', this.conditionals[outer].at);
    }
  }

  private noteComment(comment: Comment): void {
    const isOwn = comment.at.file === undefined;
    if (this.active && isOwn) this.comments.push(comment);
    if (this.active && /[@\\]/.test(comment.text)) {
      const names = (comment.text.match(/\w+/g) ?? []).filter((name) => this.macros.has(name));
      this.macrosAt.set(comment, new Map(names.map((text) => [text, this.macros.expand([{ text, at: comment.at }])])));
    } else if (isOwn && tagsOf([comment]).some((tag) => isAnnotation(tag))) {
      this.warnings.push({ message: 'these annotations are in code that an #if leaves out', at: comment.at });
    }
  }

  private flush(): void {
    for (const token of this.macros.expand(this.run)) {
      const comments = [...this.carried.comments, ...(token.comments ?? [])];
      const doubt = token.doubt ?? this.carried.doubt ?? this.doubt ?? this.lastingDoubt ?? this.doubtOfOption(token);
      this.carried = token.text === '' ? { comments, doubt: token.doubt ?? this.carried.doubt } : { comments: [] };
      if (token.text === '') continue;
      this.tokens.push(doubt || comments.length > 0 ? { ...token, comments, doubt } : token);
      this.brackets += '({['.includes(token.text) ? 1 : ']})'.includes(token.text) ? -1 : 0;
    }
    this.run = [];
  }

  private doubtOfOption({ text, at }: Token): string | undefined {
    const isReshaping = TAKES_OPTIONS.test(this.tokens.at(-2)?.text ?? '') && text[0] === '"' && RESHAPING.test(text);
    return isReshaping ? `the option on line ${at.line}, which lets the compiler change the arithmetic` : undefined;
  }

  /** Casts doubt on the declaration that is under way, if there is one. */
  private doubtHere(doubt: string | undefined): void {
    if (doubt && (this.brackets > 0 || !/^[;}]$/.test(this.tokens.at(-1)?.text ?? ';'))) this.carried.doubt = doubt;
  }

  private branch(directive: string, condition: readonly Token[], next: readonly Token[], at: Location): void {
    if (directive === 'endif') {
      this.doubtHere(this.conditionals.pop()?.doubt);
      return;
    }
    if (directive.startsWith('if')) {
      this.conditionals.push({ at, active: false, settled: !this.active, doubt: this.doubt });
    }
    const conditional = this.conditionals[this.conditionals.length - 1];
    conditional.active = false;
    if (conditional.settled) return;
    const test = directive.endsWith('def') ? [{ text: 'defined', at }, ...condition.slice(0, 1)] : condition;
    const { holds, doubt } = directive === 'else' ? { holds: true, doubt: undefined } : this.test(test, next, at);
    conditional.active = holds !== directive.endsWith('ndef');
    conditional.settled = conditional.active;
    conditional.doubt ??= doubt;
  }

  /** `next` is the line after the test, which shows an include guard or a default for what it is. */
  private test(condition: readonly Token[], next: readonly Token[], at: Location): { holds: boolean; doubt?: string } {
    const unknown: string[] = [];
    const withoutDefined: Token[] = [];
    for (let i = 0; i < condition.length; i++) {
      if (condition[i].text !== 'defined') {
        withoutDefined.push(condition[i]);
        continue;
      }
      const isBracketed = condition[i + 1]?.text === '(';
      const name = condition[i + (isBracketed ? 2 : 1)]?.text ?? '';
      if (!this.macros.has(name)) unknown.push(name);
      withoutDefined.push({ text: this.macros.has(name) ? '1' : '0', at, doubt: this.macros.doubtAbout(name) });
      i += isBracketed ? 3 : 1;
    }
    const expanded = this.macros.expand(withoutDefined);
    // All arithmetic here is as wide as can be, and a name that is left counts as zero.
    const numbers = expanded.map(({ text }) => {
      if (isName(text)) unknown.push(text);
      return { text: isName(text) ? '0LL' : isNumber(text) ? `${text.replace(/l/gi, '')}LL` : text, at };
    });
    const value = this.evaluate(numbers);
    const doubts = [
      ...expanded.map((token) => token.doubt),
      ...unknown.map((name) => this.assumeUndefined(name, next, at)),
    ];
    const unreadable = value === undefined ? `the #if on line ${at.line}, which cannot be evaluated` : undefined;
    return { holds: value !== undefined && value !== 0n, doubt: doubts.find((doubt) => doubt) ?? unreadable };
  }

  /** Gives the reason, if any, why the name may be defined after all. */
  private assumeUndefined(name: string, next: readonly Token[], at: Location): string | undefined {
    const isDefinedNext = next[1]?.text === 'define' && next[2]?.text === name;
    if (this.absent.has(name) || (isDefinedNext && next.length === 3)) return undefined;
    const definer = isSystemMacro(name) ? 'the compiler' : this.missingHeader;
    if (definer) return `the test of \`${name}\` on line ${at.line}, which ${definer} may define`;
    this.absent.add(name);
    if (!isDefinedNext) {
      this.warnings.push({ message: `${quote(name)} is taken to be undefined, as it is without a -D option`, at });
    }
    return undefined;
  }

  private obey(directive: string, rest: readonly Token[], file: string, at: Location): void {
    const [{ text: name } = { text: '' }, ...body] = rest;
    const words = (): string => rest.map(({ text }) => text).join(' ');
    const changesMacro = (directive === 'define' || directive === 'undef') && isName(name);
    if (changesMacro && this.doubt) this.macros.doubt(name, this.doubt, directive === 'define' ? body : rest);
    if (!this.active) return;
    if (changesMacro && directive === 'define') {
      this.macros.define(rest);
    } else if (changesMacro) {
      this.macros.undefine(name);
      this.absent.add(name);
    } else if (directive === 'error' && !this.doubt) {
      throw new SourceError(`without -D options the file stops at this #error: ${quote(words())}`, at);
    } else if (directive === 'pragma' && name === 'once') {
      this.includedOnce.add(file);
    } else if (directive === 'pragma' && RESHAPING.test(words())) {
      const doubt = `the #pragma on line ${at.line}, which lets the compiler change the arithmetic`;
      if (this.brackets > 0) this.doubtHere(doubt);
      else this.lastingDoubt = doubt;
    }
  }

  private async include(rest: readonly Token[], file: string, depth: number, at: Location): Promise<void> {
    const name = this.macros.expand(rest).reduce((joined, { text }) => joined + text, '');
    this.typeGeneric ||= name.slice(1, -1) === 'tgmath.h';
    if (!name.startsWith('"')) return;
    if (depth >= MAX_INCLUDE_DEPTH || ++this.inclusions > MAX_INCLUSIONS) {
      throw new SourceError('the headers include one another without end; add include guards', at);
    }
    const path = name.slice(1, -1);
    const found = await this.load(/^[./]/.test(path) ? path : `./${path}`, file);
    if (found) {
      if (!this.includedOnce.has(found.file)) await this.read(tokenize(found.text, found.file), found.file, depth + 1);
      this.carried.comments = [];
    } else if (!/^(math|tgmath|float|limits|assert|string|std\w+)\.h$/.test(path)) {
      this.missingHeader ??= `the missing header ${name}`;
      this.doubtHere(`the missing header ${name}`);
      this.warnings.push({ message: `the header ${quote(path)} was not found, so what it declares is unknown`, at });
    }
  }
}
