/** Builds the arguments of the function that is analysed, from their ranges and their types. */

import { binary64 } from '../../../fp754/format.js';
import { ANY, arrayOf, type Shape, wary } from '../../../syntax/script/shapes.js';
import { type FieldHint, fieldsOf } from '../../../syntax/script/signatures.js';
import { type Field, isClass } from '../../../syntax/script/tree.js';
import { Block } from '../bits/memory.js';
import { limitsOf, type SlotType } from '../bits/types.js';
import type { Description } from '../descriptions.js';
import { LONG_AGO } from '../heap.js';
import { MOST_ELEMENTS } from '../indices.js';
import type { InputType } from '../inputs.js';
import { run } from '../task.js';
import { Latent, Unknown, type Value, whole } from '../values.js';
import { Bytes, ELEMENT_TYPES, TypedArray } from './buffers.js';
import { fieldValue } from './classes.js';
import { unsupported } from './errors.js';
import { Guesses, patternOf } from './guesses.js';
import { classNamed, makersOf } from './kinds.js';
import { ABSENT, Arr, type Closure, canonical, type Key, Keys, nameOfKey, Obj } from './objects.js';

export class Arguments extends Guesses {
  /** May be `Latent`. */
  build(part: Description, declared: Shape): Value {
    const { cx, inputs } = this;
    const found = this.discoveries.get(patternOf(part));
    const prototype =
      found instanceof Obj ? found : declared.kind === 'instance' ? classNamed(cx, declared) : undefined;
    if (found instanceof Obj)
      inputs.others.add(`${part.name} is a ${makersOf(cx, found)[0]?.name ?? 'class instance'}`);
    const open = declared.mayRound ? wary(ANY) : ANY;
    if (prototype) return this.instance(part, prototype, declared.kind === 'instance' && declared.isMade ? ANY : open);
    const shape = declared.kind === 'instance' || (declared.kind === 'other' && part.isDescribed) ? open : declared;
    if (shape.kind === 'array') return this.array(part, shape);
    if (shape.kind === 'record') return this.record(part, shape, open);
    if (shape.kind === 'other')
      return new Unknown(
        `\`${part.name}\` is ${shape.what}, which no range can describe; analyse a function that calls this one with it`,
        undefined,
        true,
      );
    if (shape.kind === 'boolean' && (this.isAnnotated || part.isDescribed)) return inputs.boolean(part);
    if (shape.kind !== 'any') return inputs.number(part);
    if (part.isIndexed || found === 'array') {
      const array = this.array(part, arrayOf(open, undefined, open.mayRound ? 'unsure' : undefined));
      this.untyped.add(array);
      return array;
    }
    if (part.fields.length > 0 || found === 'object') return this.record(part, undefined, open);
    const number = inputs.number(part);
    const guessed = (value: Value): Value => {
      this.guesses.set(value, part);
      return value;
    };
    return number instanceof Latent
      ? new Latent(() => guessed(number.compute()), true)
      : typeof number === 'number'
        ? guessed(number)
        : number;
  }

  /** `open` is the shape of a part that nothing is known of. */
  instance(part: Description, prototype: Obj, open = ANY): Obj {
    const { cx } = this;
    const kind = [...ELEMENT_TYPES.keys()].find((each) =>
      inherits(prototype, cx.realm.typedPrototypes.get(each) as Obj),
    );
    if (kind || (inherits(prototype, cx.realm.prototypes.Array) && part.fields.length === 0)) {
      const list = this.array(part, arrayOf(open, undefined, kind && `${kind}Array`));
      list.prototype = prototype;
      return list;
    }
    const hints = new Map<string, FieldHint & { maker: Closure }>();
    for (const { maker } of makersOf(cx, prototype)) {
      for (const [name, hint] of fieldsOf(maker.environment.source, maker.node))
        if (!hints.has(name)) hints.set(name, { ...hint, maker });
    }
    const object: Obj = this.object(
      part,
      prototype,
      false,
      (name, field) => {
        const hint = hints.get(name);
        if (!hint) return open.mayRound && field.isDescribed ? this.build(field, open) : undefined;
        const { shape, maker, fixedBy, isDeclared } = hint;
        if (fixedBy && !part.fields.includes(name) && isClass(maker.node))
          return new Latent(() => run(fieldValue(this.cx, maker, fixedBy as Field, object)), true);
        const isThere =
          isDeclared ||
          field.isDescribed ||
          shape.kind === 'array' ||
          (shape.kind === 'instance' && classNamed(cx, shape));
        return isThere ? this.build(field, open.mayRound ? wary(shape) : shape) : undefined;
      },
      [...hints.keys()].filter((name) => part.field(name).isDescribed || hints.get(name)?.isDeclared),
    );
    return object;
  }

  private record(part: Description, shape: (Shape & { kind: 'record' }) | undefined, open: Shape): Obj {
    if (shape && shape.fields.length > 0) part.requireFields(shape.fields);
    const declared = (name: string, field: Description): Value | undefined => {
      const isOpen = open.mayRound && field.isDescribed && !(name in Object.prototype);
      const type = shape?.field(name) ?? (isOpen ? open : undefined);
      return type && (field.isDescribed || !type.isOptional) ? this.build(field, type) : undefined;
    };
    const names = shape?.fields.filter((name) => part.field(name).isDescribed || !shape.field(name)?.isOptional) ?? [];
    return this.object(part, this.cx.realm.prototypes.Object, !shape, declared, names);
  }

  /** Its fields are those that ranges name, those that are `declared`, and under a range on all of it any that is read. */
  private object(
    part: Description,
    prototype: Obj,
    isUnsure: boolean,
    declared: (name: string, field: Description) => Value | undefined,
    known: readonly string[],
  ): Obj {
    const object = new Obj(prototype, LONG_AGO);
    const named = new Set(part.fields);
    const values = new Map<string, Value>();
    const isInherited = (key: Key): boolean => {
      for (let link: Obj | null = prototype; link; link = link.prototype)
        if ((link.find(key)?.value ?? ABSENT) !== ABSENT) return true;
      return false;
    };
    const fieldNamed = (name: string): Value => {
      const field = part.field(name);
      const isImplied = named.has(name) || (part.isCovered && isUnsure && !isInherited(name));
      if (!values.has(name)) values.set(name, declared(name, field) ?? (isImplied ? this.build(field, ANY) : ABSENT));
      return values.get(name) as Value;
    };
    this.objects.set(object, {
      part,
      isUnsure,
      partAt: (key) => (typeof key === 'number' ? part.element(key, undefined) : part.field(nameOfKey(key))),
    });
    object.supply = (key) =>
      typeof key === 'symbol' && nameOfKey(key)[0] !== '#' ? ABSENT : fieldNamed(nameOfKey(key));
    for (const name of new Set([...named, ...known])) {
      // A type may hold itself, so only what ranges reach is built before it is read.
      if (named.has(name) || (part.isCovered && part.rank.length < MOST_EAGER_DEPTH)) fieldNamed(name);
      if (name[0] !== '#') object.order.value = new Keys(canonical(name), object.order.value as Keys | null);
    }
    return object;
  }

  private array(part: Description, shape: Shape & { kind: 'array' }): Obj {
    const { realm, m } = this.cx;
    const length = part.length(shape.length);
    if (length !== undefined && length > MOST_ELEMENTS)
      m.obstacle(unsupported(`a parameter of more than ${MOST_ELEMENTS} elements`, 'analyse a smaller case'), part.at);
    const kind = shape.typed?.replace(/Array$/, '') ?? '';
    const type = ELEMENT_TYPES.get(kind);
    const elements: Value[] = [];
    // An array without a length reaches as far as it is read.
    const element = (index: number): Value => {
      for (let i = part.isDescribed ? elements.length : index; i <= index; i++) {
        const each = part.element(i, length);
        elements[i] ??= type ? this.inputs.number(each, inputTypeOf(type)) : this.build(each, shape.element(i));
      }
      return elements[index];
    };
    for (let i = 0; i < (length ?? 0); i++) element(i);

    let array: Obj;
    if (type) {
      const size = length ?? Number.POSITIVE_INFINITY;
      const block = new Block(
        size * type.size,
        (offset) => ({ offset: offset - (offset % type.size), type, value: element(Math.floor(offset / type.size)) }),
        LONG_AGO,
      );
      const prototype = realm.typedPrototypes.get(kind) as Obj;
      array = new TypedArray(
        prototype,
        kind,
        new Bytes(realm.prototypes.ArrayBuffer, block.size, block),
        0,
        size,
        LONG_AGO,
      );
    } else {
      array = new Arr(realm.prototypes.Array, LONG_AGO);
      array.supply = (key) => (typeof key === 'number' && key < (length ?? MOST_ELEMENTS) ? element(key) : ABSENT);
    }
    const advice = `the length of \`${part.name}\` is not known; give it, as in \`@range ${part.name}[8] [0, 1]\``;
    array.cell('length').value = length === undefined ? new Unknown(advice) : whole(length);
    this.objects.set(array, {
      part,
      isUnsure: shape.typed === 'unsure',
      partAt: (key) => (typeof key === 'number' ? part.element(key, length) : part.field(nameOfKey(key))),
    });
    return array;
  }
}

const inherits = (object: Obj | null, from: Obj): boolean =>
  object === from || (object !== null && inherits(object.prototype, from));

const MOST_EAGER_DEPTH = 6;

export function inputTypeOf(type: SlotType): InputType {
  if (type.kind === 'integer') return { whole: true, limits: limitsOf(type) };
  return type.kind === 'float' && type.format !== binary64 ? { precision: type.format } : {};
}
