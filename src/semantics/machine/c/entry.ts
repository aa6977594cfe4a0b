/** A C function as the one that is analysed. */

import { binary64, type Format } from '../../../fp754/format.js';
import type { Token } from '../../../syntax/c/preprocess/tokens.js';
import type { CFunction, Variable } from '../../../syntax/c/tree.js';
import type { RecordType, Type } from '../../../syntax/c/types.js';
import { Refusal } from '../../refusal.js';
import type { Request } from '../../routine.js';
import type { Namespace } from '../annotations.js';
import { type Entry, type Invocation, Restart } from '../entry.js';
import type { Inputs } from '../inputs.js';
import { type Machine, Stop } from '../machine.js';
import { Arguments, type Lessons } from './arguments.js';
import { runBody } from './calls.js';
import { namespaceOf } from './namespace.js';
import { expander, outputsOf } from './outputs.js';
import { notSupported } from './values.js';
import { Frame, type LinkedProgram, Walker } from './walker.js';

/** The formats in a type. Unions, and the pointers in structs and arrays, are looked into only when `deeply`. */
function formatsIn(type: Type, deeply: boolean, seen = new Set<object>()): Format[] {
  if (type.kind === 'float') return [type.format];
  if (type.kind === 'array') return formatsIn(type.element, deeply, seen);
  if (type.kind === 'pointer') return deeply ? formatsIn(type.to, deeply, seen) : [];
  if (type.kind !== 'record' || seen.has(type.definition) || (type.definition.isUnion && !deeply)) return [];
  seen.add(type.definition);
  return (type.definition.layout?.fields ?? []).flatMap((field) => formatsIn(field.type, deeply, seen));
}

/** A function's own format is `double`, unless all the floating-point types that it takes and returns are another. */
function ownFormat({ parameters, type: { result } }: CFunction): Format {
  const types = [...parameters.map(({ type }) => type), result].map((type) =>
    type.kind === 'pointer' ? type.to : type,
  );
  const plain = types.flatMap((type) => formatsIn(type, false));
  const [only, other] = new Set(plain.length > 0 ? plain : types.flatMap((type) => formatsIn(type, true)));
  return only && !other ? only : binary64;
}

/** `declared` is the function in the analysed file, which may be only a prototype. */
export function entryOf(
  program: LinkedProgram,
  declared: CFunction,
  macro: (name: string) => readonly Token[] | undefined,
): Entry {
  const { linker } = program;
  const symbol = linker.definitionOf(declared);
  const { name, at, comments } = declared;
  const own = ownFormat(symbol);
  const formals = symbol.parameters.flatMap((parameter) => parameter.name || []);
  /** The variable that outlives calls, and that an annotation means by this name. */
  const sees = (word: string): Variable | undefined =>
    formals.includes(word)
      ? undefined
      : (symbol.body?.().statics.find((each) => each.name === word) ?? linker.variableNamed(word));
  let learnt: { settings: Request['settings']; lessons: Lessons } | undefined;

  function prepare(m: Machine, inputs: Inputs, { settings }: Request, isAnnotated: boolean): Invocation {
    const { error } = symbol.body?.() ?? {};
    if (error && isAnnotated) throw error;
    const trouble =
      symbol.trouble ??
      (symbol.body
        ? undefined
        : { construct: `a declaration of \`${name}\` without its code (give its file too)`, at });
    if (trouble) throw new Refusal('unsupported', notSupported(trouble.construct), trouble.at);
    if (learnt?.settings !== settings) learnt = { settings, lessons: { lengths: new Map(), types: new Map() } };
    const w = new Walker(m, program, own, sees);
    const given = new Arguments(w, inputs, learnt.lessons);
    const frame = new Frame(w);
    w.arguments = given;
    given.bind(frame, symbol, isAnnotated);
    for (const variable of inputs.remaining.flatMap((word) => sees(word) ?? [])) w.statics.regionOf(variable);
    return {
      namespace: namespaceOf({ symbol, macro, frameOn: () => frame }),
      expand: expander(w),
      *run(journal) {
        try {
          const returned = yield* runBody(frame, symbol, symbol.at);
          const { unchanged } = w.statics;
          if (unchanged.size > 0) inputs.others.add(`no other code changes ${[...unchanged].join(' or ')}`);
          if (!given.hasGrown) return yield* outputsOf(w, returned, symbol.type.result, journal, symbol.at);
        } catch (trouble) {
          if (!(trouble instanceof Stop && given.hasGrown)) throw trouble;
        }
        throw new Restart();
      },
    };
  }

  function around(isPristine: boolean): Namespace {
    const frames = new WeakMap<Machine, Frame>();
    const frameOn = (m: Machine): Frame =>
      frames.get(m) ?? (frames.set(m, new Frame(new Walker(m, program, own, sees, isPristine))).get(m) as Frame);
    return namespaceOf({ symbol, macro, frameOn });
  }

  return {
    ...{ name, qualifiedName: name, at, comments, formals, prepare },
    firstSubject: () => formals[0] + pathIn(symbol.parameters.find((each) => each.name)?.type),
    context: own === binary64 ? {} : { precision: own },
    isListed: formals.length > 0 || symbol.type.result.kind === 'float',
    sees: (word) => formals.includes(word) || word.includes('::') || sees(word) !== undefined,
    surroundings: () => around(false),
    pristine: () => around(true),
  };
}

/** From a parameter to its first number, with a length of 4 where the source gives none. */
function pathIn(type: Type | undefined, depth = 0): string {
  if (depth === 3) return '';
  const fieldOf = ({ definition }: RecordType, sign: string): string => {
    const fields = definition.layout?.fields.filter(({ name }) => name) ?? [];
    const field = fields.find((each) => each.type.kind === 'float') ?? fields[0];
    return field ? sign + field.name + pathIn(field.type, depth + 1) : '';
  };
  if (type?.kind === 'record') return fieldOf(type, '.');
  if (type?.kind === 'array')
    return `[${typeof type.length === 'number' ? type.length : 4}]${pathIn(type.element, depth + 1)}`;
  if (type?.kind !== 'pointer' || type.to.kind === 'function') return '';
  if (!type.declared && type.to.kind === 'record') return fieldOf(type.to, '->');
  return pathIn(type.declared ?? { kind: 'array', element: type.to }, depth);
}
