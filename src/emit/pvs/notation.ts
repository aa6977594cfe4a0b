/** How terms are written: their value in each run, and the symbolic bound on the difference. */

import { branchOn, type Path } from './paths.js';
import { applied, define, indented, numeral, type Stems } from './syntax.js';
import { type Comparison, namedTerms, type Operation, type Routine, type Term, type Test, termsOf } from './terms.js';

export const RUNS = ['fp', 'real'] as const;
export type Run = (typeof RUNS)[number];
export const ASPECTS = [...RUNS, 'error'] as const;
export type Aspect = (typeof ASPECTS)[number];

/** The variables on which each kind of definition depends: an input's float value, real value and error. */
const VARIABLES = { fp: ['f'], real: ['r'], error: ['r', 'e'], valid: ['f', 'r', 'e'], box: ['b'] } as const;
export type Role = keyof typeof VARIABLES;

const REAL: Record<Operation, (a: string, b: string) => string> = {
  add: (a, b) => `(${a} + ${b})`,
  sub: (a, b) => `(${a} - ${b})`,
  mul: (a, b) => `(${a} * ${b})`,
  div: (a, b) => `rdiv(${a}, ${b})`,
  neg: (a) => `(-${a})`,
  abs: (a) => `abs(${a})`,
  sqrt: (a) => `rsqrt(${a})`,
  floor: (a) => `floor(${a})`,
  min: (a, b) => `min(${a}, ${b})`,
  max: (a, b) => `max(${a}, ${b})`,
};

/** The operations that do not round, whose error depends on their operands' errors alone. */
const PASSED_ON: Partial<Record<Operation, (a: string, b: string) => string>> = {
  neg: (a) => a,
  abs: (a) => a,
  floor: (a) => `ceiling(${a})`,
  min: REAL.max,
  max: REAL.max,
};

const RELATIONS: Record<Comparison, string> = { '<': '<', '<=': '<=', '>': '>', '>=': '>=', '==': '=' };

/** The theory being written. */
export interface Theory {
  readonly stems: Stems;
  /** The stems of the functions, and of their parameters, by the source's names. */
  readonly functions: ReadonlyMap<Routine, string>;
  readonly variables: ReadonlyMap<string, string>;
  readonly declarations: string[];
}

/** Writes the terms of one function. */
export class Notation {
  readonly stem: string;
  readonly variables: readonly string[];
  readonly named: ReadonlySet<Term>;
  /** The terms whose value comes from a conditional. Each path has a version of its own of them. */
  readonly conditional = new Set<Term>();
  private readonly stems = new Map<Path | undefined, Map<Term, string>>();
  private readonly defined = new Set<string>();

  constructor(
    readonly theory: Theory,
    readonly routine: Routine,
  ) {
    this.stem = this.stemOfCallee(routine);
    this.variables = routine.parameters.map((name) => theory.variables.get(name) as string);
    this.named = namedTerms(routine);
    for (const term of termsOf(routine)) {
      if (term.kind === 'select' || term.operands.some((part) => this.conditional.has(part)))
        this.conditional.add(term);
    }
  }

  stemOfCallee(callee: Routine): string {
    return this.theory.functions.get(callee) as string;
  }

  stemOf(term: Term, onPath?: Path): string {
    const path = this.conditional.has(term) ? onPath : undefined;
    const stems = this.stems.get(path) ?? new Map<Term, string>();
    const label = (): string => this.routine.labels.get(term) ?? `t${[...this.named].indexOf(term) + 1}`;
    const stem = stems.get(term) ?? this.theory.stems.fresh(path ? this.stemOf(term) : `${this.stem}_${label()}`);
    this.stems.set(path, stems.set(term, stem));
    return stem;
  }

  /** The definition `name`, at the function's own parameters. */
  at(name: string, role: Role): string {
    const ofInput = (variable: string): string[] => VARIABLES[role].map((letter) => `${variable}_${letter}`);
    return applied(name, this.variables.flatMap(ofInput));
  }

  define(stem: string, role: Role, type: string, body: string): void {
    this.theory.declarations.push(define(this.at(`${stem}_${role}`, role), type, body));
  }

  /** Defines `stem` as the result, after the named terms among `terms` that have no definition yet. */
  defineResult(stem: string, aspect: Aspect, terms: Iterable<Term>, path?: Path): void {
    for (const term of terms) {
      if (!this.named.has(term)) continue;
      const own = this.stemOf(term, path);
      if (!this.defined.has(`${own}_${aspect}`)) this.define(own, aspect, 'real', this.spelled(term, aspect, path));
      this.defined.add(`${own}_${aspect}`);
    }
    this.define(stem, aspect, 'real', this.text(this.routine.result, aspect, path));
  }

  /** With a path, conditionals give way to their branches. Only then does one have an error. */
  text(term: Term, aspect: Aspect, path?: Path): string {
    if (!this.named.has(term)) return this.spelled(term, aspect, path);
    return this.at(`${this.stemOf(term, path)}_${aspect}`, aspect);
  }

  /** The arguments that a definition of the kind `role` takes for these terms. */
  operands(terms: readonly Term[], role: Aspect | 'valid', path?: Path): string[] {
    const aspects = { f: 'fp', r: 'real', e: 'error' } as const;
    return terms.flatMap((term) => VARIABLES[role].map((letter) => this.text(term, aspects[letter], path)));
  }

  test(test: Test, run: Run): string {
    switch (test.kind) {
      case 'compare':
        return `(${this.text(test.left, run)} ${RELATIONS[test.relation]} ${this.text(test.right, run)})`;
      case 'not':
        return `(NOT ${this.test(test.operand, run)})`;
      default:
        return `(${this.test(test.left, run)} ${test.kind.toUpperCase()} ${this.test(test.right, run)})`;
    }
  }

  private spelled(term: Term, aspect: Aspect, path?: Path): string {
    switch (term.kind) {
      case 'input':
        return `${this.variables[term.index]}_${aspect[0]}`;
      case 'literal': {
        const value = numeral(term.value);
        if (aspect === 'error') return term.exact ? '0' : `literal_err(${value})`;
        return aspect === 'real' || term.exact ? value : `rnd(${value})`;
      }
      case 'call':
        return applied(`${this.stemOfCallee(term.callee)}_${aspect}`, this.operands(term.operands, aspect, path));
      case 'select': {
        if (path) return this.text(branchOn(path, term), aspect, path);
        const test = this.test(term.test, aspect as Run);
        const [first, second] = term.operands.map((branch) => indented(this.text(branch, aspect), '     ').trimStart());
        return `IF ${test}\nTHEN ${first}\nELSE ${second}\nENDIF`;
      }
      case 'operation': {
        const { operation, operands } = term;
        const rule = aspect === 'real' ? REAL[operation] : aspect === 'error' ? PASSED_ON[operation] : undefined;
        if (rule) return rule(...(operands.map((operand) => this.text(operand, aspect, path)) as [string, string]));
        return applied(aspect === 'fp' ? `f${operation}` : `${operation}_err`, this.operands(operands, aspect, path));
      }
    }
  }
}
