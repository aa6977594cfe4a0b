/** The declarations at the top of a file: types, constants and functions. */

import { binary64, type Format } from '../../fp754/format.js';
import { SourceError } from '../errors.js';
import { type Comment, isAnnotation, tagsOf } from '../imperative/annotations.js';
import type { Body, Entry } from '../imperative/entry.js';
import type { Frame } from '../imperative/frame.js';
import { Scope } from '../imperative/scope.js';
import type { Type } from '../imperative/types.js';
import type { Routine } from '../imperative/unit.js';
import { attempt, refuse, Unsupported } from '../imperative/unsupported.js';
import { placeOf, type Variable } from '../imperative/values.js';
import type { Location } from '../program.js';
import { quote } from '../wording.js';
import { callFunction } from './calls.js';
import type { Context, Meaning, Signature } from './context.js';
import { operandOf } from './expressions.js';
import { staticInitializer } from './initializers.js';
import { defineTypes, isPrototype, statement } from './statements.js';
import { isName } from './tokens.js';
import { child, type Node, named, part, parts, syntaxError } from './tree.js';
import { checkRead, defineTags, has, layersOf, nameOf, opaque, typeOf } from './types.js';

/** A function's definition, or its prototype. */
interface Declared {
  readonly name: Node;
  readonly node: Node;
  readonly declarator: Node;
}

/** An entry, but for the macros that its annotations can name. */
export type CFunction = Omit<Entry, 'constant'>;

/** Puts a file's declarations in scope, and gives the functions that get a result. */
export function declareFile(cx: Context, root: Node): CFunction[] {
  const functions: Declared[] = [];
  const pending = named(root).reverse();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (/^(ERROR|linkage_specification|declaration_list)$/.test(node.type)) {
      for (const inner of named(node).reverse()) pending.push(inner);
    } else if (node.type === 'function_definition' || node.type === 'declaration') {
      defineTags(cx, child(node, 'type'));
      for (const declarator of parts(node, 'declarator')) {
        const name = nameOf(declarator);
        if (!name) continue;
        const isFunction = node.type === 'function_definition' || isPrototype(declarator);
        if (isFunction) functions.push({ name, node, declarator });
        else declareVariable(cx, { name, node, declarator });
      }
    } else {
      defineTypes(cx, node);
    }
  }
  const byName = new Map<string, Declared[]>();
  for (const each of functions) byName.set(each.name.text, [...(byName.get(each.name.text) ?? []), each]);
  return [...byName.values()]
    .flatMap((declarations) => declareFunction(cx, declarations))
    .sort((a, b) => a.at.line - b.at.line);
}

function declareVariable(cx: Context, { name, node, declarator }: Declared): void {
  const given = child(declarator, 'value');
  if (!given && cx.scope.own(name.text)) return;
  if (!given || !has(node, 'const')) {
    const reason = has(node, 'const') ? 'whose value is set elsewhere' : 'which is not `const`';
    cx.scope.define(name.text, { kind: 'refused', construct: `the global \`${name.text}\`, ${reason}` });
    return;
  }
  const { text, at } = name;
  const lower = (frame: Frame): void => {
    checkRead(node);
    const inner = { ...cx, frame };
    frame.return(staticInitializer(inner, typeOf(inner, node, declarator), given), at);
  };
  const expected = (): never => refuse(`\`${text}\`, which is defined in terms of itself`, at);
  cx.scope.define(text, {
    kind: 'constant',
    routine: { name: text, at, parameterNames: [], byReference, expected, lower },
  });
}

/** Every parameter that is an array is a pointer. */
const byReference = (type: Type): boolean => type.kind === 'array';

function parametersOf({ declarator }: Declared): Node[] {
  const header = layersOf(declarator).findLast(({ type }) => type === 'function_declarator');
  const parameters = header ? named(part(header, 'parameters')) : [];
  return parameters.length === 1 && parameters[0].text === 'void' && !child(parameters[0], 'declarator')
    ? []
    : parameters;
}

function signatureOf(cx: Context, declared: Declared): Signature {
  const guarded = (compute: () => Type): Type => {
    const type = attempt(compute);
    return type instanceof Unsupported ? opaque(type.construct) : type;
  };
  // A parameter hides a constant of its name, as in `double x[n]`.
  const inner = { ...cx, scope: new Scope(cx.scope) };
  const parameters = parametersOf(declared).map((parameter) => {
    const isPlain = parameter.type === 'parameter_declaration' && !parameter.error;
    const type = isPlain ? guarded(() => typeOf(inner, parameter)) : opaque('a parameter without a declared type');
    inner.scope.define(nameOfParameter(parameter), { kind: 'refused', construct: 'a parameter' });
    return type.kind === 'array' ? { ...type, pointer: true } : type;
  });
  const { node, declarator } = declared;
  return { parameters, result: node.error ? opaque('a result') : guarded(() => typeOf(cx, node, declarator)) };
}

const nameOfParameter = (parameter: Node): string =>
  nameOf(child(parameter, 'declarator'))?.text ?? (parameter.type === 'identifier' ? parameter.text : '%unnamed');

/** The annotations may be on the definition or on a prototype, which may be in a header. */
function declareFunction(cx: Context, declarations: readonly Declared[]): CFunction[] {
  const definitions = declarations.filter(({ node }) => node.type === 'function_definition');
  const [main = declarations[0], again] = definitions;
  const { text: name, at } = main.name;
  if (again) throw new SourceError(`${quote(name)} is already defined on line ${at.line}; rename one`, again.name.at);
  let known: Signature | undefined;
  const signature = (): Signature => {
    known ??= signatureOf(cx, main);
    return known;
  };
  const parameters = parametersOf(main);
  const parameterNames = parameters.map(nameOfParameter);
  const open = (frame: Frame, variables: readonly Variable[]): Body =>
    openBody({ ...cx, frame }, main, signature, parameterNames, variables);
  const routine: Routine = {
    name,
    at,
    parameterNames,
    byReference,
    expected: () => signature().result,
    lower: (frame, variables) => open(frame, variables).lower(),
  };
  if (definitions.length > 0) cx.scope.define(name, { kind: 'function', routine, signature });

  const comments = declarations.flatMap(({ node }) => node.comments);
  const isAnnotated = (list: readonly Comment[]): boolean =>
    tagsOf(list).some((tag) => isAnnotation(tag, parameterNames));
  const isOwn = ({ file }: Location): boolean => file === undefined;
  const isEntry = (definitions.length > 0 && isOwn(at)) || isAnnotated(comments.filter((comment) => isOwn(comment.at)));
  if (!isEntry) return [];
  // Trouble with a name may be a macro that is not known, but trouble with punctuation alone is a mistake.
  const { error } = main.node;
  if (error && isAnnotated(comments) && !error.children.some(({ text }) => isName(text))) throw syntaxError(error);
  const formals = parameters.map((parameter, i) => ({
    name: parameterNames[i],
    at: (nameOf(child(parameter, 'declarator')) ?? parameter).at,
    type: (): Type => signature().parameters[i],
  }));
  return [{ name, at, comments, own: ownFormat(signature()), formals, byReference, open }];
}

function formatsIn(type: Type): Format[] {
  if (type.kind === 'record') return type.fields.flatMap((field) => formatsIn(field.type));
  return type.kind === 'array' ? formatsIn(type.element) : type.kind === 'float' ? [type.format] : [];
}

/** A function's own format is `double`, unless all the floating-point types that it takes and returns are another. */
function ownFormat({ parameters, result }: Signature): Format {
  const [only, other] = new Set([...parameters, result].flatMap(formatsIn));
  return only && !other ? only : binary64;
}

function openBody(
  outer: Context,
  { node, name }: Declared,
  signature: () => Signature,
  names: readonly string[],
  variables: readonly Variable[],
): Body {
  checkRead(node);
  const body = child(node, 'body') ?? refuse(`a declaration of \`${name.text}\` without its code`, name.at);
  const cx = { ...outer, scope: new Scope<Meaning>(outer.scope) };
  for (const [i, variable] of variables.entries()) {
    // Whatever array it was given, its `sizeof` is that of a pointer.
    if (variable.type.kind === 'array') variable.type = { ...variable.type, pointer: true };
    cx.scope.define(names[i], { kind: 'operand', operand: () => placeOf(variable) });
  }
  return {
    place(name, at) {
      const meaning = cx.scope.lookup(name);
      const found =
        meaning && meaning.kind !== 'type' && meaning.kind !== 'function' ? operandOf(cx, meaning, at) : undefined;
      return found && 'variable' in found ? found : undefined;
    },
    call(name, operands, at) {
      const meaning = cx.scope.lookup(name);
      return meaning && callFunction(cx, meaning, operands, at);
    },
    lower: () => statement(cx, body, { result: signature().result }),
  };
}
