/** The variables around a function that its ranges may describe, and their names for messages. */

import type { Node } from '@babel/types';
import { toDecimal } from '../../../fp754/decimal.js';
import type { RoundingMode } from '../../../fp754/format.js';
import { Rational } from '../../../fp754/rational.js';
import { toDouble } from '../../../fp754/round.js';
import type { Location } from '../../../syntax/program.js';
import { type Binding, type Scope, scopeAround } from '../../../syntax/script/scopes.js';
import type { Source } from '../../../syntax/script/source.js';
import { Op } from '../../graph.js';
import type { Cell } from '../heap.js';
import { Constant, NonFinite, type Unknown, type Value } from '../values.js';
import type { Environment } from './environment.js';
import { Arr, Changed, Closure, Fn, isNullish, nameOfKey, Obj, PartlyUnknown } from './objects.js';
import type { Realm } from './realm.js';

/** A name that the function does not see may be that of a top-level variable in just one other file. */
export function foreignVariable(sources: readonly Source[], name: string): [Source, Binding] | undefined {
  const found = sources.flatMap((source): [Source, Binding][] => {
    const binding = source.scope.bindings.get(name);
    return binding?.declaration?.type === 'VariableDeclarator' ? [[source, binding]] : [];
  });
  return found.length === 1 ? found[0] : undefined;
}

export class Surroundings {
  private readonly scope: Scope;
  private names?: Map<Value, string>;

  constructor(
    private readonly realm: Realm,
    private readonly source: Source,
    node: Node,
    private readonly environment: Environment,
  ) {
    this.scope = scopeAround(node);
  }

  /** One of a function that has yet to run has no cell. */
  variable(name: string): { binding: Binding; cell?: Cell; at: Location } | undefined {
    const own = this.scope.lookup(name);
    const [source, binding] = own ? [this.source, own] : (foreignVariable(this.realm.sources, name) ?? []);
    if (!source || !binding) return undefined;
    const environment = own ? this.environment : this.realm.modules.get(source)?.environment;
    return { binding, cell: environment?.cellOf(binding), at: source.at(binding.declaration as Node) };
  }

  /** How a range would name an object, or what has been changed. */
  pathTo(value: Value): string | undefined {
    this.names ??= this.nameAll();
    return this.names.get(value);
  }

  /** Why it cannot be used, with the range that would settle it if there is one. */
  explain(unknown: Unknown): string {
    const changed = unknown instanceof PartlyUnknown ? unknown.cause : unknown;
    if (!(changed instanceof Changed)) return unknown.reason;
    const { name, former, container } = changed.place;
    const [path, whole] = [this.pathTo(changed), container && this.pathTo(container)];
    const subject = whole === undefined ? name : `\`${whole}\``;
    const remedy =
      path === undefined || former instanceof Fn
        ? 'set it before it is read'
        : `give it a range, as in \`@range ${path} ${rangeAround(former)}\``;
    // No range says that an entry is the function's own result for its key.
    const mayBeCache =
      container !== undefined || (former !== undefined && (isNullish(former) || former instanceof NonFinite));
    const advice = mayBeCache ? `if it is a cache, analyse the calculation without it; otherwise ${remedy}` : remedy;
    return `${subject} may be changed ${changed.where}, so its value on entry is not known; ${advice}`;
  }

  /** The shortest path to each. */
  private nameAll(): Map<Value, string> {
    const scopes = this.realm.sources.map(({ scope }) => scope);
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.parent) scopes.unshift(scope);
    const names = new Map<Value, string>();
    const add = (value: Value | undefined, name: string): void => {
      if ((value instanceof Obj || value instanceof Changed) && !names.has(value)) names.set(value, name);
    };
    for (const name of new Set(scopes.flatMap(({ bindings }) => [...bindings.keys()])))
      if (/^[\w$]+$/.test(name)) add(this.variable(name)?.cell?.value, name);
    const innards = new Set<Value>();
    for (const [object, name] of names) {
      // No range names the fields of a `Map` or a `Set`, so they go by its own name.
      const isCollection = object instanceof Obj && this.isCollection(object);
      for (const { value } of isCollection ? object.cells.values() : []) {
        if (value instanceof Obj) add(value, name);
        innards.add(value);
      }
      if (isCollection || innards.has(object)) continue;
      if (object instanceof Arr && object.length.value instanceof Changed) {
        const count = [...object.cells.keys()].filter((key) => typeof key === 'number').length;
        for (const { value } of object.cells.values()) add(value, `${name}[${Math.max(count, 1)}]`);
      }
      for (const [key, { value }] of object instanceof Obj ? object.cells : [])
        add(value, typeof key === 'number' ? `${name}[${key}]` : `${name}.${nameOfKey(key)}`);
    }
    return names;
  }

  private isCollection({ prototype }: Obj): boolean {
    const maker = prototype?.cells.get('constructor')?.value;
    return maker instanceof Closure && this.realm.isHosted(maker);
  }
}

/** One that holds the double which a value is, if that is known. */
function rangeAround(value: Value | undefined): string {
  const isLiteral = value instanceof Constant && value.builder.op[value.node] === Op.Literal;
  const known = isLiteral ? value.builder.literals.items[value.builder.a[value.node]] : value;
  const x = typeof known === 'boolean' ? Number(known) : known instanceof Rational ? toDouble(known) : Number.NaN;
  if (!Number.isFinite(x)) return '[0, 1]';
  const end = (mode: RoundingMode): number => Number(toDecimal(Rational.fromDouble(x), 6, mode));
  return `[${end('toNegative')}, ${end('toPositive')}]`;
}
