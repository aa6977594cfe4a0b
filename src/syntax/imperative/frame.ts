/** One function while it is being lowered: its variables, its statements so far, and all that they read and write. */

import type { Format } from '../../fp754/format.js';
import { apply, letIn } from '../build.js';
import type { Binding, Expr, Location, Operator } from '../program.js';
import { Names } from './scope.js';
import { checkSharing, type Handover } from './sharing.js';
import { type Block, flowOfBlock, type Label, type Statement } from './statement.js';
import { annotate, applyIn, failure, freeNames, index, name } from './terms.js';
import { translate } from './translate.js';
import { countOf, join, MAX_ELEMENTS, type Type, VOID, zeroOf } from './types.js';
import type { Unit } from './unit.js';
import { refuse } from './unsupported.js';
import type { Access, Place, Value, Variable } from './values.js';

export class Frame {
  readonly accesses: Access[] = [];
  readonly result: Variable = { name: '%result', role: 'local', loops: 0, type: VOID, estimate: {} };
  /** How many loops are around the code that is being lowered. */
  loops = 0;
  private readonly names = new Names();
  private readonly handovers: Handover[] = [];
  private readonly constants = new Map<string, Variable>();
  private readonly prologue: Binding[] = [];
  private readonly returned: Label = Symbol();
  private readonly ended: Label = Symbol();
  private statements: Statement[] = [];
  private lastWrite = -1;

  /** Operations in the format `own` are left to the context, so that a user can have them in another. */
  constructor(
    readonly unit: Unit,
    readonly own: Format,
  ) {}

  apply(format: Format, operator: Operator, operands: readonly Expr[], at: Location): Expr {
    return format === this.own ? apply(operator, operands, at) : applyIn(format, operator, operands, at);
  }

  literal(format: Format, literal: Expr): Expr {
    return format === this.own ? literal : annotate(format, literal);
  }

  emit(statement: Statement): void {
    this.statements.push(statement);
  }

  /** Runs `lower`, and hands back the statements that it emits instead of keeping them. */
  capture<T>(lower: () => T): [T, Statement[]] {
    const outer = this.statements;
    this.statements = [];
    const captured: [T, Statement[]] = [lower(), this.statements];
    this.statements = outer;
    return captured;
  }

  block(lower: () => void): Block {
    return this.capture(lower)[1];
  }

  variable(hint: string, type: Type, role: Variable['role'] = 'local'): Variable {
    return { name: this.names.fresh(hint), role, loops: this.loops, type, estimate: {} };
  }

  /** Only a `fixed` variable is known to keep its first value. */
  declare(hint: string, value: Value, fixed = true): Variable {
    const { at } = value.expr;
    if (countOf(value.type) > MAX_ELEMENTS) refuse(`an array of more than ${MAX_ELEMENTS} elements`, at);
    const variable = this.variable(hint, value.type);
    variable.estimate = { known: fixed ? value.known : undefined, most: value.most };
    this.emit({ kind: 'declare', name: variable.name, value: value.expr, at });
    this.handOver(variable, value, at);
    return variable;
  }

  /** The value as it is now, whatever is assigned later. */
  hold(value: Value): Value {
    const variable = this.declare('%held', value);
    return { ...value, expr: name(variable.name, value.expr.at) };
  }

  /** The place that the indices lead to now, whatever is assigned later. */
  pin(place: Place): Place {
    const path = place.path.map((step) =>
      step.known === undefined ? { ...step, index: this.hold({ expr: step.index, type: VOID }).expr } : step,
    );
    return { ...place, path };
  }

  /** The variable that holds a constant of the file, which the helper `identifier` computes. */
  constant(hint: string, identifier: string, value: Value): Variable {
    let variable = this.constants.get(identifier);
    if (!variable) {
      variable = { ...this.variable(hint, value.type, 'constant'), estimate: { known: value.known, most: value.most } };
      this.constants.set(identifier, variable);
      this.prologue.push({ name: variable.name, value: value.expr });
    }
    return variable;
  }

  note(access: Access): void {
    if (access.write && access.variable.role === 'constant') {
      refuse(`a change to \`${access.variable.name}\`, which outlives the call`, access.at);
    }
    if (access.write) this.lastWrite = this.accesses.length;
    this.accesses.push(access);
  }

  read(place: Place, at: Location): Value {
    const { variable, path, type } = place;
    if (type.kind === 'opaque') refuse(type.construct, at);
    this.note({ variable, path, write: false, at });
    return { expr: contentsOf(place, at), type, ...(path.length === 0 ? variable.estimate : {}) };
  }

  write(place: Place, value: Value, at: Location): void {
    this.note({ variable: place.variable, path: place.path, write: true, at });
    this.store(place, value.expr, at);
    this.handOver(place.variable, value, at);
  }

  /** Writes without a record of it. */
  store({ variable, path }: Place, value: Expr, at: Location): void {
    const indices = path.map((step) => step.index);
    const whole: Expr =
      path.length === 0 ? value : { kind: 'store', array: name(variable.name, at), indices, value, at };
    this.emit({ kind: 'assign', name: variable.name, value: whole, at });
  }

  private handOver(target: Variable, { sources }: Value, at: Location): void {
    if (sources?.length) this.handovers.push({ target, sources, time: this.accesses.length, loops: this.loops, at });
  }

  /**
   * Lowers an operand whose siblings made the accesses from number `since` on. Its effects run before any of their
   * values is taken, and C leaves the order open anyway, so neither side may write what the other mentions.
   */
  beside<T>(since: number, lower: () => T): T {
    const start = this.accesses.length;
    const operand = lower();
    if (this.lastWrite < since) return operand;
    const written = new Map<Variable, boolean>();
    for (const { variable, write } of this.accesses.slice(since, start)) {
      written.set(variable, write || (written.get(variable) ?? false));
    }
    for (const { variable, write, at } of this.accesses.slice(start)) {
      if (written.get(variable) || (write && written.has(variable))) {
        refuse(`an expression that changes \`${variable.name}\` in one operand and uses it in another`, at);
      }
    }
    return operand;
  }

  operands<Node, T>(nodes: readonly Node[], lower: (node: Node, position: number) => T): T[] {
    const since = this.accesses.length;
    return nodes.map((node, position) => this.beside(since, () => lower(node, position)));
  }

  return(value: Value | undefined, at: Location): void {
    if (value && value.type !== VOID) {
      const { result } = this;
      result.estimate = result.type === VOID ? { known: value.known, most: value.most } : {};
      result.type =
        (result.type === VOID ? value.type : join(result.type, value.type)) ??
        refuse('a function that returns values of different types', at);
      this.emit({ kind: 'assign', name: result.name, value: value.expr, at });
      this.handOver(result, value, at);
      this.emit({ kind: 'exit', label: this.returned, at });
    } else {
      if (value) this.hold(value);
      this.emit({ kind: 'exit', label: this.ended, at });
    }
  }

  /** Ends a run that must not happen. It has failed by then, so its result does not matter. */
  fail(what: string, at: Location): void {
    this.emit({ kind: 'declare', name: '%failed', value: failure(what, at), at });
    this.emit({ kind: 'exit', label: this.returned, at });
  }

  /** Takes the function's statements. `sharesResult` tells whether its result may have another name. */
  close(at: Location): { body: Block; sharesResult: boolean } {
    const sharesResult = checkSharing(this.handovers, this.accesses, this.result);
    const body = this.statements;
    const end = this.block(() => {
      if (this.result.type !== VOID) this.fail('the end of the function, without a result,', at);
    });
    return { body: [...labelled(this.ended, body, at), ...end], sharesResult };
  }

  /** The value of `outcome`, an expression in the result and the parameters, after `body`. */
  translate(body: Block, outcome: Expr): Expr {
    return translate(body, this.returned, outcome, this.unit);
  }

  /** Binds what `expr` needs of `inputs`, of the file's constants, and of a result for the paths that set none. */
  complete(expr: Expr, inputs: readonly Binding[] = []): Expr {
    const free = freeNames(expr);
    const placeholder = { name: this.result.name, value: zeroOf(this.result.type, expr.at) };
    const needed = [...inputs, ...this.prologue, placeholder].filter((binding) => free.has(binding.name as string));
    return letIn(needed, expr, expr.at);
  }
}

export function contentsOf({ variable, path }: Place, at: Location): Expr {
  return index(
    name(variable.name, at),
    path.map((step) => step.index),
    at,
  );
}

/** The statements in a block of their own, if they ever leave it. */
export function labelled(label: Label, body: Block, at: Location): Block {
  return flowOfBlock(body).exits.has(label) ? [{ kind: 'block', label, body, at }] : body;
}
