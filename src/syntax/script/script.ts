/** The functions and constants of a program, as routines that calls can instantiate. */

import type { Function as FunctionNode, Node } from '@babel/types';
import type { Frame } from '../imperative/frame.js';
import { isAggregate, type Type } from '../imperative/types.js';
import type { Routine } from '../imperative/unit.js';
import { refuse } from '../imperative/unsupported.js';
import { type Place, placeOf, type Variable } from '../imperative/values.js';
import type { Location } from '../program.js';
import { initialize } from './assignments.js';
import { changeTo, replacedBuiltins } from './changes.js';
import type { Context, Script } from './context.js';
import { operand, valueFrom } from './expressions.js';
import type { Callable, Constant } from './meanings.js';
import type { Source } from './source.js';
import { lowerBody } from './statements.js';
import { declaredType, NUMBER } from './types.js';

function memoize<Key, T>(cache: Map<Key, T>, key: Key, make: () => T): T {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as T;
}

const where = ({ line, file }: Location): string => `line ${line}${file === undefined ? '' : ` of ${file}`}`;

export function createScript(sources: readonly Source[]): Script {
  const routines = new Map<Node | Constant, Routine>();
  const changes = new Map<Constant, Location | undefined>();
  const replaced = replacedBuiltins(sources);
  const script: Script = {
    routineOf: (callable) => memoize(routines, callable.node, () => functionRoutine(script, callable)),

    placeOf(constant: Constant, frame: Frame, at: Location): Place {
      const routine = memoize(routines, constant, () => constantRoutine(script, constant));
      const place = frame.unit.constant(frame, routine, at);
      const change =
        isAggregate(place.type) && memoize(changes, constant, () => changeTo(constant, place.type, sources));
      return change ? refuse(`\`${routine.name}\`, whose contents may be changed through ${where(change)}`, at) : place;
    },

    checkBuiltin(path: string, at: Location): void {
      const change = replaced.get(path) ?? replaced.get(path.split('.')[0]);
      if (change) refuse(`\`${path}\`, which ${where(change)} may replace`, at);
    },
  };
  return script;
}

export const contextOf = (script: Script, source: Source, frame: Frame, owner: Node): Context => ({
  script,
  source,
  frame,
  owner,
  locals: new Map(),
});

const nameOf = (parameter: Node): string =>
  parameter.type === 'AssignmentPattern'
    ? nameOf(parameter.left)
    : parameter.type === 'Identifier'
      ? parameter.name
      : '%argument';

function functionRoutine(script: Script, { source, name, node }: Callable): Routine {
  return {
    name,
    at: source.at(node),
    parameterNames: node.params.map(nameOf),
    byReference: isAggregate,
    expected: (): Type => declaredType(source, node.returnType) ?? NUMBER,
    lower(frame, parameters) {
      const cx = contextOf(script, source, frame, node);
      bindParameters(cx, node, parameters);
      lowerBody(cx, node);
    },
  };
}

function bindParameters(cx: Context, { params }: FunctionNode, given: readonly Variable[]): void {
  for (const [i, parameter] of params.entries()) {
    const pattern = parameter.type === 'AssignmentPattern' ? parameter.left : parameter;
    const variable = given.at(i);
    if (variable && pattern.type === 'Identifier') cx.locals.set(cx.source.bindings.of(pattern), variable);
    else if (variable) initialize(cx, pattern, placeOf(variable));
    else if (parameter.type === 'AssignmentPattern') initialize(cx, pattern, operand(cx, parameter.right));
    else refuse('a call that leaves out a parameter with no default', cx.source.at(parameter));
  }
}

function constantRoutine(script: Script, { source, binding, declarator }: Constant): Routine {
  const at = source.at(declarator);
  return {
    name: binding.name,
    at,
    parameterNames: [],
    byReference: isAggregate,
    expected: () => refuse(`\`${binding.name}\`, which is defined in terms of itself`, at),
    lower(frame) {
      const cx = contextOf(script, source, frame, binding.owner);
      initialize(cx, declarator.id, operand(cx, declarator.init as Node));
      frame.return(valueFrom(cx, placeOf(cx.locals.get(binding) as Variable), at), at);
    },
  };
}
