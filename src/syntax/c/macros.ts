/** Macros. They replace tokens, as a compiler's do, so `#define N 1 + 2` makes `N * 3` seven. */

import { SourceError } from '../errors.js';
import { withCommas } from '../limits.js';
import type { Token } from './tokens.js';

interface Macro {
  /** Missing for a macro that is not called. */
  readonly parameters?: readonly string[];
  readonly body: readonly Token[];
}

/** How many tokens the macros of one program may produce, and how deep calls may nest in arguments. */
const MAX_TOKENS = 1_000_000;
const MAX_DEPTH = 200;

const VARIADIC = '__VA_ARGS__';

/** A macro of such words alone has no bearing on any value. */
const LINKAGE =
  /^([()]|"default"|(__)?(static|extern|(force|always_)?inline|restrict|attribute|declspec|dll(ex|im)port|visibility|unused|cdecl|stdcall)(__)?)$/;

const excess = (what: string, { at }: Token): SourceError =>
  new SourceError(`the macros ${what}; use functions instead`, at);

export class Macros {
  /** Names that a compiler may define in another way, why, and whether that could change a value. */
  private readonly doubts = new Map<string, { reason: string; matters: boolean }>();
  private readonly macros = new Map<string, Macro>();
  private produced = 0;

  has(name: string): boolean {
    return this.macros.has(name);
  }

  /** `tokens` are what follows `#define`. */
  define([name, ...rest]: readonly Token[]): void {
    if (rest[0]?.text !== '(' || rest[0].spaced) {
      this.macros.set(name.text, { body: rest });
      return;
    }
    const end = rest.findIndex(({ text }) => text === ')');
    const parameters = rest.slice(1, end).flatMap(({ text }) => (text === ',' ? [] : text === '...' ? VARIADIC : text));
    this.macros.set(name.text, { parameters, body: rest.slice(end + 1) });
  }

  undefine(name: string): void {
    this.macros.delete(name);
  }

  /** Notes that `name` may be defined as `body`, or may not. */
  doubt(name: string, reason: string, body: readonly Token[]): void {
    const isLinkage = body.every(({ text }) => LINKAGE.test(text));
    this.doubts.set(name, { reason, matters: !isLinkage || (this.doubts.get(name)?.matters ?? false) });
  }

  doubtAbout(name: string): string | undefined {
    return this.doubts.get(name)?.reason;
  }

  /** A macro's name leaves an empty token behind, which keeps its comments and any doubt about it. */
  expand(tokens: readonly Token[], depth = 0): Token[] {
    const output: Token[] = [];
    const pending = tokens.toReversed();
    for (let next = pending.pop(); next; next = pending.pop()) {
      const doubt = next.doubt ?? (this.doubts.get(next.text)?.matters ? this.doubtAbout(next.text) : undefined);
      const token = doubt ? { ...next, doubt } : next;
      const macro = token.hidden?.includes(token.text) ? undefined : this.macros.get(token.text);
      const given = macro?.parameters ? takeArguments(pending, macro.parameters) : [];
      if (!macro || !given) {
        output.push(token);
        continue;
      }
      const replacement = this.substitute(macro, given, token, depth);
      this.produced += replacement.length + 1;
      if (this.produced > MAX_TOKENS) throw excess(`expand to over ${withCommas(MAX_TOKENS)} tokens`, token);
      if (token.comments || token.doubt) output.push({ ...token, text: '' });
      for (const each of replacement.reverse()) pending.push(each);
    }
    return output;
  }

  private substitute({ parameters = [], body }: Macro, given: readonly Token[][], use: Token, depth: number): Token[] {
    const hidden = [...(use.hidden ?? []), use.text];
    if (Math.max(hidden.length, depth) > MAX_DEPTH) throw excess(`nest more than ${MAX_DEPTH} deep`, use);
    const expanded: Token[][] = [];
    const output: Token[] = [];
    let pasting = false;
    for (let i = 0; i < body.length; i++) {
      const { text } = body[i];
      const position = parameters.indexOf(text);
      let pieces: readonly Token[] = [{ text, at: use.at }];
      if (text === '##') {
        pasting = true;
        continue;
      }
      if (text === '#' && parameters.includes(body[i + 1]?.text)) {
        pieces = [{ text: '""', at: use.at }];
        i++;
      } else if (position >= 0 && (pasting || body[i + 1]?.text === '##')) {
        pieces = given[position].length > 0 ? given[position] : [{ text: '', at: use.at }];
      } else if (position >= 0) {
        expanded[position] ??= this.expand(given[position], depth + 1);
        pieces = expanded[position];
      }
      for (const piece of pieces) {
        const glued = pasting && output.at(-1)?.text !== ',' ? (output.pop()?.text ?? '') : '';
        const own = piece.hidden?.includes(piece.text) ? [...hidden, piece.text] : hidden;
        output.push({ text: glued + piece.text, at: piece.at, hidden: own, doubt: piece.doubt });
        pasting = false;
      }
    }
    return output;
  }
}

/** Takes a call's arguments off `pending`, which is in reverse order, if a call that fits the parameters comes next. */
function takeArguments(pending: Token[], parameters: readonly string[]): Token[][] | undefined {
  if (pending.at(-1)?.text !== '(') return undefined;
  const given: Token[][] = [[]];
  let depth = 0;
  for (let i = pending.length - 2; i >= 0; i--) {
    const { text } = pending[i];
    if (text === ')' && depth === 0) {
      if (parameters[given.length] === VARIADIC) given.push([]);
      if (given.length !== Math.max(parameters.length, 1)) return undefined;
      pending.length = i;
      return given;
    }
    depth += text === '(' ? 1 : text === ')' ? -1 : 0;
    if (text === ',' && depth === 0 && parameters[given.length - 1] !== VARIADIC) given.push([]);
    else given[given.length - 1].push(pending[i]);
  }
  return undefined;
}
