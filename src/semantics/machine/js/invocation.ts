/** One call of the function that is analysed, after those of the functions that make it. */

import type { Function as FunctionNode, Node } from '@babel/types';
import { SourceError } from '../../../syntax/errors.js';
import { bindingOf, enclosing, holderOfThis, parentOf, scopeAround } from '../../../syntax/script/scopes.js';
import { ANY, shapeOfType } from '../../../syntax/script/shapes.js';
import { formalsOf } from '../../../syntax/script/signatures.js';
import { type Site, siteOf } from '../../../syntax/script/sites.js';
import type { Source } from '../../../syntax/script/source.js';
import { boundBy, descendants, isClass, isField, isFunction } from '../../../syntax/script/tree.js';
import type { Namespace } from '../annotations.js';
import { force } from '../branches.js';
import type { Description } from '../descriptions.js';
import { type Invocation, Restart } from '../entry.js';
import { Cell, type Journal } from '../heap.js';
import type { Inputs } from '../inputs.js';
import { Stop } from '../machine.js';
import type { Expand, Output } from '../results.js';
import { done, type Task } from '../task.js';
import { Choice, Unknown, type Value } from '../values.js';
import { Arguments } from './arguments.js';
import { call, construct } from './calls.js';
import { fieldValue } from './classes.js';
import { forgetWhatItChanges } from './effects/forget.js';
import type { Environment, Execution } from './environment.js';
import { refuseUnknown } from './errors.js';
import type { Discoveries } from './guesses.js';
import { classWithFields, makersOf } from './kinds.js';
import { namespaceOf } from './namespace.js';
import { Closure, Fn, type Obj, UNDEFINED } from './objects.js';
import { Outputs } from './outputs.js';
import { Parameters } from './parameters.js';
import { Reliance } from './reliance.js';
import { Surroundings } from './surroundings.js';

/** What earlier tries at one graph have shown. */
export interface Lessons {
  readonly discoveries: Discoveries;
  isRefused: boolean;
}

/** A function to call, with its arguments. */
interface Stage {
  readonly node: FunctionNode;
  readonly operands: Value[];
}

const outerFunction = (node: Node): FunctionNode | undefined => enclosing(node, isFunction);

function mentionsThis(node: Node): boolean {
  const holder = node.type === 'ArrowFunctionExpression' ? holderOfThis(node) : node;
  return [...descendants(node)].some(
    (each) => (each.type === 'ThisExpression' || each.type === 'Super') && holderOfThis(each) === holder,
  );
}

export class Entering implements Invocation {
  readonly namespace: Namespace;
  readonly expand: Expand = (output) => this.outputs.expand(output);
  readonly lastPremise: () => string | undefined;
  private readonly given: Arguments;
  private readonly outputs: Outputs;
  /** The functions that make it, outermost first, and then itself. */
  private readonly stages: Stage[] = [];
  /** The closure of the first stage, or the class whose field that is. */
  private readonly start: Closure;
  private readonly parameters: Parameters;
  /** The variables of the functions that make it, which get their ranges once those have run. */
  private readonly captured: Description[] = [];
  private self: Value = UNDEFINED;
  /** Of the closures that the module has made of the first stage. */
  private which = -1;

  constructor(
    private readonly cx: Execution,
    private readonly source: Source,
    private readonly site: Site,
    private readonly inputs: Inputs,
    private readonly lessons: Lessons,
    isAnnotated: boolean,
  ) {
    const nodes = this.functionsToRun();
    this.start = this.firstClosure(nodes[0]);
    this.given = new Arguments(cx, inputs, lessons.discoveries, isAnnotated);
    cx.arguments = this.given;
    const surroundings = new Surroundings(cx.realm, source, site.node, this.start.environment);
    const reliance = new Reliance(cx.realm);
    cx.reliance = reliance;
    cx.m.explain = (unknown) => surroundings.explain(unknown);
    this.lastPremise = () => reliance.premise(surroundings);
    this.outputs = new Outputs(cx, this.given, site.at, inputs);
    this.parameters = new Parameters(cx, source, inputs, this.given, this.outputs);
    for (const premise of cx.realm.premises) inputs.others.add(premise);
    forgetWhatItChanges(cx, this.start, [], inputs.others);
    this.describeThis(nodes[0]);
    // An inner parameter hides an outer one.
    for (const node of nodes.toReversed()) this.stages.unshift({ node, operands: this.parameters.operandsOf(node) });
    for (const name of inputs.remaining) {
      const { binding, cell, at = site.at } = surroundings.variable(name) ?? {};
      if (cell) this.parameters.describeVariable(cell, inputs.describe(name, at), binding?.declaration);
      else if (binding) this.captured.push(inputs.describe(name, at));
    }
    this.namespace = namespaceOf(cx, site, this.start.environment, this.parameters.values);
  }

  /** A function around it is run if its parameters have ranges, or if the module has not made just one closure with it. */
  private functionsToRun(): FunctionNode[] {
    const { realm } = this.cx;
    const nodes = [this.site.node];
    const named = new Set(this.inputs.remaining.filter((name) => !formalsOf(this.site.node).includes(name)));
    for (let outer = outerFunction(nodes[0]); outer; outer = outerFunction(outer)) {
      const isNamed = [outer, ...ancestorFunctions(outer)].some((node) =>
        formalsOf(node).some((name) => named.has(name)),
      );
      const isMethod = 'key' in outer && !('static' in outer && outer.static) && outer.type !== 'ObjectMethod';
      const made = realm.closures.get(this.makerOf(nodes[0])) ?? [];
      if (!isNamed && !isMethod && made.length > 1 && isGivenFunction(made[0], outer)) {
        this.inputs.others.add(`it is made by the module's first call of ${siteOf(this.source, outer).name}`);
        this.which = 0;
        break;
      }
      if (!isNamed && !isMethod && made.length === 1) {
        const isAnonymous = parentOf(outer)?.type.endsWith('CallExpression') || outer.params.length === 0;
        if (!isAnonymous)
          this.inputs.others.add(`it is made by the module's own call of ${siteOf(this.source, outer).name}`);
        break;
      }
      nodes.unshift(outer);
    }
    return nodes;
  }

  /** A constructor is its class, and a function in a field of an instance is made with that instance. */
  private makerOf(node: FunctionNode): Node {
    const field = enclosing(node, (each): each is Node => isFunction(each) || isField(each));
    const isOfClass =
      (node.type === 'ClassMethod' && node.kind === 'constructor') || (field && isField(field) && !field.static);
    return (isOfClass && enclosing(node, isClass)) || node;
  }

  private firstClosure(node: FunctionNode): Closure {
    const { m, realm } = this.cx;
    const closure = realm.closures.get(this.makerOf(node))?.at(this.which);
    if (closure) return closure;
    const cause = realm.obstacles.find(
      ({ source, within }) =>
        source === this.source && (within.start ?? 0) <= (node.start ?? 0) && (node.end ?? 0) <= (within.end ?? 0),
    )?.unknown;
    const why = cause
      ? `the code that defines this function cannot be run: ${cause.reason}`
      : 'the module never defines this function; move it to the top level';
    return m.obstacle(why, cause?.at ?? this.site.at);
  }

  private describeThis(node: FunctionNode): void {
    const { start, given, inputs, source } = this;
    const isField = isClass(start.node) && node.type !== 'ClassMethod';
    const owner = isClass(start.node) ? start.home : (start.home ?? start.owner);
    if (owner?.isPrototype) given.ownPrototype = owner;
    const isBound = node.type === 'ArrowFunctionExpression' && !isField;
    if (this.isConstructor(node) || (isBound && !inputs.remaining.includes('this'))) return;
    if (!mentionsThis(node) && !inputs.remaining.includes('this') && !isField) return;
    const part = inputs.describe('this', source.at(node));
    const written =
      node.params[0]?.type === 'Identifier' && node.params[0].name === 'this'
        ? shapeOfType(source, node.params[0].typeAnnotation)
        : undefined;
    const holder = isBound
      ? start.environment.activation.self
      : owner && !owner.isPrototype
        ? new Cell(owner)
        : undefined;
    if (holder) this.parameters.describeVariable(holder, part, undefined);
    this.self = holder?.value ?? (owner ? this.instanceOf(part, owner) : given.build(part, written ?? ANY));
    this.parameters.values.set('this', this.self);
  }

  private instanceOf(part: Description, owner: Obj): Obj {
    const { cx, given } = this;
    const prototype = classWithFields(cx, owner, part.fields);
    if (prototype !== owner) {
      given.ownPrototype = prototype;
      this.inputs.others.add(`this is an instance of ${makersOf(cx, prototype)[0].name ?? 'a subclass'}`);
    }
    return given.instance(part, prototype);
  }

  private isConstructor(node: FunctionNode): boolean {
    if (node.type === 'ClassMethod') return node.kind === 'constructor';
    const isCapitalised = /^[A-Z]/.test(siteOf(this.source, node).name) && node.type.startsWith('Function');
    return (
      isCapitalised && mentionsThis(node) && !this.start.owner?.isPrototype && !this.inputs.remaining.includes('this')
    );
  }

  *run(journal: Journal): Task<readonly Output[]> {
    try {
      return yield* this.outputs.of(yield* this.callStages(), journal);
    } catch (trouble) {
      if (!(trouble instanceof Stop && this.cx.m.isRefused) || this.lessons.isRefused) throw trouble;
      // The next try goes on past each obstacle, to list them all.
      this.lessons.isRefused = true;
      throw new Restart();
    }
  }

  private *callStages(): Task<Value> {
    const { cx, start, stages } = this;
    const field = isClass(start.node) ? enclosing(stages[0].node, isField) : undefined;
    const first = field ? yield* this.awaiting(stages[0].node, fieldValue(cx, start, field, this.self)) : start;
    return yield* this.callFrom(0, first);
  }

  private *callFrom(stage: number, callee: Value): Task<Value> {
    const { cx, stages, site } = this;
    const { m } = cx;
    const { node, operands } = stages[stage];
    const task =
      stage === 0 && this.isConstructor(node)
        ? construct(cx, callee, operands, site.at)
        : call(cx, callee, stage === 0 ? this.self : UNDEFINED, operands, site.at);
    if (stage === stages.length - 1) return yield* task;
    const made = yield* this.awaiting(this.makerOf(stages[stage + 1].node), task);
    if (stage < stages.length - 2) return yield* this.callFrom(stage + 1, made);
    if (made instanceof Unknown) return refuseUnknown(cx, made, site.at);
    if (made instanceof Choice && this.captured.length > 0)
      m.obstacle(
        'which closure this is depends on the inputs of the function that makes it; give those one value',
        site.at,
      );
    const others = cx.made ?? [];
    cx.made = undefined;
    // Where the function around it returns without making it, there is no call, and so no result.
    return yield* force(m, made, (closure) => {
      if (!(closure instanceof Closure)) return done(UNDEFINED);
      forgetWhatItChanges(cx, closure, others, this.inputs.others);
      for (const part of this.captured) this.describeCaptured(closure.environment, part);
      return this.callFrom(stage + 1, closure);
    });
  }

  /** Runs a task, and gives the closure of `node` that it makes. */
  private *awaiting(node: Node, task: Task<Value>): Task<Value> {
    const { cx } = this;
    const cell = new Cell(
      new Unknown('the function around this one does not make it, for these ranges; check them', this.site.at),
    );
    cx.awaited = { node, cell };
    cx.made ??= [];
    yield* task;
    cx.awaited = undefined;
    return cx.m.read(cell);
  }

  private describeCaptured(environment: Environment, part: Description): void {
    const binding = scopeAround(this.site.node).lookup(part.name);
    const cell = binding && environment.cellOf(binding);
    if (!cell) throw new SourceError(`'${part.name}' is not a variable that this function can see`, part.at);
    this.parameters.describeVariable(cell, part, binding.declaration);
  }
}

/** No range can describe a function, such as the class of the arrays that a factory's functions are to make. */
function isGivenFunction({ environment }: Closure, maker: FunctionNode): boolean {
  return maker.params.flatMap(boundBy).some((name) => environment.cellOf(bindingOf(name))?.value instanceof Fn);
}

function ancestorFunctions(node: Node): FunctionNode[] {
  const outer = outerFunction(node);
  return outer ? [outer, ...ancestorFunctions(outer)] : [];
}
