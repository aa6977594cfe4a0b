/** Finds the class that an argument is an instance of. */

import type { Shape } from '../../../syntax/script/shapes.js';
import { fieldsOf } from '../../../syntax/script/signatures.js';
import { wrappersOf } from '../../../syntax/script/sites.js';
import { keyName } from '../../../syntax/script/tree.js';
import type { Execution } from './environment.js';
import { Closure, type Key, Obj } from './objects.js';

function nameOf({ node }: Closure): string | undefined {
  return wrappersOf(node)
    .map((each) => ('id' in each && each.id ? keyName(each.id, false) : undefined))
    .find(Boolean);
}

/** The prototype of a class, or of a function whose prototype the program has used. */
function prototypeOf(value: unknown): Obj | undefined {
  const prototype = value instanceof Closure ? value.cells.get('prototype')?.value : undefined;
  return prototype instanceof Obj ? prototype : undefined;
}

const classesOf = ({ realm }: Execution): Closure[] =>
  [...realm.closures.values()].flat().filter((closure) => prototypeOf(closure) && !realm.isHosted(closure));

/** The class that the name means in its file; or else the only one of that name, since JSDoc's types need no import. */
export function classNamed(cx: Execution, { name, source }: Shape & { kind: 'instance' }): Obj | undefined {
  const binding = source.scope.bindings.get(name);
  const own = binding && prototypeOf(cx.realm.modules.get(source)?.environment.cells[binding.slot].value);
  if (own) return own;
  const namesakes = classesOf(cx).filter((maker) => nameOf(maker) === name);
  return namesakes.length === 1 ? prototypeOf(namesakes[0]) : undefined;
}

/** The classes whose constructors an instance has been through, its own first. */
export function makersOf(cx: Execution, prototype: Obj): { maker: Closure; name?: string }[] {
  const classes = classesOf(cx);
  const makers: Closure[] = [];
  for (let link: Obj | null = prototype; link; link = link.prototype)
    makers.push(...classes.filter((maker) => prototypeOf(maker) === link));
  return makers.map((maker) => ({ maker, name: nameOf(maker) }));
}

export function hasFields(cx: Execution, prototype: Obj, fields: readonly string[]): boolean {
  const own = makersOf(cx, prototype).map(({ maker }) => fieldsOf(maker.environment.source, maker.node));
  return fields.every((field) => own.some((hints) => hints.has(field)));
}

/** The class itself if it has those fields, or else the only one that extends it and has, as where it is abstract. */
export function classWithFields(cx: Execution, prototype: Obj, fields: readonly string[]): Obj {
  const lacking = fields.filter((field) => !hasFields(cx, prototype, [field]));
  const heirs = (lacking.length > 0 ? classesOf(cx) : [])
    .map((maker) => prototypeOf(maker) as Obj)
    .filter((heir) => heir.prototype === prototype && hasFields(cx, heir, lacking));
  return heirs.length === 1 ? heirs[0] : prototype;
}

/** Of the classes with that method and those fields, the `preferred` one, or the only one. */
export function classWithMethod(
  cx: Execution,
  key: Key,
  fields: readonly string[],
  preferred: Obj | undefined,
): Obj | undefined {
  const fits = (prototype: Obj): boolean =>
    makersOf(cx, prototype).some(({ maker }) => prototypeOf(maker)?.cells.get(key)?.value instanceof Closure) &&
    hasFields(cx, prototype, fields);
  if (preferred && fits(preferred)) return preferred;
  const owners = new Set(
    [...(cx.realm.methods.get(key) ?? [])].flatMap(({ owner }) => (owner?.isPrototype && fits(owner) ? [owner] : [])),
  );
  return owners.size === 1 ? [...owners][0] : undefined;
}
