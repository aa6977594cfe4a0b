/** Initialisers: lists in braces, with designators, inner braces left out, and zeros for what is not given. */

import { list } from '../imperative/terms.js';
import { isAggregate, keyOf, MAX_ELEMENTS, type Type, zeroOf } from '../imperative/types.js';
import { refuse } from '../imperative/unsupported.js';
import type { Value } from '../imperative/values.js';
import type { Expr, Location } from '../program.js';
import { atCompileTime, convert } from './arithmetic.js';
import type { Context } from './context.js';
import { constantOf, value } from './expressions.js';
import { type Node, named, part, parts } from './tree.js';

interface Item {
  designator?: Node;
  readonly node: Node;
  /** Kept, because an expression must be lowered before it is known which member it is for. */
  value?: Value;
}

export function initializer(cx: Context, type: Type, node: Node): Value {
  if (node.type !== 'initializer_list') return convert(cx.frame, value(cx, node), type, node.at);
  return new Initializer(cx).braced(type, node);
}

/** The same for a variable that outlives every call. */
export function staticInitializer(cx: Context, type: Type, node: Node): Value {
  const first = initializer(cx, type, node);
  return { ...first, expr: atCompileTime(first.expr) };
}

class Initializer {
  private readonly since: number;

  constructor(private readonly cx: Context) {
    this.since = cx.frame.accesses.length;
  }

  braced(type: Type, node: Node): Value {
    const { at } = node;
    const items = named(node).map((each): Item => {
      if (each.type !== 'initializer_pair') return { node: each };
      const [designator, deeper] = parts(each, 'designator');
      return deeper ? refuse('a designator of several steps', each.at) : { designator, node: part(each, 'value') };
    });
    const pending = items.reverse();
    if (pending.length === 0 && !isAggregate(type)) return { expr: zeroOf(type, at), type };
    const take = (): Value => (isAggregate(type) ? this.members(type, pending, true, at) : this.member(type, pending));
    const result = this.cx.frame.unit.nested(at, take);
    return pending.length === 0 ? result : refuse('more initialisers than there are members', at);
  }

  /** Takes what one member needs off `pending`, which is in reverse order. */
  private member(type: Type, pending: Item[]): Value {
    const { cx } = this;
    const item = pending[pending.length - 1];
    const { node } = item;
    if (node.type === 'initializer_list' || type.kind === 'opaque') {
      pending.pop();
      if (type.kind !== 'opaque') return this.braced(type, node);
      return /^(string_literal|null|number_literal)$/.test(node.type)
        ? { expr: zeroOf(type, node.at), type }
        : refuse(type.construct, node.at);
    }
    item.value ??= cx.frame.beside(this.since, () => value(cx, node));
    const isWhole = !isAggregate(type) || keyOf(item.value.type) === keyOf(type);
    if (!isWhole) return this.members(type, pending, false, node.at);
    pending.pop();
    return convert(cx.frame, item.value, type, node.at);
  }

  /** Without braces of its own, an aggregate takes items until it is full or a designator comes. */
  private members(type: Type, pending: Item[], isBraced: boolean, at: Location): Value {
    const types = type.kind === 'record' ? type.fields.map((field) => field.type) : [];
    const typeAt = (position: number): Type => (type.kind === 'array' ? type.element : types[position]);
    const length = type.kind === 'array' ? type.length : types.length;
    const given: Expr[] = [];
    let position = 0;
    for (let item = pending.at(-1); item && (isBraced || !item.designator); item = pending.at(-1)) {
      if (item.designator) position = this.designated(type, item.designator);
      item.designator = undefined;
      if (position >= (length ?? MAX_ELEMENTS)) break;
      if (given[position]) refuse('a member that is initialised twice', item.node.at);
      given[position] = this.member(typeAt(position), pending).expr;
      position++;
    }
    const elements = Array.from({ length: length ?? given.length }, (_, i) => given[i] ?? zeroOf(typeAt(i), at));
    return { expr: list(elements, at), type: type.kind === 'array' ? { ...type, length: elements.length } : type };
  }

  private designated(type: Type, designator: Node): number {
    const [inner] = named(designator);
    let position = -1;
    if (type.kind === 'record') position = type.fields.findIndex(({ name }) => name === inner.text);
    else if (designator.type === 'subscript_designator') position = Number(constantOf(this.cx, inner) ?? -1);
    return position >= 0 ? position : refuse('a designator that names no member', designator.at);
  }
}
