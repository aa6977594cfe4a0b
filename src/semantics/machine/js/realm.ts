/** A program after its modules have run: the built-ins, and the heap that its functions start from. */

import type { Class, Function as FunctionNode, Node } from '@babel/types';
import type { Heading } from '../../../syntax/program.js';
import { parametersOf } from '../../../syntax/script/signatures.js';
import type { Source } from '../../../syntax/script/source.js';
import { isClass, keyName } from '../../../syntax/script/tree.js';
import type { UnfoldSettings } from '../../unfold/settings.js';
import { Machine } from '../machine.js';
import { run } from '../task.js';
import { type Unknown, type Value, whole } from '../values.js';
import { native } from './builtins/define.js';
import { hostedSource } from './builtins/hosted/index.js';
import { completeBuiltins, installBuiltins, makePrototypes, type Prototypes } from './builtins/index.js';
import { SORTING } from './builtins/sorting.js';
import { forgetWhatFunctionsChange, runInDoubt } from './effects/forget.js';
import { type Summary, summariesOf } from './effects/summaries.js';
import type { Environment, Execution } from './environment.js';
import { type Module, moduleOf, runModule } from './modules.js';
import { ABSENT, Accessor, Arr, Closure, type Key, nameOfKey, Obj } from './objects.js';

/** The work that the top levels of a program may take in all. */
const PRELUDE_WORK = 20_000_000;

export class Realm {
  readonly prototypes: Prototypes = makePrototypes();
  /** By the kind of their elements. */
  readonly typedPrototypes = new Map<string, Obj>();
  readonly global = new Obj(this.prototypes.Object);
  /** `Math`, `Array` and the like. */
  readonly builtIns: ReadonlySet<Value>;
  /** What the search for what functions change knows of the built-ins. */
  readonly summaries: ReadonlyMap<Value, Summary>;
  /** Those that neither take objects nor give any. */
  readonly inert: ReadonlySet<Value>;

  readonly modules = new Map<Source, Module>();
  /** The closures that the top levels have made of each function. */
  readonly closures = new Map<Node, Closure[]>();
  /** The functions that they have stored under each name. */
  readonly methods = new Map<Key, Set<Closure>>();
  /** Those that they have given to code which was not run, and which may call them at any time. */
  readonly escaped = new Set<Closure>();
  /** The instances that their own classes hold under names in capitals, as `Vector.ZERO`. */
  readonly constants = new Set<Obj>();
  /** The objects that an unknown value may be or hold, since the code that was to give it had them. */
  readonly concealed = new WeakMap<Unknown, Set<Obj>>();
  /** The functions whose effects have been allowed for. */
  accountedFor: ReadonlySet<Node> = new Set();
  /** The objects that callers can get at, and so might change by themselves. */
  exposed: ReadonlySet<Obj> = new Set();
  /** What has been taken for granted about what functions change. */
  readonly premises = new Set<string>();
  /** The code of the top levels that could not be run, and why. */
  readonly obstacles: { readonly source: Source; readonly within: Node; readonly unknown: Unknown }[] = [];
  /** How often they have used up their work. */
  overruns = 0;
  /** What their searches for effects have cost. */
  effectsWork = 0;

  constructor(
    readonly main: Source,
    readonly sources: readonly Source[],
    settings: UnfoldSettings,
    /** Takes the place of forgetting what functions may change. */
    finish?: (cx: Execution) => void,
  ) {
    const heading: Heading = { name: '', at: main.locate(0), context: {}, budgets: [] };
    const m = new Machine(heading, { settings, fuel: new Map() }, 'prelude');
    m.builder.openRegion();
    const cx: Execution = { m, realm: this, isTolerant: true, handlers: [] };
    installBuiltins(cx);
    const { locals } = moduleOf(cx, hostedSource());
    for (const [name, body] of Object.entries(SORTING)) locals.set(name, m.cell(native(cx, body)));
    for (const list of [this.prototypes.Array, this.prototypes.TypedArray, this.prototypes.Arguments])
      list.define(m, Symbol.iterator, this.intrinsic('values'), false);
    run(runModule({ ...cx, isTolerant: false }, hostedSource()));
    completeBuiltins(cx);
    this.builtIns = new Set(
      [...this.global.cells.values()].map(({ value }) => value).filter((value) => value !== this.global),
    );
    const builtIn = (name: string): Obj => this.global.cell(name).value as Obj;
    this.summaries = summariesOf(this.prototypes, builtIn);
    this.inert = new Set(
      ['Math', 'Number'].flatMap((name) =>
        [...builtIn(name).cells.values()].flatMap(({ value }) =>
          value instanceof Accessor ? (value.get ?? []) : value,
        ),
      ),
    );

    m.unfolding.effort.allow(PRELUDE_WORK);
    run(runModule(cx, main));
    for (const source of sources) runInDoubt(cx, source);
    if (finish) finish(cx);
    else
      forgetWhatFunctionsChange(
        cx,
        sources.map((source) => moduleOf(cx, source)),
      );
  }

  isHosted({ environment }: Closure): boolean {
    return environment.source === hostedSource();
  }

  /** A function at the top of the built-ins' own text. */
  intrinsic(name: string): Value {
    const { environment } = this.modules.get(hostedSource()) as Module;
    return environment.cells[hostedSource().scope.bindings.get(name)?.slot as number].value;
  }

  array(m: Machine, elements: readonly Value[]): Arr {
    return Arr.of(m, this.prototypes.Array, elements);
  }

  closure({ m, awaited, made }: Execution, node: FunctionNode | Class, environment: Environment, home?: Obj): Closure {
    const closure = new Closure(this.prototypes.Function, node, environment);
    closure.home = home;
    closure.supply = (key) => this.ownOfFunction(closure, key);
    if (m.role === 'prelude' && !this.closures.get(node)?.push(closure)) this.closures.set(node, [closure]);
    made?.push(closure);
    if (awaited?.node === node) m.write(awaited.cell, closure);
    return closure;
  }

  /** To be called for each property that a top level sets. */
  noteProperty(object: Obj, key: Key, value: Value): void {
    if (key === 'prototype' && object instanceof Closure && value instanceof Obj) value.isPrototype = true;
    const isOwnInstance = value instanceof Obj && value.prototype === object.cells.get('prototype')?.value;
    if (isOwnInstance && /^[A-Z][A-Z\d_]*$/.test(nameOfKey(key))) this.constants.add(value);
    if (!(value instanceof Closure)) return;
    if (!value.owner || (object.isPrototype && !value.owner.isPrototype)) value.owner = object;
    this.methods.set(key, (this.methods.get(key) ?? new Set()).add(value));
  }

  private ownOfFunction(closure: Closure, key: Key): Value {
    const { node } = closure;
    if (key === 'name' && 'id' in node && node.id) return keyName(node.id, false) as string;
    if (key === 'length' && !isClass(node)) {
      const parameters = parametersOf(node);
      const optional = parameters.findIndex(({ type }) => type === 'AssignmentPattern' || type === 'RestElement');
      return whole(optional < 0 ? parameters.length : optional);
    }
    if (key !== 'prototype' || !node.type.startsWith('Function')) return ABSENT;
    const prototype = new Obj(this.prototypes.Object, closure.born);
    prototype.isPrototype = true;
    prototype.cell('constructor').value = closure;
    return prototype;
  }
}
