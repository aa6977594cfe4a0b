/** Terms to expressions. Types say where a field lies and in which format an operator works. */

import { isSubformat } from '../../fp754/format.js';
import { apply, boolean, letIn, number, once, unsupported, variable, whole } from '../build.js';
import { SourceError } from '../errors.js';
import { INTEGER } from '../literals.js';
import type { Binding, Expr, Location, Precision } from '../program.js';
import { each, type Recursion, run } from '../recursion.js';
import { checkArity, declaredTwice } from '../resolve.js';
import { quote, suggest } from '../wording.js';
import type { Term } from './tree.js';
import { numeric, OTHER, precisionOf, sortFields, type Type, widest } from './types.js';
import { PRIMITIVES, type Primitive, UNSUPPORTED_FUNCTIONS } from './vocabulary.js';

export interface Signature {
  /** Unknown for a declaration outside the subset. */
  readonly parameters?: readonly Type[];
  readonly result: Type;
}

export interface Theory {
  readonly signatures: ReadonlyMap<string, Signature>;
  /** Names may come from other files, so an unknown one is no error. */
  readonly imports: boolean;
  /** The largest literal index into any array so far. */
  lastIndex: number;
}

interface Typed {
  readonly expr: Expr;
  readonly type: Type;
}

type Lowered = Recursion<Typed>;

const isLiteral = ({ kind }: Expr): boolean => kind === 'number' || kind === 'constant';
const refuse = (construct: string, at: Location): Typed => ({ expr: unsupported(construct, at), type: OTHER });

/** Lowers the terms of one function. */
export class Lowering {
  constructor(
    private readonly theory: Theory,
    private readonly variables: Map<string, Type>,
    /** The format that the code around the present term works in. */
    private precision: Precision,
  ) {}

  lower(term: Term, declared: Type = OTHER): Expr {
    return this.convert(run(this.term(term)), declared);
  }

  /** A number that is passed or returned is rounded, if its declared format cannot hold every value of its own. */
  private convert({ expr, type }: Typed, declared: Type): Expr {
    const [from, to] = [precisionOf(type), precisionOf(declared)];
    if (!from || !to || to === 'real' || to === INTEGER || (from !== 'real' && isSubformat(from, to))) return expr;
    return this.within(to, [expr], expr.at, (value) => apply('cast', value, expr.at));
  }

  private all(terms: readonly Term[]): Recursion<Typed, Typed[]> {
    return each(terms, (term) => this.term(term));
  }

  private *term(term: Term): Lowered {
    const { at } = term;
    switch (term.kind) {
      case 'number':
        return { expr: number(term.value, at), type: numeric() };
      case 'unsupported':
        return refuse(term.construct, at);
      case 'name':
        return this.name(term.name, at);
      case 'apply':
        return yield term.target.kind === 'name' && !this.variables.has(term.target.name)
          ? this.call(term.target.name, term.operands, at)
          : this.element(term.target, term.operands, at);
      case 'if': {
        const [condition, a, b] = yield* this.all([term.condition, term.whenTrue, term.whenFalse]);
        const type = a.type.kind === 'number' ? numeric(commonPrecision([a, b])) : a.type === OTHER ? b.type : a.type;
        return { expr: { at, kind: 'if', condition: condition.expr, whenTrue: a.expr, whenFalse: b.expr }, type };
      }
      case 'let':
        return yield this.let(term);
      case 'record': {
        const sorted = sortFields(term.fields);
        const repeated = sorted.find(({ name }, i) => name === sorted[i - 1]?.name);
        if (repeated) throw declaredTwice(repeated.name, repeated.at);
        const values = yield* this.all(sorted.map(({ value }) => value));
        const fields = sorted.map((field, i) => ({ ...field, value: values[i].type }));
        return {
          expr: { at, kind: 'array', elements: values.map(({ expr }) => expr) },
          type: { kind: 'record', fields },
        };
      }
      case 'field': {
        const { expr: array, type } = yield this.term(term.record);
        if (type.kind !== 'record') return refuse('a field of something that is not known to be a record', at);
        const i = fieldIndex(type, term.field, at);
        return { expr: { at, kind: 'index', array, indices: [whole(i, at)] }, type: type.fields[i].value };
      }
      case 'with': {
        const [{ expr: array, type }, value] = yield* this.all([term.target, term.value]);
        const { key } = term;
        const index =
          type.kind === 'record'
            ? whole(
                fieldIndex(type, key.kind === 'name' ? key.name : key.kind === 'number' ? `${key.value}` : '', at),
                at,
              )
            : (yield this.index(key)).expr;
        return { expr: { at, kind: 'store', array, indices: [index], value: value.expr }, type };
      }
    }
  }

  private name(name: string, at: Location): Typed {
    const type = this.variables.get(name);
    if (type) return { expr: variable(name, at), type };
    const signature = this.theory.signatures.get(name);
    if (signature?.parameters?.length === 0)
      return { expr: { at, kind: 'call', callee: name, operands: [] }, type: signature.result };
    if (/^(true|false)$/i.test(name)) return { expr: boolean(/^t/i.test(name), at), type: OTHER };
    if (name === 'pi' && !signature) return { expr: { at, kind: 'constant', name: 'PI' }, type: numeric() };
    return this.unknown(name, at);
  }

  private unknown(name: string, at: Location): Typed {
    const { signatures, imports } = this.theory;
    const signature = signatures.get(name);
    if (signature && !signature.parameters)
      return refuse(`${quote(name)}, whose declaration is outside the subset`, at);
    if (signature || PRIMITIVES.has(name)) return refuse(`the function ${quote(name)} as a value`, at);
    if (UNSUPPORTED_FUNCTIONS.has(name)) return refuse(`the function ${name}`, at);
    if (imports) return refuse(`${quote(name)}, which this file does not define`, at);
    const known = [...this.variables.keys(), ...signatures.keys(), ...PRIMITIVES.keys()];
    throw new SourceError(`unknown name ${quote(name)}; ${suggest(name, known, 'declare it in this theory')}`, at);
  }

  private *let({ at, bindings, body }: Term & { kind: 'let' }): Lowered {
    const hidden: [string, Type | undefined][] = [];
    const bind = (name: string, type: Type): string => {
      hidden.push([name, this.variables.get(name)]);
      this.variables.set(name, type);
      return name;
    };
    const lowered: Binding[] = [];
    for (const { pattern, value } of bindings) {
      const { expr, type } = yield this.term(value);
      const fields = type.kind === 'record' ? type.fields : [];
      const name =
        'name' in pattern
          ? bind(pattern.name, type)
          : pattern.map((part, i) => bind(part.name, fields[i]?.value ?? OTHER));
      lowered.push({ name, value: expr });
    }
    const result = yield this.term(body);
    for (const [name, type] of hidden.reverse()) {
      if (type) this.variables.set(name, type);
      else this.variables.delete(name);
    }
    return { expr: letIn(lowered, result.expr, at), type: result.type };
  }

  private *index(term: Term): Lowered {
    if (term.kind === 'number') this.theory.lastIndex = Math.max(this.theory.lastIndex, Number(term.value.floor()));
    return yield this.term(term);
  }

  private *element(target: Term, operands: readonly Term[], at: Location): Lowered {
    const { expr: array, type } = yield this.term(target);
    if (type.kind !== 'array' || operands.length > 1) return refuse('a function as a value', at);
    return { expr: { at, kind: 'index', array, indices: [(yield this.index(operands[0])).expr] }, type: type.element };
  }

  private *call(callee: string, terms: readonly Term[], at: Location): Lowered {
    const signature = this.theory.signatures.get(callee);
    const primitive = PRIMITIVES.get(callee);
    if (!signature && primitive) return yield this.primitive(callee, primitive, terms, at);
    if (!signature?.parameters) return this.unknown(callee, at);
    const { parameters, result } = signature;
    if (parameters.length === 0 && result.kind === 'array')
      return yield this.element({ at, kind: 'name', name: callee }, terms, at);
    checkArity(callee, { arity: parameters.length }, terms.length, at);
    const operands = (yield* this.all(terms)).map((operand, i) =>
      isLiteral(operand.expr)
        ? this.within(widest([parameters[i]]), [operand.expr], at, ([literal]) => literal)
        : this.convert(operand, parameters[i]),
    );
    return { expr: { at, kind: 'call', callee, operands }, type: result };
  }

  private *primitive(name: string, primitive: Primitive, terms: readonly Term[], at: Location): Lowered {
    checkArity(name, primitive, terms.length, at);
    if (name.startsWith('Rto') && terms[0].kind !== 'number')
      return yield this.fromReal(terms[0], primitive.precision, at);
    const operands = yield* this.all(terms);
    const [first] = operands;
    if (name === '-' && operands.length === 1 && first.expr.kind === 'number' && first.expr.value.sign !== 0) {
      return { expr: number(first.expr.value.neg(), at), type: first.type };
    }
    const common = commonPrecision(operands);
    const precision = primitive.precision ?? (common === INTEGER && primitive.gives === 'number' ? undefined : common);
    const exprs = operands.map(({ expr }) => expr);
    const expr = this.within(precision, exprs, at, (values) => primitive.build(values, at));
    return { expr, type: primitive.gives === 'boolean' ? OTHER : numeric(precision) };
  }

  /** `RtoD(1 / 3)` computes over the reals and rounds once. */
  private *fromReal(term: Term, precision: Precision | undefined, at: Location): Lowered {
    const outer = this.precision;
    this.precision = 'real';
    const { expr: body } = yield this.term(term);
    this.precision = outer;
    const real: Expr = { at, kind: 'annotate', context: { precision: 'real' }, body };
    return { expr: this.within(precision, [real], at, (value) => apply('cast', value, at)), type: numeric(precision) };
  }

  /** An operation in `precision`. Its literals are rounded to that, and its other operands computed outside it. */
  private within(
    precision: Precision | undefined,
    operands: Expr[],
    at: Location,
    build: (values: Expr[]) => Expr,
  ): Expr {
    if (!precision || precision === this.precision) return build(operands);
    return once(operands, at, (values) => ({ at, kind: 'annotate', context: { precision }, body: build(values) }));
  }
}

/** The widest format among the operands. Integers stay integers beside one another and beside whole literals. */
function commonPrecision(operands: readonly Typed[]): Precision | undefined {
  const isInteger = ({ type }: Typed): boolean => precisionOf(type) === INTEGER;
  const isWhole = (operand: Typed): boolean =>
    isInteger(operand) || (operand.expr.kind === 'number' && operand.expr.value.isInteger);
  return operands.some(isInteger) && operands.every(isWhole) ? INTEGER : widest(operands.map(({ type }) => type));
}

function fieldIndex({ fields }: Type & { kind: 'record' }, field: string, at: Location): number {
  const names = fields.map(({ name }) => name);
  if (names.includes(field)) return names.indexOf(field);
  throw new SourceError(
    `there is no field ${quote(field)}; ${suggest(field, names, `use one of ${names.join(', ')}`)}`,
    at,
  );
}
