/** The variables and the functions that some code can get at, of the heap as it is now. */

import type { Function as FunctionNode, Identifier, Node } from '@babel/types';
import type { Location } from '../../../../syntax/program.js';
import { type Binding, bindingOf, enclosing, type Scope, scopeOf } from '../../../../syntax/script/scopes.js';
import { parametersOf } from '../../../../syntax/script/signatures.js';
import { boundBy, constructorOf, isClass, isField, isFunction } from '../../../../syntax/script/tree.js';
import type { Cell } from '../../heap.js';
import type { Value } from '../../values.js';
import { usesArguments } from '../calls.js';
import type { Environment } from '../environment.js';
import { ABSENT, type Obj } from '../objects.js';
import { cellOf } from '../variables.js';
import { Escapes } from './escapes.js';
import { type Call, type Code, cached, type Item, isNewIn, type Values } from './items.js';
import { NUMBERED, storesInArguments } from './syntax.js';

/** Where code stands. Every call of the `owner` has variables of its own, so writing those changes nothing here. */
export interface Setting {
  readonly environment: Environment;
  readonly owner?: Node;
}

/** What all the calls of some code have in common. */
interface Frame {
  readonly self: Values;
  readonly result: Values;
  handedOut?: Values;
  /** The functions that have this code. */
  readonly callees: Values;
  /** Its `arguments`. */
  operands?: Values;
  /** A place for each parameter, and one for any further operands. */
  places?: readonly Values[];
}

export abstract class Reach extends Escapes {
  readonly variables = new Map<Cell, { readonly name: string; readonly at: Location }>();
  /** The functions whose code has been taken in. */
  readonly active = new Set<Node>();
  protected readonly assigned = new Map<Binding, Location>();
  private readonly values = new Map<Binding, Values>();
  private readonly freshValues = new Map<Binding, Values>();
  /** The owners of the variables around the code that is to run. */
  private readonly running = new Set<Node>();
  /** Told of each cell of a variable, and of each function that may be called. */
  private readonly waiting = new Map<Binding | Node, ((value?: Value) => void)[]>();
  private readonly cellsOf = new Map<Binding, Set<Cell>>();
  private readonly frames = new Map<Node | undefined, Frame>();
  private readonly seen = new Set<Environment>();
  private readonly entered = new Set<Item>();
  private readonly results: Values[] = [];

  /** Whether the search ended within its allowance. */
  solve(): boolean {
    const isComplete = this.flows.solve();
    for (const [binding, at] of this.assigned) {
      for (const cell of this.cellsOf.get(binding) ?? []) this.variables.set(cell, { name: binding.name, at });
    }
    return isComplete;
  }

  /** A statement or an expression that is to run in `environment`. */
  addCode(root: Node, environment: Environment): void {
    for (let each: Environment | undefined = environment; each; each = each.parent)
      if (each.scope) this.running.add(each.scope.owner);
    this.see(environment);
    this.takeIn(root, { environment });
    this.results.push(this.of(root, environment));
  }

  /** Once solved: the objects of the heap that the code may leave in its value, in variables and in properties. */
  leftBehind(): Set<Obj> {
    const assigned = [...this.assigned.keys()].flatMap(
      (each) => (each.scope ? this.freshValues : this.values).get(each) ?? [],
    );
    return this.conceal([...this.results, ...assigned]);
  }

  /** The top levels have the frame of no code. */
  protected frameOf(code: Node | undefined): Frame {
    return cached(this.frames, code, () => ({ self: this.flow(), result: this.flow(), callees: this.flow() }));
  }

  protected operandsOf(code: Node | undefined): Values {
    const frame = this.frameOf(code);
    frame.operands ??= this.flow();
    return frame.operands;
  }

  protected handedOutBy(code: Node | undefined): Values {
    const frame = this.frameOf(code);
    frame.handedOut ??= this.flow();
    return frame.handedOut;
  }

  /** A variable stands for its cells in all the environments seen. An import's cell is another module's variable. */
  protected variable(binding: Binding): Values {
    return cached(this.values, binding, this.flow, (flow) => {
      for (const cell of this.cellsOf.get(binding) ?? []) this.link(flow, cell);
      this.pipe(this.freshValues.get(binding) ?? this.nothing, flow);
    });
  }

  /** Whether it names a variable of a call that is yet to be made, and so none that a closure of the heap has captured. */
  protected isFresh(name: Identifier): boolean {
    const owner = bindingOf(name).scope?.owner;
    return (
      owner !== undefined &&
      !this.running.has(owner) &&
      enclosing(name, (each): each is Node => isFunction(each) || isField(each)) === owner
    );
  }

  protected fresh(binding: Binding): Values {
    return cached(this.freshValues, binding, this.flow, (flow) => {
      const captured = this.values.get(binding);
      if (captured) this.pipe(flow, captured);
    });
  }

  /** Gives what a variable holds in each of its cells, and nothing if its declaration may be run. */
  protected withValues(binding: Binding, use: (value?: Value) => void): void {
    const { owner } = binding.scope as Scope;
    for (const each of [binding, owner]) cached(this.waiting, each, () => []).push(use);
    for (const { value } of this.cellsOf.get(binding) ?? []) use(value);
    if (this.running.has(owner) || this.active.has(owner)) use();
  }

  protected global(binding: Binding, environment: Environment): Values {
    const cell = cellOf(this.cx, binding, environment);
    this.addCell(binding, cell);
    if (cell.value === ABSENT) this.flows.add(this.variable(binding), this.unknown);
    return this.variable(binding);
  }

  private link(variable: Values, cell: Cell): void {
    this.pipe(this.inCell(cell), variable);
    this.pipe(variable, this.inCell(cell));
  }

  private addCell(binding: Binding, cell: Cell): void {
    const [flow, cells] = [this.values.get(binding), cached(this.cellsOf, binding, () => new Set<Cell>())];
    if (!isNewIn(cells, cell)) return;
    if (flow) this.link(flow, cell);
    for (const use of this.waiting.get(binding) ?? []) use(cell.value);
  }

  private see(innermost: Environment): void {
    for (let each: Environment | undefined = innermost; each && isNewIn(this.seen, each); each = each.parent) {
      const { code, self, operands, callee } = each.activation;
      const holder = code.type === 'Program' ? undefined : code;
      for (const binding of each.scope?.bindings.values() ?? []) this.addCell(binding, each.cells[binding.slot]);
      this.pipe(this.inCell(self), this.frameOf(holder).self);
      if (operands) this.pipe(this.inCell(operands), this.operandsOf(holder));
      if (callee && isClass(callee.node)) this.addValue(this.frameOf(callee.node).callees, callee);
    }
  }

  protected enter(callee: Item, call?: Call): void {
    const { node, environment } = callee.code as Code;
    const code = isClass(node) ? constructorOf(node) : node;
    const fields = isClass(node) ? node.body.body.filter((member) => isField(member) && !member.static) : [];
    if (isNewIn(this.entered, callee)) {
      this.see(environment);
      this.flows.add(this.frameOf(node).callees, callee);
    }
    if (isNewIn(this.active, node)) {
      for (const use of this.waiting.get(node) ?? []) use();
      if (code) this.active.add(code);
      if (code && code !== node) for (const use of this.waiting.get(code) ?? []) use();
      for (const owner of code ? [code, ...fields] : fields)
        this.flows.later(() => this.takeIn(owner, { environment, owner }));
    }
    if (!call) return;
    // The class that it extends may return another object.
    const instances = isClass(node) && node.superClass ? [call.self, call.result] : [call.self];
    for (const field of fields) for (const each of instances) this.pipe(each, this.frameOf(field).self);
    if (!code) return;
    const { self, result } = this.frameOf(code);
    this.pipe(call.self, self);
    this.pass(call.operands, this.placesOf(code, environment));
    // A promise or a generator is not followed.
    this.pipe(code.async || code.generator ? this.only(this.unknown) : result, call.result);
  }

  protected placesOf(code: FunctionNode, environment: Environment): readonly Values[] {
    const frame = this.frameOf(code);
    if (frame.places) return frame.places;
    const [written, setting] = [parametersOf(code), { environment, owner: code }];
    const places = [...written, undefined].map(this.flow);
    frame.places = places;
    for (const [i, parameter] of written.entries()) {
      if (parameter.type !== 'RestElement') this.assign(parameter, places[i], setting);
      else this.assign(parameter.argument, this.list(this.union(places.slice(i))), setting);
    }
    if (usesArguments(environment.source, code)) {
      // Outside strict code, `arguments` and plain parameters are the same variables.
      const shared = environment.source.isStrictIn(code.body)
        ? []
        : written.filter(({ type }) => type === 'Identifier');
      const all = this.union([...places, ...shared.flatMap(boundBy).map((name) => this.fresh(bindingOf(name)))]);
      this.pipe(this.list(all), this.operandsOf(code));
      for (const name of storesInArguments(environment.source, code) ? shared : [])
        this.assign(name, this.read(this.operandsOf(code), NUMBERED), setting);
    }
    const own = code.type === 'FunctionExpression' && code.id && scopeOf(code)?.bindings.get(code.id.name);
    if (own && own.kind === 'self') this.pipe(frame.callees, this.fresh(own));
    return places;
  }

  protected abstract of(node: Node | null | undefined, environment: Environment): Values;

  protected abstract takeIn(root: Node, setting: Setting): void;

  protected abstract assign(target: Node | null | undefined, from: Values, setting: Setting): void;
}
