/**
 * What the usual built-ins do with the objects that they are given, worked out anew at each call. The others that are
 * written in JavaScript are followed like the program's own functions, so that all calls of one mix their objects.
 */

import type { Value } from '../../values.js';
import type { Prototypes } from '../builtins/index.js';
import type { Obj } from '../objects.js';
import { Bound, type Call, IMPLICIT, SETTERS, Setter, type Values } from './items.js';
import { ANY_KEY, NUMBERED } from './syntax.js';
import type { Tracer } from './tracer.js';

export type Summary = (t: Tracer, call: Call) => void;

/** It gives the values of the result. */
type Rule = (t: Tracer, call: Call) => Values;

const operand = (t: Tracer, { operands }: Call, i: number): Values => operands[i] ?? operands.at(-1) ?? t.nothing;

const afterFirst = ({ operands }: Call): readonly Values[] => (operands.length > 1 ? operands.slice(1) : operands);

function resultOf(t: Tracer, { at, depth }: Call, callees: Values, self: Values, operands: readonly Values[]): Values {
  const result = t.flow();
  t.callAll(callees, { self, operands, result, at, depth });
  return result;
}

const none: Rule = (t) => t.nothing;
const itself: Rule = (_, { self }) => self;
const first: Rule = (t, call) => operand(t, call, 0);
const all: Rule = (t, { operands }) => t.union(operands);
const elements: Rule = (t, { self }) => t.read(self, NUMBERED);

const either =
  (...rules: Rule[]): Rule =>
  (t, call) =>
    t.union(rules.map((rule) => rule(t, call)));

/** What a method makes of a list is of that list's class. */
const listOf =
  (contents: Rule): Rule =>
  (t, call) =>
    t.list(contents(t, call), t.read(call.self, '__proto__'));

const flattened =
  (lists: Rule): Rule =>
  (t, call) => {
    const given = lists(t, call);
    return t.union([t.butArrays(given), t.read(given, NUMBERED)]);
  };

const doing =
  (effect: Rule, rule: Rule): Rule =>
  (t, call) => {
    effect(t, call);
    return rule(t, call);
  };

const storing =
  (values: Rule): Rule =>
  (t, call) => {
    t.write(call.self, NUMBERED, values(t, call), call.at);
    return call.self;
  };

const visited: Rule = (t, call) =>
  resultOf(t, call, first(t, call), operand(t, call, 1), [elements(t, call), t.nothing, call.self, t.nothing]);

const compared: Rule = (t, call) => resultOf(t, call, first(t, call), t.nothing, [elements(t, call)]);

const reduced: Rule = (t, call) => {
  const total = t.flow();
  t.pipe(operand(t, call, 1), total);
  if (call.operands.length <= 2) t.pipe(elements(t, call), total);
  t.pipe(
    resultOf(t, call, first(t, call), t.nothing, [total, elements(t, call), t.nothing, call.self, t.nothing]),
    total,
  );
  return total;
};

/** One object is the iterator, each of its steps, and a list of what they give. */
const iteratorOver =
  (contents: Rule): Rule =>
  (t, call) => {
    const values = contents(t, call);
    const iterator = t.list(values);
    t.write(iterator, 'value', values, call.at);
    t.write(iterator, 'next', t.valuesOf(t.cx.realm.prototypes.Object.cell('valueOf').value), call.at);
    return iterator;
  };

const moved = storing(either(elements, all));

/** Only an array's length follows its elements by itself. */
const resizing =
  (rule: Rule): Rule =>
  (t, call) => {
    t.write(t.butArrays(call.self), 'length', t.nothing, call.at);
    return rule(t, call);
  };

// biome-ignore format: a table
const LISTS: Readonly<Record<string, Rule>> = {
  at: elements, pop: doing(storing(none), resizing(elements)), shift: doing(moved, resizing(elements)),
  push: doing(storing(all), resizing(none)), unshift: doing(moved, resizing(none)),
  splice: doing(moved, resizing(listOf(elements))),
  fill: storing(first), reverse: moved, copyWithin: moved, sort: doing(compared, storing(elements)),
  slice: listOf(elements), toReversed: listOf(elements), toSorted: doing(compared, listOf(elements)),
  with: listOf(either(elements, all)), concat: listOf(either(elements, flattened(all))),
  forEach: doing(visited, none), some: doing(visited, none), every: doing(visited, none),
  findIndex: doing(visited, none), findLastIndex: doing(visited, none),
  find: doing(visited, elements), findLast: doing(visited, elements), filter: doing(visited, listOf(elements)),
  map: listOf(visited), flatMap: listOf(flattened(visited)), reduce: reduced, reduceRight: reduced,
  indexOf: none, lastIndexOf: none, includes: none, join: none, toString: none,
  keys: iteratorOver(none), values: iteratorOver(elements), entries: iteratorOver(listOf(elements)),
  set: doing(storing(none), none), subarray: itself,
};

const newList =
  (contents: Rule): Rule =>
  (t, call) =>
    t.list(contents(t, call));

const mappedFrom: Rule = (t, call) => {
  const items = t.iterate(first(t, call), call.at);
  const mapped = resultOf(t, call, operand(t, call, 1), operand(t, call, 2), [items, t.nothing]);
  return t.union([items, mapped]);
};

const contents: Rule = (t, call) => t.read(first(t, call), ANY_KEY);

function define(t: Tracer, call: Call, targets: Values, key: Call['key'] = ANY_KEY, descriptors = t.nothing): Values {
  const [getters, setters] = [t.read(descriptors, 'get'), t.read(descriptors, 'set')];
  t.write(targets, key, t.union([t.read(descriptors, 'value'), t.resultsOf(getters)]), call.at);
  t.redefine(targets, key, call.at);
  const setter = t.only(new Setter(key, setters));
  t.each(targets, (target) => {
    t.store(target, IMPLICIT, getters);
    t.store(target, SETTERS, setter);
  });
  return targets;
}

function defineAll(t: Tracer, call: Call, targets: Values): Values {
  const descriptors = operand(t, call, 1);
  t.withKeysOf(descriptors, true, (key) => define(t, call, targets, key, t.read(descriptors, key)));
  return targets;
}

const OBJECT: Readonly<Record<string, Rule>> = {
  values: newList(contents),
  entries: newList(newList(contents)),
  assign(t, call) {
    t.copy(t.union(afterFirst(call)), first(t, call), call.at);
    return first(t, call);
  },
  defineProperty: (t, call) => define(t, call, first(t, call), call.key, operand(t, call, 2)),
  defineProperties: (t, call) => defineAll(t, call, first(t, call)),
  create: (t, call) => defineAll(t, call, t.only(t.make(first(t, call)))),
  getPrototypeOf: (t, call) => t.read(first(t, call), '__proto__'),
  setPrototypeOf(t, call) {
    t.write(first(t, call), '__proto__', operand(t, call, 1), call.at);
    return first(t, call);
  },
  freeze: first,
  hasOwn: none,
};

const FUNCTIONS: Readonly<Record<string, Rule>> = {
  call: (t, call) => resultOf(t, call, call.self, first(t, call), afterFirst(call)),
  apply: (t, call) => resultOf(t, call, call.self, first(t, call), [t.read(operand(t, call, 1), NUMBERED)]),
  /** The function stands for what is made of it, unless that shifts its operands. */
  bind(t, call) {
    resultOf(t, call, call.self, first(t, call), afterFirst(call));
    return call.operands.length === 2 && call.operands[1] === t.nothing ? call.self : t.only(new Bound(call.self));
  },
};

/** `toJSON` and a replacer are called on all that the value holds, and on all that they give. */
const stringified: Rule = (t, call) => {
  const [parts, { at, depth }] = [t.flow(), call];
  for (const more of [first(t, call), t.read(parts, ANY_KEY)]) t.pipe(more, parts);
  t.callMethod(parts, 'toJSON', { operands: [], result: parts, at, depth });
  t.pipe(resultOf(t, call, operand(t, call, 1), parts, [t.nothing, parts]), parts);
  return t.nothing;
};

/** What is parsed is like a caller's object, and holds whatever the reviver gives. */
const parsed: Rule = (t, call) => {
  const [parts, made] = [t.flow(), t.only(t.outside)];
  const revived = resultOf(t, call, operand(t, call, 1), made, [t.nothing, parts]);
  if (operand(t, call, 1) !== t.nothing) t.write(made, ANY_KEY, revived, call.at);
  for (const more of [made, revived]) t.pipe(more, parts);
  return parts;
};

/** `builtIn` gives the global of a name. To be called before the program can replace any. */
export function summariesOf(prototypes: Prototypes, builtIn: (name: string) => Obj): Map<Value, Summary> {
  const summaries = new Map<Value, Summary>();
  const add = (native: Value, rule: Rule): void => {
    summaries.set(native, (t, call) => t.pipe(rule(t, call), call.result));
  };
  const tables: [Obj, Readonly<Record<string, Rule>>][] = [
    [prototypes.Array, LISTS],
    [prototypes.TypedArray, LISTS],
    [prototypes.Function, FUNCTIONS],
    [prototypes.Object, { valueOf: itself, toString: none, hasOwnProperty: none }],
    [builtIn('Object'), OBJECT],
    [builtIn('Array'), { of: newList(all), from: newList(mappedFrom), isArray: none }],
  ];
  for (const [holder, rules] of tables) {
    for (const [name, rule] of Object.entries(rules)) if (holder.cells.has(name)) add(holder.cell(name).value, rule);
  }
  add(builtIn('JSON').cell('stringify').value, stringified);
  add(builtIn('JSON').cell('parse').value, parsed);
  add(builtIn('Array'), newList(all));
  add(builtIn('Object'), either(first, newList(none)));
  return summaries;
}
