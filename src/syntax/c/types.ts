/** C's types, from specifiers and declarators. One that is not supported is opaque: only its use is refused. */

import { BOOLEAN, type Field, MAX_ELEMENTS, type Type, VOID } from '../imperative/types.js';
import { attempt, refuse, Unsupported } from '../imperative/unsupported.js';
import { constant, DOUBLE, FLOAT, INT, integer, LONG, LONG_DOUBLE, SIZE } from './arithmetic.js';
import type { Context } from './context.js';
import { constantOf } from './expressions.js';
import { child, type Node, named, part, parts } from './tree.js';

export const opaque = (construct: string): Type => ({ kind: 'opaque', construct });

const BUILT_IN: ReadonlyMap<string, Type> = new Map([
  ...Object.entries({ void: VOID, bool: BOOLEAN, _Bool: BOOLEAN, int: INT, float: FLOAT, double: DOUBLE }),
  ...Object.entries({ size_t: SIZE, ssize_t: LONG, ptrdiff_t: LONG, float_t: FLOAT, double_t: DOUBLE }),
  ['char', opaque('a `char`, which may be signed or not')],
  ...[8, 16, 32, 64].flatMap((bits): [string, Type][] => [
    [`int${bits}_t`, integer(bits, true)],
    [`uint${bits}_t`, integer(bits, false)],
  ]),
]);

export const has = (declaration: Node, word: string): boolean =>
  declaration.children.some(({ type, text }) => /qualifier|storage_class/.test(type) && text === word) ||
  (child(declaration, 'type')?.type === 'sized_type_specifier' && has(part(declaration, 'type'), word));

/** Refuses a declaration that a compiler may read in another way than it was read here. */
export function checkRead({ error, doubtful }: Node): void {
  if (doubtful) refuse(`code that depends on ${doubtful.doubt}`, doubtful.at);
  if (error) refuse('syntax that is not standard C, or that needs a macro which is not defined', error.at);
}

/** Computes a type once, when it is first needed. */
export function lazily(node: Node, compute: () => Type): () => Type {
  let type: Type | undefined;
  return () => {
    if (type) return type;
    type = opaque('a type that contains itself');
    const result = attempt(() => {
      checkRead(node);
      return compute();
    });
    type = result instanceof Unsupported ? opaque(result.construct) : result;
    return type;
  };
}

/** Puts in scope the structs and enums that a declaration defines on its way. */
export function defineTags(cx: Context, specifier: Node | undefined): void {
  const body = specifier && child(specifier, 'body');
  if (!specifier || !body) return;
  const tag = child(specifier, 'name');
  if (tag) {
    cx.scope.define(`${specifier.text} ${tag.text}`, {
      kind: 'type',
      type: lazily(specifier, () => specified(cx, specifier)),
    });
  }
  if (specifier.type === 'enum_specifier') defineEnumerators(cx, body);
  else for (const field of named(body)) defineTags(cx, child(field, 'type'));
}

function defineEnumerators(cx: Context, body: Node): void {
  let next: bigint | undefined = 0n;
  for (const enumerator of named(body)) {
    const written = child(enumerator, 'value');
    const value: bigint | undefined =
      body.doubtful || body.error ? undefined : written ? constantOf(cx, written) : next;
    const isInt = value !== undefined && BigInt.asIntN(INT.bits, value) === value;
    const construct = `\`${enumerator.text}\`, whose value is not known to be an \`int\``;
    cx.scope.define(
      enumerator.text,
      isInt ? { kind: 'operand', operand: () => constant(value, INT, enumerator.at) } : { kind: 'refused', construct },
    );
    next = value === undefined ? undefined : value + 1n;
  }
}

function specified(cx: Context, specifier: Node): Type {
  const { type, text } = specifier;
  if (type === 'sized_type_specifier') return sized(specifier);
  if (type === 'union_specifier') return opaque('a union');
  const body = child(specifier, 'body');
  if (body) {
    return type === 'enum_specifier'
      ? enumType(cx, body)
      : { kind: 'record', fields: named(body).flatMap((field) => fieldsOf(cx, field)) };
  }
  const name = type.endsWith('_specifier') ? `${text} ${child(specifier, 'name')?.text}` : text;
  const meaning = cx.scope.lookup(name);
  if (meaning?.kind === 'type') return cx.frame.unit.nested(specifier.at, meaning.type);
  return (
    (meaning ? undefined : BUILT_IN.get(name)) ?? opaque(`the type \`${name}\`, which no file that was read defines`)
  );
}

/** As in GCC and Clang, an enum is unsigned unless it has a negative member. */
function enumType(cx: Context, body: Node): Type {
  const values = named(body).map((enumerator) => constantOf(cx, part(enumerator, 'name')));
  if (values.includes(undefined)) return opaque('an enum whose values are not known');
  return integer(
    INT.bits,
    values.some((value) => (value as bigint) < 0n),
  );
}

function sized(specifier: Node): Type {
  const words = specifier.children.map(({ text }) => text).filter((word) => word !== 'const');
  if (words.includes('double') && words.length === 2 && words.includes('long')) return LONG_DOUBLE;
  if (!words.every((word) => /^((un)?signed|char|short|int|long)$/.test(word))) {
    return opaque(`the type \`${words.join(' ')}\``);
  }
  const bits = words.includes('char') ? 8 : words.includes('short') ? 16 : words.includes('long') ? 64 : 32;
  return integer(bits, !words.includes('unsigned'));
}

function fieldsOf(cx: Context, declaration: Node): Field[] {
  const declarators = parts(declaration, 'declarator');
  if (declarators.length === 0) return [{ name: '', type: opaque('a member without a name') }];
  const isBits = declaration.children.some(({ type }) => type === 'bitfield_clause');
  return declarators.map((declarator) => {
    const type = isBits
      ? opaque('a bit-field')
      : declarator.type === 'pointer_declarator'
        ? undefined
        : typeOf(cx, declaration, declarator);
    const isFixed = type && (type.kind !== 'array' || (!type.pointer && type.length !== undefined));
    return { name: nameOf(declarator)?.text ?? '', type: isFixed ? type : opaque('a pointer inside a struct') };
  });
}

const within = (declarator: Node): Node | undefined =>
  /parenthesized|attributed/.test(declarator.type) ? named(declarator)[0] : child(declarator, 'declarator');

/** A declarator and those inside it, outermost first. */
export function layersOf(declarator: Node | undefined): Node[] {
  const layers: Node[] = [];
  for (let layer = declarator; layer; layer = within(layer)) layers.push(layer);
  return layers;
}

export function nameOf(declarator: Node | undefined): Node | undefined {
  return layersOf(declarator).find(({ type }) => !type.endsWith('declarator'));
}

const MAX_DIMENSIONS = 16;

/** The type that `declaration` gives to one of its declarators, or to the result of a function. */
export function typeOf(cx: Context, declaration: Node, declarator = child(declaration, 'declarator')): Type {
  const layers = layersOf(declarator);
  if (has(declaration, 'volatile')) return opaque('a `volatile` variable');
  if (
    declaration.type === 'type_definition' &&
    declaration.children.some(({ type }) => type === 'attribute_specifier')
  ) {
    return opaque('a type with attributes');
  }
  if (layers.length > MAX_DIMENSIONS) return opaque(`a type of more than ${MAX_DIMENSIONS} dimensions`);
  let type = specified(cx, part(declaration, 'type'));
  for (const layer of layers) {
    const isPointer = layer.type.endsWith('pointer_declarator');
    if (layer.type.endsWith('function_declarator')) {
      return declaration.type === 'function_definition' ? type : opaque('a pointer to a function');
    }
    if (!isPointer && !layer.type.endsWith('array_declarator')) continue;
    if (type.kind === 'array' && type.pointer) return opaque('a pointer to pointers, or an array of them');
    if (type === VOID) return opaque('a pointer to `void`');
    const size = child(layer, 'size');
    const length = size && constantOf(cx, size);
    if (size && length === undefined && declaration.type !== 'parameter_declaration') {
      return opaque('an array whose length is not a constant');
    }
    if (length !== undefined && (length < 0n || length > MAX_ELEMENTS)) return opaque(`an array of ${length} elements`);
    type = {
      kind: 'array',
      element: type,
      length: length === undefined ? undefined : Number(length),
      pointer: isPointer,
    };
  }
  return type;
}

/** The size in bytes, and the alignment. */
export function layoutOf(type: Type): [size: number, alignment: number] | undefined {
  const scalar = (size: number): [number, number] => [size, size];
  const roundUp = (n: number, alignment: number): number => Math.ceil(n / alignment) * alignment;
  switch (type.kind) {
    case 'boolean':
      return scalar(1);
    case 'integer':
      return scalar(type.bits / 8);
    case 'float':
      return scalar(type.format === FLOAT.format ? 4 : type.format === DOUBLE.format ? 8 : 16);
    case 'array': {
      const element = layoutOf(type.element);
      if (type.pointer) return scalar(8);
      return element && type.length !== undefined ? [type.length * element[0], element[1]] : undefined;
    }
    case 'record': {
      let [size, alignment] = [0, 1];
      for (const field of type.fields) {
        const layout = layoutOf(field.type);
        if (!layout) return undefined;
        [size, alignment] = [roundUp(size, layout[1]) + layout[0], Math.max(alignment, layout[1])];
      }
      return [roundUp(size, alignment), alignment];
    }
    default:
      return undefined;
  }
}
