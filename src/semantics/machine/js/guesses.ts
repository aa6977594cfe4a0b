/** What is taken for granted about the arguments where nothing describes them, and what a run shows that to need. */

import type { Location } from '../../../syntax/program.js';
import type { Description } from '../descriptions.js';
import { Restart } from '../entry.js';
import type { Inputs } from '../inputs.js';
import type { Value } from '../values.js';
import { TypedArray } from './buffers.js';
import type { Execution } from './environment.js';
import { unsupported } from './errors.js';
import { classWithMethod, hasFields, makersOf } from './kinds.js';
import { Arr, type Key, nameOfKey, Obj, Undefined } from './objects.js';

/** What the function has turned out to take a part of an argument for, by the part's name with its indices left out. */
export type Discoveries = Map<string, 'array' | 'object' | 'absent' | Obj>;

export const patternOf = ({ name }: Description): string => name.replace(/\[\d+\]/g, '[]');

export interface Given {
  readonly part: Description;
  /** The part that a property is. */
  partAt(key: Key): Description;
  /** Its class is not known, or it may or may not be a typed array. */
  readonly isUnsure: boolean;
}

export class Guesses {
  readonly objects = new Map<Obj, Given>();
  /** The inputs that are numbers only for want of anything that says otherwise. */
  protected readonly guesses = new Map<Value, Description>();
  /** Likewise the arrays that are plain ones. */
  protected readonly untyped = new Set<Obj>();

  constructor(
    protected readonly cx: Execution,
    protected readonly inputs: Inputs,
    protected readonly discoveries: Discoveries,
    protected readonly isAnnotated: boolean,
    /** The class whose method the function is. */
    public ownPrototype?: Obj,
  ) {}

  /** A property of what was taken for a number is wanted. If it may be something else, the function is run again. */
  reconsider(value: Value, key: Key): void {
    const part = this.guesses.get(value);
    if (!part || (typeof key === 'string' && key in Number.prototype)) return;
    const isArray =
      typeof key === 'number' || key in Array.prototype || key in Float64Array.prototype || typeof key === 'symbol';
    this.discoveries.set(patternOf(part), isArray && nameOfKey(key)[0] !== '#' && key !== 'set' ? 'array' : 'object');
    throw new Restart();
  }

  /** Whether a value is there at all is asked. If it is a parameter without a range, the function is run again without it. */
  askAfter(value: Value, byTruth = false): void {
    const part = this.guesses.get(value);
    if (!part || part.isDescribed || part.rank.length > 1 || (byTruth && !this.isAnnotated)) return;
    this.discoveries.set(part.name, 'absent');
    throw new Restart();
  }

  isAbsent(part: Description): boolean {
    return this.discoveries.get(part.name) === 'absent';
  }

  /** An object of no known class is an instance of the first class that is asked about and has all its fields. */
  askClass(object: Obj, prototype: Obj): void {
    const given = this.objects.get(object);
    if (!given?.isUnsure || object instanceof Arr) return;
    const { part } = given;
    const name = makersOf(this.cx, prototype)[0]?.name;
    if (part.fields.length > 0 && name !== undefined && hasFields(this.cx, prototype, part.fields)) {
      this.discoveries.set(patternOf(part), prototype);
      throw new Restart();
    }
    if (name !== undefined) this.inputs.others.add(`${part.name} is no ${name}`);
  }

  /** What stands for a property that an argument lacks. */
  absent(object: Obj, key: Key, at: Location): Undefined | undefined {
    const given = this.objects.get(object);
    if (!given || (typeof key === 'symbol' && nameOfKey(key)[0] !== '#')) return undefined;
    const { name } = given.partAt(key);
    this.inputs.absent.add(name);
    return new Undefined({
      what: `nothing describes \`${name}\`, so it is taken to be absent; give it a range, as in \`@range ${name} [0, 1]\``,
      at,
      isAssumed: true,
    });
  }

  /** A method of an argument is called. If its class is not known, and only one fits, the function is run again. */
  requireMethod(object: Value, key: Key, at: Location): void {
    const given = object instanceof Obj ? this.objects.get(object) : undefined;
    if (!given?.isUnsure || object instanceof Arr) return;
    const { part } = given;
    const prototype = classWithMethod(this.cx, key, part.fields, this.ownPrototype);
    if (!prototype)
      this.cx.m.obstacle(
        `the class of \`${part.name}\` is not known, so neither is its method \`${nameOfKey(key)}\`; give its type, as in \`@param {Vector} ${part.name}\``,
        at,
      );
    this.discoveries.set(patternOf(part), prototype);
    throw new Restart();
  }

  checkStore(object: Obj, at: Location): void {
    const given = this.objects.get(object);
    if (given && this.untyped.has(object)) this.inputs.others.add(`${patternOf(given.part)} is an array of doubles`);
    if (!(given?.isUnsure && object instanceof Arr)) return;
    this.cx.m.obstacle(
      `\`${given.part.name}\` may or may not be a typed array, which would round what is stored; give it one type`,
      at,
    );
  }

  /** Its keys are wanted, and are known only if its ranges name them. */
  listing(object: Obj, at: Location): void {
    const { part } = this.objects.get(object) ?? {};
    if (!part || object instanceof Arr || object instanceof TypedArray) return;
    if (part.isCovered && part.fields.length === 0)
      this.cx.m.obstacle(unsupported(`listing the fields of \`${part.name}\``, 'give each its own @range'), at);
    this.inputs.others.add(
      `${part.name} has ${part.fields.length > 0 ? `just the fields ${part.fields.join(', ')}, in that order` : 'no fields'}`,
    );
  }
}
