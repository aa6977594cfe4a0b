/** Finds what each name means, and checks that it means something and is called with the right number of arguments. */

import { SourceError } from './errors.js';
import type { Accumulator, Binding, Counter, Definition, Expr, Location, Program } from './program.js';
import { each, type Recursion, run } from './recursion.js';
import { count, quote, suggest } from './wording.js';

export interface Builtin {
  readonly arity: number;
  /** It takes more operands than `arity` as well. */
  readonly variadic?: boolean;
  build(operands: readonly Expr[], at: Location): Expr;
}

/** A language's own words. A program's variables and functions hide them. */
export interface Vocabulary {
  readonly constants: ReadonlyMap<string, (at: Location) => Expr>;
  readonly functions: ReadonlyMap<string, Builtin>;
  /** What a name or call becomes that means nothing here. Without this it is an error. */
  readonly unknown?: (use: Expr & { kind: 'name' | 'call' }) => Expr;
}

const NO_WORDS: Vocabulary = { constants: new Map(), functions: new Map() };

/** In the result, every `name` is a variable in scope and every `call` fits one of the program's functions. */
export function resolveProgram(program: Program, vocabulary = NO_WORDS): Program {
  const functions = new Map<string, Definition>();
  for (const definition of program.functions) {
    const { identifier, at } = definition;
    if (identifier === undefined) continue;
    const earlier = functions.get(identifier);
    if (earlier) {
      throw new SourceError(`${quote(identifier)} is already defined on line ${earlier.at.line}; rename one`, at);
    }
    functions.set(identifier, definition);
  }
  return { ...program, functions: program.functions.map((f) => new Resolver(vocabulary, functions).definition(f)) };
}

/** Resolves an expression that stands outside any program. */
export function resolveExpression(expr: Expr, vocabulary: Vocabulary, variables: Iterable<string>): Expr {
  const resolver = new Resolver(vocabulary, new Map());
  for (const name of variables) resolver.bind(name);
  return run(resolver.visit(expr));
}

export function checkArity(
  name: string,
  { arity, variadic }: Omit<Builtin, 'build'>,
  given: number,
  at: Location,
): void {
  if (given === arity || (variadic && given > arity)) return;
  const takes = `${variadic ? 'at least ' : ''}${count(arity, 'argument')}`;
  const advice = given < arity ? `add ${arity - given}` : `remove ${given - arity}`;
  throw new SourceError(`${quote(name)} takes ${takes} but is given ${given}; ${advice}`, at);
}

const twice = (name: string, at: Location): SourceError =>
  new SourceError(`${quote(name)} is declared twice here; rename one`, at);

function checkDistinct(names: readonly string[], at: Location): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) throw twice(name, at);
    seen.add(name);
  }
}

const namesOf = ({ name }: Pick<Binding, 'name'>): readonly string[] => (typeof name === 'string' ? [name] : name);

type Loop = Expr & { kind: 'while' | 'for' | 'tensor' };

class Resolver {
  private readonly scope = new Set<string>();
  /** The members of `scope` in the order of their binding. A name that only hides another is not added again. */
  private readonly trail: string[] = [];

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly functions: ReadonlyMap<string, Definition>,
  ) {}

  /** Whether the name is new to the scope. */
  bind(name: string): boolean {
    const isNew = this.scope.add(name).size > this.trail.length;
    if (isNew) this.trail.push(name);
    return isNew;
  }

  private unbindTo(mark: number): void {
    for (const name of this.trail.splice(mark)) this.scope.delete(name);
  }

  definition(definition: Definition): Definition {
    const { parameters, requires, body, example, spec } = definition;
    // A size may be named several times, to say that the sizes agree.
    for (const { shape } of parameters) for (const size of shape ?? []) if (typeof size === 'string') this.bind(size);
    for (const { name, at } of parameters) if (!this.bind(name)) throw twice(name, at);
    const resolve = (expr: Expr): Expr => run(this.visit(expr));
    const resolved = { ...definition, requires: requires.map(resolve), body: resolve(body) };
    if (example) resolved.example = example.map(({ name, value }) => ({ name, value: this.remark(value) }));
    if (spec) resolved.spec = this.remark(spec);
    return resolved;
  }

  /** An example or a specification is no part of the function, so a fault in it must not stop the analysis. */
  private remark(expr: Expr): Expr {
    const mark = this.trail.length;
    try {
      return run(this.visit(expr));
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.unbindTo(mark);
      return { at: error.at, kind: 'unsupported', construct: error.message };
    }
  }

  private readonly all = (exprs: readonly Expr[]): Recursion<Expr, Expr[]> => each(exprs, (expr) => this.visit(expr));

  *visit(expr: Expr): Recursion<Expr> {
    switch (expr.kind) {
      case 'number':
      case 'constant':
      case 'boolean':
      case 'unsupported':
        return expr;
      case 'name':
        return this.scope.has(expr.name) ? expr : this.freeName(expr);
      case 'call':
        return this.call({ ...expr, operands: yield* this.all(expr.operands) });
      case 'apply':
        return { ...expr, operands: yield* this.all(expr.operands) };
      case 'compare':
      case 'and':
      case 'or':
        return { ...expr, left: yield this.visit(expr.left), right: yield this.visit(expr.right) };
      case 'not':
        return { ...expr, operand: yield this.visit(expr.operand) };
      case 'if': {
        const [condition, whenTrue, whenFalse] = yield* this.all([expr.condition, expr.whenTrue, expr.whenFalse]);
        return { ...expr, condition, whenTrue, whenFalse };
      }
      case 'annotate':
        return { ...expr, body: yield this.visit(expr.body) };
      case 'array':
        return { ...expr, elements: yield* this.all(expr.elements) };
      case 'index':
        return { ...expr, array: yield this.visit(expr.array), indices: yield* this.all(expr.indices) };
      case 'store': {
        const [array, value] = yield* this.all([expr.array, expr.value]);
        return { ...expr, array, indices: yield* this.all(expr.indices), value };
      }
      case 'size':
        return { ...expr, array: yield this.visit(expr.array), dimension: yield this.visit(expr.dimension) };
      case 'rank':
        return { ...expr, array: yield this.visit(expr.array) };
      case 'let': {
        const mark = this.trail.length;
        const bindings = yield* this.bindings(expr.bindings, expr.sequential, expr.at);
        const body = yield this.visit(expr.body);
        this.unbindTo(mark);
        return { ...expr, bindings, body };
      }
      case 'while':
      case 'for':
      case 'tensor':
        return yield this.loop(expr);
    }
  }

  /** Leaves the names in scope. */
  private *bindings(bindings: readonly Binding[], sequential: boolean, at: Location): Recursion<Expr, Binding[]> {
    const resolved: Binding[] = [];
    for (const group of sequential ? bindings.map((binding) => [binding]) : [bindings]) {
      for (const { name, value } of group) resolved.push({ name, value: yield this.visit(value) });
      const names = group.flatMap(namesOf);
      checkDistinct(names, at);
      for (const name of names) this.bind(name);
    }
    return resolved;
  }

  private *loop(loop: Loop): Recursion<Expr> {
    const mark = this.trail.length;
    const counters: Counter[] = [];
    for (const { name, from, to } of loop.kind === 'while' ? [] : loop.counters) {
      counters.push({ name, ...(from && { from: yield this.visit(from) }), to: yield this.visit(to) });
    }
    const starts = loop.accumulators.map(({ name, initial }) => ({ name, value: initial }));
    const initials = yield* this.bindings(starts, loop.sequential, loop.at);
    checkDistinct([...counters.map(({ name }) => name), ...new Set(starts.map(({ name }) => name))], loop.at);
    for (const { name } of counters) this.bind(name);
    const head =
      loop.kind === 'while' ? { ...loop, condition: yield this.visit(loop.condition) } : { ...loop, counters };
    const accumulators: Accumulator[] = [];
    for (const [i, { name, update }] of loop.accumulators.entries()) {
      accumulators.push({ name, initial: initials[i].value, update: yield this.visit(update) });
    }
    const body = yield this.visit(loop.body);
    this.unbindTo(mark);
    return { ...head, accumulators, body };
  }

  private freeName(use: Expr & { kind: 'name' }): Expr {
    const { name, at } = use;
    const { constants, functions, unknown } = this.vocabulary;
    const meaning = constants.get(name)?.(at) ?? unknown?.(use);
    if (meaning) return meaning;
    if (this.functions.has(name) || functions.has(name)) {
      throw new SourceError(`${quote(name)} is a function; call it with its arguments`, at);
    }
    const advice = suggest(name, [...this.scope, ...constants.keys()], 'make it a parameter, or define it with let');
    throw new SourceError(`unknown name ${quote(name)}; ${advice}`, at);
  }

  private call(use: Expr & { kind: 'call' }): Expr {
    const { callee, operands, at } = use;
    const defined = this.functions.get(callee);
    if (defined) {
      checkArity(callee, { arity: defined.parameters.length }, operands.length, at);
      return use;
    }
    const { functions, unknown } = this.vocabulary;
    const builtin = functions.get(callee);
    if (builtin) {
      checkArity(callee, builtin, operands.length, at);
      return builtin.build(operands, at);
    }
    if (unknown) return unknown(use);
    if (this.scope.has(callee)) {
      throw new SourceError(`${quote(callee)} is a variable, not a function; an operator may be missing`, at);
    }
    const advice = suggest(callee, [...this.functions.keys(), ...functions.keys()], 'define it in this file');
    throw new SourceError(`unknown function ${quote(callee)}; ${advice}`, at);
  }
}
