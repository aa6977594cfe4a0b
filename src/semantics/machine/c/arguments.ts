/** What the analysed function is given: numbers that are inputs, and blocks that hold more of them. */

import { Rational } from '../../../fp754/rational.js';
import { constantOf } from '../../../syntax/c/parse/constants.js';
import type { CFunction, Variable } from '../../../syntax/c/tree.js';
import {
  type ArrayType,
  isBool,
  isScalar,
  type PointerType,
  type RecordType,
  sizeOf,
  type Type,
  whyUnsized,
} from '../../../syntax/c/types.js';
import { Refusal } from '../../refusal.js';
import { formatAround, limitsOf } from '../bits/types.js';
import type { Description } from '../descriptions.js';
import { Restart } from '../entry.js';
import { LONG_AGO } from '../heap.js';
import { MOST_ELEMENTS } from '../indices.js';
import type { Inputs } from '../inputs.js';
import { Latent, type Value } from '../values.js';
import { type Leaf, leavesIn, type Pointee } from './leaves.js';
import { TimedCell } from './order.js';
import { Holdings, type Origin, Region } from './region.js';
import { Pointer, Unset, unknownValue } from './values.js';
import { type Frame, isCell, type Walker } from './walker.js';

/** What earlier runs have shown of the arguments, by their names. */
export interface Lessons {
  /** How far into each array of no stated length the function goes. */
  readonly lengths: Map<string, number>;
  /** What each pointer to `void` is converted to. */
  readonly types: Map<string, Type>;
}

/** Pointers in an argument are followed this far, which ends a list that nothing describes. */
const MOST_DEPTH = 24;
const UNDESCRIBED = new Unset('a use of an argument as another type than it is given as');

function once(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

export class Arguments {
  /** The blocks in which the caller sees what is stored. */
  readonly visible: Region[] = [];
  /** An array has turned out longer than it was built. */
  hasGrown = false;
  private readonly known = new Map<Variable, bigint>();

  constructor(
    private readonly w: Walker,
    readonly inputs: Inputs,
    private readonly lessons: Lessons,
  ) {}

  /** Without annotations, each number among the parameters is an input even if it is never read. */
  bind(frame: Frame, { parameters, rest }: CFunction, isAnnotated: boolean): void {
    for (const variable of parameters) {
      const { name, type, at } = variable;
      const part = this.inputs.describe(name || `%${frame.variables.size}`, at);
      const [origin, size] = [{ name: `\`${name}\``, type }, sizeOf(type) ?? 0];
      if (!isScalar(type)) {
        frame.variables.set(variable, this.region(origin, part, size));
        continue;
      }
      const given = type.kind === 'pointer' ? this.pointer(type, part) : this.valueOf({ type, part });
      const value = !isAnnotated && name && given instanceof Latent && !isBool(type) ? given.compute() : given;
      if (value instanceof Rational && type.kind === 'integer') this.known.set(variable, value.num);
      const contents = new Holdings(type, undefined, () => value).contents;
      frame.variables.set(variable, isCell(variable) ? new TimedCell(value) : new Region(origin, size, contents));
    }
    if (rest) frame.variables.set(rest, new TimedCell(unknownValue('the `...` of the function that is analysed')));
  }

  /** A leaf before the function runs. One that no range is about becomes an input only if it is read. */
  valueOf({ type, part }: Pick<Leaf, 'type' | 'part'>): Value {
    const { inputs, w } = this;
    if (!part) return UNDESCRIBED;
    if (type.kind === 'float')
      return inputs.number(part, { precision: type.format === w.own ? undefined : type.format });
    if (type.kind === 'pointer') {
      const isNamed =
        part.isIndexed || part.fields.length > 0 || (part.isDescribed && this.lessons.lengths.has(part.name));
      return isNamed
        ? this.pointer(type, part)
        : new Latent(
            once(() => this.pointer(type, part)),
            true,
          );
    }
    if (type.kind !== 'integer') return unknownValue(whyUnsized(type) ?? 'a value of this type');
    if (!isBool(type))
      return inputs.number(part, { precision: formatAround(type), whole: true, limits: limitsOf(type) });
    const truth = once(() => inputs.boolean(part));
    return part.isDescribed ? truth() : new Latent(() => w.m.resolve(truth()), true);
  }

  /** A block whose leaves are inputs, within its first `extent` bytes at once where a range is about them. */
  region(origin: Origin & { readonly type: Type }, part: Description, size: number, extent = size): Region {
    const holdings = new Holdings(origin.type, part, (leaf) => this.valueOf(leaf));
    this.claimDescribed(holdings, origin.type, part, extent);
    return this.track(new Region(origin, size, holdings.contents, LONG_AGO));
  }

  claimDescribed(holdings: Holdings, type: Type, part: Description, extent: number): void {
    if (part.isDescribed && extent > 16 * MOST_ELEMENTS) {
      throw new Refusal('limit', `\`${part.name}\` has too many elements; analyse a smaller case`, part.at);
    }
    for (const leaf of leavesIn(type, part, { from: 0, to: 8 * extent, describedOnly: true })) {
      // A range on a whole struct is seldom meant for its text or its flags.
      const isAside = leaf.shift !== undefined || (leaf.type.kind === 'integer' && leaf.type.name === 'char');
      holdings.claim(leaf, (each) =>
        isAside
          ? new Latent(
              once(() => this.valueOf(each)),
              true,
            )
          : this.valueOf(each),
      );
    }
  }

  track(block: Region): Region {
    if (block.origin.part) this.visible.push(block);
    return block;
  }

  /** Learns what a pointer to `void` points to. */
  adopt({ origin: { part } }: Region, type: Type): void {
    if (!part) return;
    this.lessons.types.set(part.name, type);
    throw new Restart();
  }

  private pointer({ to, declared }: PointerType, part: Description): Value {
    const { name, at } = part;
    const element = this.sized(to.kind === 'void' ? (this.lessons.types.get(name) ?? to) : to);
    if (element.kind === 'void') {
      const unknown = unknownValue(`what \`${name}\` points to, whose type is not known`, at);
      return new Pointer(new Region({ name: `\`${name}\``, part }, Infinity, unknown, LONG_AGO));
    }
    const size = sizeOf(element);
    if (element.kind === 'function') return unknownValue(`the function \`${name}\`, whose code is not known`, at);
    if (part.rank.length > MOST_DEPTH) return unknownValue('an argument whose pointers go on without end', at);
    if (!size && element.kind === 'array') {
      return unknownValue(
        `\`${name}\`, whose rows have no known length (give it one value, as in \`@range n [8, 8]\`)`,
        at,
      );
    }
    const stated = part.length(this.lengthOf(declared));
    const trailing = stated === undefined && element.kind === 'record' ? this.withTrailing(element, part) : undefined;
    if (trailing) return trailing;
    const length = stated ?? this.lessons.lengths.get(name) ?? 1;
    const type: Pointee = { kind: 'array', element, length: stated, isLone: length === 1 };
    return this.pointee(type, part, 0, size || 1, name, length, stated === undefined);
  }

  /** A pointer to a block that ends in `length` elements of `size` bytes from `start` on, or in more if it `isOpen`. */
  private pointee(
    type: Type,
    part: Description,
    start: number,
    size: number,
    key: string,
    length: number,
    isOpen: boolean,
  ): Pointer {
    const { lengths } = this.lessons;
    const reach = (bytes: number): void => {
      const needed = Math.ceil((bytes - start) / size);
      if (needed > MOST_ELEMENTS)
        throw new Refusal('limit', `\`${key}\` has too many elements; analyse a smaller case`, part.at);
      this.hasGrown ||= needed > length;
      lengths.set(key, Math.max(needed, lengths.get(key) ?? 1));
    };
    const extent = start + length * size;
    const origin = { name: `\`${part.name}\``, type, part, reach: isOpen ? reach : undefined };
    return new Pointer(this.region(origin, part, isOpen ? Infinity : extent, extent));
  }

  /** A pointer to one struct whose last member is an array that goes on past it, if this is one. */
  private withTrailing(record: RecordType, part: Description): Pointer | undefined {
    const { layout } = record.definition;
    const last = layout?.fields.at(-1);
    if (!layout || !last?.name || last.type.kind !== 'array' || Number(last.type.length ?? 0) > 1) return undefined;
    const array = part.element(0, undefined, part.name).field(last.name);
    const stated = array.length();
    if (last.type.length === 1 && (stated ?? 1) === 1) return undefined;
    const fields = layout.fields.with(-1, { ...last, type: { ...last.type, length: stated } });
    const element = { ...record, definition: { ...record.definition, layout: { ...layout, fields, size: 2 ** 40 } } };
    const type: Pointee = { kind: 'array', element, length: 1, isLone: true };
    const length = stated ?? this.lessons.lengths.get(array.name) ?? 1;
    return this.pointee(
      type,
      part,
      last.offset,
      sizeOf(last.type.element) ?? 1,
      array.name,
      length,
      stated === undefined,
    );
  }

  /** A variable length is known where the parameters that it depends on have one value each. */
  private lengthOf(array: ArrayType | undefined): number | undefined {
    if (typeof array?.length !== 'object') return array?.length;
    const [{ value }] = array.length.initializer ?? [];
    const length = constantOf(value, (variable) => this.known.get(variable));
    return length === undefined ? undefined : Number(length);
  }

  private sized(type: Type): Type {
    return type.kind === 'array' ? { ...type, element: this.sized(type.element), length: this.lengthOf(type) } : type;
  }
}
